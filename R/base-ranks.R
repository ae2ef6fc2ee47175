# Robust forms of the columns, and the rows' nearest neighbours.

# The normal score of each rank 1, 1.5, 2, ..., n.
normal_quantiles <- function(n) {
  stats::qnorm(seq_len(2 * n - 1) / (2 * n))
}

# The centred `normal` scores of each column, and its standardised values with the far ones drawn
# in, as `winsorised`: see src/features/ranks.h. Indicators of categories keep their own scale.
column_scores <- function(values, nominal, context) {
  request <- list(quantiles = normal_quantiles(nrow(values)))
  scores <- native(.Call(C_prw_column_scores, values, request, context$settings), context$call)
  scores <- scores[c("normal", "winsorised")]
  if (any(nominal)) {
    indicators <- centre_columns(values[, nominal, drop = FALSE])
    for (kind in names(scores)) scores[[kind]][, nominal] <- indicators
  }
  scores
}

# Each row's `count` nearest rows of another `unit`, from 0, and their `squared_distance`.
find_neighbours <- function(points, count, unit, context) {
  request <- list(count = count, unit = as.integer(unit))
  native(.Call(C_prw_neighbours, points, request, context$settings), context$call)
}
