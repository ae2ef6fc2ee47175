# How often the tests find a difference where there is none. From the repository root:
#
#   Rscript bench/level.R [pattern [runs [first seed]]]
#
# The pattern chooses among the studies: real, random, and the names of bench/special_nulls.R.
# bench/real_tables.R names the packages that the first needs.
source("bench/studies.R")
for (file in c("random_studies", "real_nulls", "special_nulls")) source(sprintf("bench/%s.R", file))

# No pair or region is named unless all groups differ, so the whole call is needed only then.
null_outcome <- function(study) {
  seed <- sample.int(1e9, 1)
  set.seed(seed)
  tested <- do.call(tested_only, c(study$arguments, list(permutations = 99)))
  set.seed(seed)
  whole <- if (tested$p_value <= 0.05) compare_study(study, permutations = 99)
  c(
    p.value = tested$p_value <= 0.05, variable = any(tested$variables$p.adjusted <= 0.05),
    region = NROW(whole$regions) > 0, pair = any(whole$pairs$p.adjusted <= 0.05)
  )
}

report_by_exactness <- function(outcomes) {
  exact <- outcomes$factors$design %in% c(exact_designs, "strata")
  for (kind in c("exact", "approximate")) {
    cat("\nThe", kind, "designs:\n")
    report_by_factor(outcomes, exact == (kind == "exact"))
  }
}

studies <- list(
  real = function() {
    tables <- c(design_tables(), unseen_tables())
    draw <- function() real_null(null_factors(tables), tables)
    report_by_exactness(over_random_studies(run_count(4000), draw, null_outcome))
  },
  random = function() {
    draw <- function() random_study(most_cells = 2e4)
    report_by_exactness(over_random_studies(run_count(1000), draw, null_outcome))
  }
)
for (study in chosen(studies)) study()
for (name in names(chosen(special_nulls))) {
  cat(sprintf("%-30s %.3f\n", name, mean(simulate(run_count(300), special_nulls[[name]]) <= 0.05)))
}
