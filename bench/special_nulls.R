# Studies with no difference that neither the real nor the random ones reach: prw_test(), very large
# samples, time series, counts of unequal depth, and the pairs of groups beside one that differs.
# Each of `special_nulls` draws one study and returns its p-value. Needs studies.R.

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

# The weights make the treated the population of both groups.
propensity <- function() {
  age <- stats::rnorm(400)
  treated <- stats::runif(400) < stats::plogis(age - 1)
  by_group(age, treated, weights = ifelse(treated, 1, exp(age - 1)))
}

plain <- function(draw, ..., sizes = c(30, 50), d = 10) {
  function() by_group(matrix(draw(sum(sizes) * d), ncol = d), rep(1:2, sizes), ...)
}

heavy <- function(count) stats::rt(count, 3)

distance_nulls <- list(
  heavy_tails = plain(heavy), ties = plain(function(count) stats::rpois(count, 0.3)),
  weights = function() plain(stats::rexp, weights = stats::rexp(80), scale = TRUE)(),
  clusters = donors, clusters_in_strata = function() donors(TRUE), blocks = blocks, pairs = paired,
  propensity = propensity, split = plain(heavy, method = "split"),
  split_in_cells = plain(heavy, method = "split", sizes = c(400, 600), d = 3)
)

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

# One composition, of which the second group has five times the reads.
depths <- function() {
  shares <- prop.table(stats::rgamma(100, 0.4))
  depth <- rep(c(4000, 20000), each = 20) * exp(stats::rnorm(40, 0, 0.3))
  draw <- function(total) stats::rmultinom(1, total, stats::rgamma(100, 200 * shares))
  compared(by_group(t(vapply(depth, draw, numeric(100))), gl(2, 20)), composition = TRUE)$p_value
}

special_nulls <- c(
  prw_test = lapply(distance_nulls, of_test),
  prw_compare = c(
    large = large, depths = depths, equal_pairs = equal_pairs, series_100_5 = advised(100, 5),
    series_30_5 = advised(30, 5), series_100_40 = advised(100, 40)
  )
)
