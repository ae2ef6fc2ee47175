# How often prw_compare() finds a difference in random studies that have none. From the repository
# root:
#
#   Rscript bench/random_level.R [pattern [runs [first seed]]]
#
# The pattern chooses designs.
source("bench/studies.R")
source("bench/random_studies.R")

# No pair is named unless all groups differ, so the pairs need only be tested then.
null_outcome <- function(study) {
  found <- test_study(study, pairs = function(p_value) p_value <= 0.05)
  c(
    p.value = found$p_value <= 0.05, variable = any(found$variables$p.adjusted <= 0.05),
    pair = if (max(study$model$rows$group) > 2) any(found$pairs$p.adjusted <= 0.05) else NA,
    order_noted = !is.null(found$design$run_length)
  )
}

outcomes <- over_random_studies(run_count(12000), random_factors, null_outcome, 2e4)
exact <- outcomes$factors$design %in% exact_designs
for (kind in c("exact", "approximate")) {
  cat("\nThe", kind, "designs:\n")
  report_by_factor(outcomes, exact == (kind == "exact"))
}
