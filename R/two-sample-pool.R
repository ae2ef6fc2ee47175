# The two samples of a test as one pool of rows. Whatever is computed from the pool before the
# labels are shuffled must not depend on them, or the level would not be exact.

# The strata of the rows that prepare_samples() kept.
pair_strata <- function(strata, data, call) {
  if (is.null(strata)) {
    return(NULL)
  }
  if (!is.list(strata) || is.data.frame(strata)) {
    rows <- c(data$rows_x, data$n_x + data$rows_y)
    return(check_labels(strata, data$n_x + data$n_y, "strata", call, rows))
  }
  if (length(strata) != 2) {
    abort_argument(strata, "strata", "a vector, or a list of one vector for each sample", call)
  }
  c(
    check_labels(strata[[1]], data$n_x, "strata[[1]]", call, data$rows_x),
    check_labels(strata[[2]], data$n_y, "strata[[2]]", call, data$rows_y)
  )
}

# For each row of positive weight: its `values`, `weights`, `strata` (as numbers), whether it is
# `in_x`, and the user's number for it in `rows`. `scale` has the divisors applied, or is NULL.
pool_samples <- function(data, strata, scale, call) {
  in_x <- rep(c(TRUE, FALSE), c(nrow(data$x), nrow(data$y)))
  pool <- list(
    values = rbind(data$x, data$y), weights = c(data$weights_x, data$weights_y), in_x = in_x,
    strata = if (is.null(strata)) rep(1L, length(in_x)) else as.integer(strata),
    rows = c(data$rows_x, data$rows_y)
  )
  dimnames(pool$values) <- NULL
  pool <- pool_rows(pool, pool$weights > 0)
  if (!has_mixed_stratum(pool)) {
    abort(c(
      "No block of `strata` has rows of both samples, so there is nothing to shuffle.",
      "For paired rows, give the two rows of a pair the same label."
    ), "prw_error_argument", call)
  }
  pool$weights <- travelling_weights(pool, call)
  if (scale) {
    divisors <- pooled_sd(list(pool$values), list(pool$weights))
    pool$values <- scale_sample(pool$values, divisors, "x", call)
    pool$scale <- stats::setNames(divisors, data$variables)
  }
  pool
}

# `kept` is logical, or row numbers in any order.
pool_rows <- function(pool, kept) {
  if (is.logical(kept) && all(kept)) {
    return(pool)
  }
  pool$values <- pool$values[kept, , drop = FALSE]
  by_row <- c("weights", "in_x", "strata", "rows")
  pool[by_row] <- lapply(pool[by_row], function(field) field[kept])
  pool
}

has_mixed_stratum <- function(pool) {
  any(pool$strata[pool$in_x] %in% pool$strata[!pool$in_x])
}

# Equal weights within each sample, such as 1 / n and 1 / m, are no weights at all.
travelling_weights <- function(pool, call) {
  weights <- pool$weights
  is_flat <- function(side) all(side == side[1])
  if (is_flat(weights[pool$in_x]) && is_flat(weights[!pool$in_x])) {
    return(rep(1, length(weights)))
  }
  if (abs(rank_score(weights, pool$in_x, pool$strata)) > 4.5) {
    warn(c(
      "The weights differ between the samples by more than chance. They move with their rows,",
      "so the p-value is exact only if both samples are weighted alike and on one scale."
    ), "prw_warning_weights", call)
  }
  if (is.finite(sum(weights))) weights else weights / 2
}

# The sum of the ranks in x, in standard deviations from its mean under shuffling within strata.
rank_score <- function(values, in_x, strata) {
  ranks <- rank(values)
  ranks <- ranks - stats::ave(ranks, strata)
  sums <- rowsum(cbind(rows = 1, x = in_x, squares = ranks^2), strata)
  pairs <- sums[, "x"] * (sums[, "rows"] - sums[, "x"])
  variance <- sum(sums[, "squares"] * pairs / (sums[, "rows"] * pmax(sums[, "rows"] - 1, 1)))
  if (variance > 0) sum(ranks[in_x]) / sqrt(variance) else 0
}

# The full fit of the pool's own labelling, on the user's rows and variables from `data`.
fit_pool <- function(pool, data, k, control, call) {
  fields <- c("values", "weights", "rows")
  data[c("x", "weights_x", "rows_x")] <- pool_rows(pool, pool$in_x)[fields]
  data[c("y", "weights_y", "rows_y")] <- pool_rows(pool, !pool$in_x)[fields]
  data["scale"] <- list(pool$scale)
  fit_prw(data, k, "realm", control, call)
}

# What a worker needs to solve any labelling: the distinct `points`, and for each row its `point`,
# `weights` (NULL if equal), `strata` (NULL if one) and the observed `in_x`. Rows are sorted by
# value, since their given order is that of the labels.
labelling_problem <- function(pool) {
  columns <- lapply(seq_len(ncol(pool$values)), function(j) pool$values[, j])
  pool <- pool_rows(pool, do.call(order, c(columns, list(pool$weights, pool$strata))))
  n <- length(pool$in_x)
  fresh <- c(TRUE, rowSums(pool$values[-1, , drop = FALSE] != pool$values[-n, , drop = FALSE]) > 0)
  list(
    points = pool$values[fresh, , drop = FALSE], point = cumsum(fresh), in_x = pool$in_x,
    weights = if (any(pool$weights != 1)) pool$weights,
    strata = if (any(pool$strata != pool$strata[1])) match(pool$strata, unique(pool$strata))
  )
}

# Wide points keep their distances in the coordinates of their span, found once for all labellings.
within_span <- function(problem, control, call) {
  if (ncol(problem$points) > nrow(problem$points)) {
    problem$points <- row_span(problem$points, 1, run_settings(control, call), call)$coordinates
  }
  problem
}
