# The level of the tests where the random studies do not reach: prw_test() under a design, very
# large samples, time series, and the pairs of groups beside one that differs. From the repository
# root:
#
#   Rscript bench/compare_level.R [pattern [runs]]
source("bench/studies.R")
source("bench/random_studies.R")

by_group <- function(values, group, ...) {
  list(x = values ~ group, data = list(values = values, group = group), ...)
}

# Twelve donors of 3 to 40 rows, with an effect on each variable of twice the rows' spread.
donors <- function(strata = FALSE) {
  donor <- rep(1:12, sample(3:40, 12, TRUE))
  site <- (donor - 1) %% 2
  values <- normal(length(donor), 4) + 2 * normal(12, 4)[donor, ] + 5 * strata * site
  by_group(values, donor > 5, clusters = donor, strata = if (strata) site)
}

blocks <- function() {
  block <- rep(1:3, each = 20)
  group <- rep(rep(1:2, 3), c(16, 4, 10, 10, 4, 16))
  values <- normal(60, 6) * c(1, 2, 0.5)[block] + 5 * normal(3, 6)[block, ]
  by_group(values, group, strata = block)
}

paired <- function() {
  pair <- rep(1:20, 2)
  values <- normal(40, 6) + 3 * normal(20, 6)[pair, ]
  by_group(values, rep(1:2, each = 20), strata = pair)
}

# The weights make the treated, or all rows together, the population of both groups.
propensity <- function(n, d, for_all) {
  function() {
    age <- stats::rnorm(n)
    chance <- stats::plogis(age - !for_all)
    treated <- stats::runif(n) < chance
    weights <- ifelse(treated, 1, chance / (1 - chance)) / if (for_all) chance else 1
    by_group(cbind(age, normal(n, d - 1) + 0.7 * age), treated, weights = weights)
  }
}

weighted <- list(treated_400 = propensity(400, 1, FALSE), all_100 = propensity(100, 5, TRUE))
designs <- c(list(
  clusters = donors, clusters_in_strata = function() donors(TRUE), blocks = blocks, pairs = paired
), weighted)

# Each gives a p-value, from 39 permutations.
of_test <- function(case) {
  function() {
    arguments <- Filter(Negate(is.null), case())
    do.call(p_value_of, c(prw_test, unname(arguments[1]), arguments[-1], permutations = 39))
  }
}

compared <- function(arguments, ...) {
  do.call(tested_only, c(unname(arguments[1]), arguments[-1], list(..., permutations = 39)))
}

# Past every size at which the test changes its ways: cells, parts for the neighbours, and the
# shuffle in C.
large <- function() {
  n <- 10200
  compared(by_group(cbind(stats::rt(n, 3), stats::rpois(n, 3)), seq_len(n) > 2200))$p_value
}

# Two halves of AR(0.7) series, in the runs that the print advises.
advised <- function(n, d) {
  function() {
    values <- replicate(d, c(stats::arima.sim(list(ar = 0.7), 2 * n)))
    study <- by_group(values, gl(2, n))
    compared(study, clusters = compared(study)$design$run_length)$p_value
  }
}

# Of three to six groups of 3 to 20 rows, the last differs. Gives the least p-value of the others.
equal_pairs <- function() {
  group <- rep(seq_len(count <- sample(3:6, 1)), within_range("3-20", count))
  study <- by_group(normal(length(group), 3) + 4 * (group == count), group)
  pairs <- compared(study, pairs = function(p_value) TRUE)$pairs
  min(pairs$p.adjusted[utils::combn(count, 2)[2, ] < count])
}

studies <- c(
  prw_test = lapply(designs, of_test),
  prw_compare = c(
    lapply(weighted, function(case) function() compared(case())$p_value),
    large = large, equal_pairs = equal_pairs, series_100_5 = advised(100, 5),
    series_30_5 = advised(30, 5), series_100_40 = advised(100, 40)
  )
)
for (name in names(chosen(studies))) {
  cat(sprintf("%-30s %.3f\n", name, mean(simulate(run_count(500), studies[[name]]) <= 0.05)))
}
