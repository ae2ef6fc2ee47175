# A difference in the whole sample, as terms of the model in explain-regions-model.R.

# The first two cosines of each variable's ranks, which measure its location and its spread. They
# are bounded, so that a small, far set of rows cannot pass for a change in the whole sample. A
# variable of two values has windows of its own.
global_terms <- function(places, context) {
  columns <- places$columns
  columns <- columns[, value_steps(columns)$step == 0, drop = FALSE]
  if (ncol(columns) == 0) {
    return(columns)
  }
  location <- cospi(stats::pnorm(column_scores(columns, FALSE, context)$normal))
  centre_columns(cbind(location, 2 * location^2))
}

# A logistic model needs about this many rows for each of its terms.
rows_per_slope <- 10

# The test has already found a difference, whose noise the global terms share. So they must be
# clearer than the naming level asks.
global_level <- 0.01

# Adds the `terms`, or as many of the clearest as the rows can bear, to the model. Returns the
# `chances`, their `gain` in deviance beyond chance, and whether that is `significant`.
fit_global <- function(terms, chances, places, context) {
  count <- min(ncol(terms), max(nrow(terms) %/% rows_per_slope, 1))
  if (count == 0) {
    return(list(chances = chances, significant = FALSE))
  }
  rows <- seq_along(places$group)
  sums <- crossprod(terms, group_residuals(chances, rows, places))
  clearest <- order(-rowSums(sums^2) / pmax(colSums(terms^2), 1e-9))[seq_len(count)]
  fitted <- fit_terms(terms[, clearest, drop = FALSE], rows, chances, places, context)
  # The mean that the chi-squares of so many terms have by chance, if they are the largest.
  df <- sum(stats::qchisq((seq_len(count) - 0.5) / ncol(terms), 1, lower.tail = FALSE))
  inflation <- cluster_inflation(fitted$score, places)
  choices <- if (ncol(chances) > 2) ncol(chances) else 1
  list(
    chances = fitted$chances, gain = fitted$gain - inflation * df,
    significant = fitted$gain > inflation * stats::qchisq(1 - global_level / choices, df)
  )
}

# Rao and Scott's factor: how much more the group means of a `score` vary than those of as many
# independent rows would.
cluster_inflation <- function(score, places) {
  deviations <- places$weights * less_block_means(cbind(score), places$weights, places$group)
  max(sum(unit_sums(deviations, places$unit)^2) / max(sum(deviations^2), 1e-300), 1)
}
