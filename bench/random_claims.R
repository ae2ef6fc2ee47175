# How often the intervals and the words of prw_compare() are true, in random studies with a planted
# change. From the repository root:
#
#   Rscript bench/random_claims.R ["" [runs [first seed]]]
source("bench/studies.R")
source("bench/random_studies.R")

changed_factors <- function() {
  change <- one_of(none = 1, location = 4, spread = 2, shape = 1)
  if (change %in% c("none", "location")) {
    return(random_factors(change = change))
  }
  # Only these types can change in spread or shape alone.
  random_factors(change = change, type = one_of(normal = 1, heavy = 1))
}

claims <- function(study) {
  claim_scores(compare_study(study, pairs = max(study$model$rows$group) <= 3), study)
}

draw <- function() random_study(changed_factors(), 1e4)
report_by_factor(over_random_studies(run_count(4000), draw, claims))
