check_scale <- function(scale, call, null = FALSE) {
  if (identical(as.vector(scale), "within") || (null && is.null(scale))) {
    return(as.vector(scale))
  }
  if (!isTRUE(scale) && !isFALSE(scale)) {
    abort_argument(scale, "scale", paste0(if (null) "NULL, ", "TRUE or FALSE, or \"within\""), call)
  }
  isTRUE(scale)
}

# Each column's standard deviation over the stacked samples, or within the `groups` of their rows.
pooled_sd <- function(samples, weights, groups = NULL) {
  rows <- lapply(weights, function(weight) which(weight > 0))
  counts <- unlist(Map(function(weight, kept) as_counts(weight[kept]), weights, rows),
                   use.names = FALSE)
  groups <- groups[unlist(weights, use.names = FALSE) > 0]
  d <- ncol(samples[[1]])
  divisors <- lapply(index_blocks(d, length(counts)), function(columns) {
    pieces <- Map(function(sample, kept) unname(sample[kept, columns, drop = FALSE]), samples, rows)
    column_sd(do.call(rbind, unname(pieces)), counts, match(groups, unique(groups)))
  })
  unlist(divisors, use.names = FALSE)
}

# Whole numbers count repeated rows. Other weights are only relative, so they are made to average
# 1: their sample then has as much say as it would have without them.
as_counts <- function(weights) {
  if (all(weights == round(weights)) && sum(weights) <= 2^53) {
    return(weights)
  }
  weights / sum(weights) * length(weights)
}

column_sd <- function(values, counts, groups) {
  n <- nrow(values)
  # A constant keeps its units, unless it is so large that its rounding errors would then count.
  constant <- is_constant(values)
  unequal <- values[, constant, drop = FALSE] != by_column(values[1, constant], n)
  inexact <- replace(constant, constant, colSums(unequal) > 0)
  of_constant <- ifelse(inexact, pmax(abs(values[1, ]), 1), 1)
  varies_within <- if (length(groups) > 0) !is_constant(values, match(groups, groups))
  # Measuring from one of the rows removes any offset. Halving first keeps the difference finite.
  values <- values / 2
  values <- values - by_column(values[which.max(counts), ], n)
  # In units of the mean deviation, squares can neither overflow nor vanish.
  unit <- colSums(abs(values) / n)
  values <- values / by_column(unit, n)
  deviation <- function(means, lost) {
    sqrt(colSums(counts * (values - means)^2) / (sum(counts) - lost))
  }
  spread <- deviation(by_column(colSums(counts * values) / sum(counts), n), 1)
  if (any(varies_within)) {
    within <- deviation(block_means(values, counts, groups)[groups, , drop = FALSE], max(groups))
    spread[varies_within] <- within[varies_within]
  }
  spread <- pmin(unit * (2 * spread), .Machine$double.xmax)
  ifelse(constant | is.na(spread) | spread == 0, of_constant, spread)
}
