# The estimate between samples of independent rows, for the functions that have `debias`.

# `weights` has those of each sample, and `names` is what messages call them.
check_estimable <- function(weights, names, call) {
  few <- vapply(weights, function(own) sum(own > 0) < 2, NA)
  if (any(few)) {
    abort(c(
      "`debias = TRUE` needs two rows of positive weight in each sample, to measure its noise, but",
      enumerate(names[few]), if (sum(few) > 1) "have one." else "has one."
    ), c("prw_error_groups", "prw_error_argument"), call)
  }
  if (any(vapply(weights, function(own) any(own != own[1]), NA))) {
    warn_if_counts(unlist(weights, use.names = FALSE), call)
  }
}

# The result of solve_estimates() for `data` from prepare_samples().
estimate_pair <- function(data, request, control, call) {
  weights <- list(data$weights_x, data$weights_y)
  check_estimable(weights, pair_names(data), call)
  solve_estimates(list(data$x, data$y), weights, 1:2, request, run_settings(control, call), call)
}

# Adds the estimate from one row of `parts` to a fit.
with_estimate <- function(fit, parts, level) {
  interval <- estimate_intervals(parts, level)
  fit$estimate <- interval$estimate
  fit$conf.int <- structure(c(interval$conf.low, interval$conf.high), conf.level = level)
  fit$estimate_parts <- parts
  fit
}

# Variables by two: the middle 90% of each one's shares in the halves, widened to hold its share in
# the `fit`. `costs` are variables by halves. A half varies about as much as a bootstrap sample
# would.
share_ranges <- function(fit, costs) {
  shares <- divide_columns(costs, pmax(colSums(costs), 1e-300))
  sorted <- matrix(shares[order(row(shares), shares)], ncol(shares))
  outer <- ceiling(0.05 * nrow(sorted))
  own <- variable_shares(fit)
  ranges <- cbind(pmin(sorted[outer, ], own), pmax(sorted[nrow(sorted) + 1 - outer, ], own))
  `dimnames<-`(ranges, list(rownames(fit$projection), c("share.low", "share.high")))
}

# Sizes matter if they differ by this ratio, and the noise in the means alone then differs between
# two pairs by this share of a typical cost.
least_size_ratio <- 2
least_noise_share <- 0.1

# `data` is from prepare_sample_list(), and `distances` are those of its pairs.
warn_if_sizes_matter <- function(data, distances, call) {
  sizes <- vapply(data$weights, effective_size, 0)
  if (length(sizes) < 3 || max(sizes) < least_size_ratio * min(sizes)) {
    return(invisible())
  }
  variances <- unlist(Map(function(sample, weights) {
    sum(normalise(weights) * less_block_means(sample, weights, rep(1L, length(weights)))^2)
  }, data$samples, data$weights))
  noise <- sort(stats::median(variances[sizes > 1]) / sizes)
  if (sum(utils::tail(noise, 2) - noise[1:2]) > least_noise_share * stats::median(distances)^2) {
    warn(c(
      sprintf(
        "The groups have %s to %s effective rows.", format_count(round(min(sizes))),
        format_count(round(max(sizes)))
      ),
      "Sampling noise makes the small ones seem further from all others. Use `debias = TRUE`."
    ), "prw_warning_sizes", call)
  }
}
