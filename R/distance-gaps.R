# Missing values in a distance. The guesses that the test fills in lie near the middle of all
# groups, so they would pull the groups' means together and make their shapes differ.

# The `values`, their `fitted` values under the `model`, which is from fit_design(), and the
# `residuals`, which are 0 in the gaps. All are divided by the columns' `units`.
fit_observed <- function(values, gaps, model) {
  units <- column_units(values)
  values <- divide_columns(values, units)
  fitted_to <- function(values) {
    values - less_fit(model, model$group_basis, less_nuisance(model, values))
  }
  for (step in 1:20) values[gaps] <- fitted_to(values)[gaps]
  fitted <- fitted_to(values)
  residuals <- replace(values - fitted, gaps, 0)
  list(values = values, fitted = fitted, residuals = residuals, units = units)
}

# For means: the observed rows' residuals are stretched to stand for all rows of their group, so
# that its mean varies as it should.
with_gaps_spread <- function(observed, gaps, model) {
  seen <- pmax(block_means(1 - gaps, model$weights, model$group), 1e-6)[model$group, , drop = FALSE]
  values <- observed$fitted + observed$residuals / seen
  values[, is_unseen(gaps, model$group)] <- 0
  divide_columns(values, 1 / observed$units)
}

# For shapes: each gap takes the residual of an observed row of its group that is like it in the
# other columns, as in predictive mean matching. Columns with the same gaps share their donors. A
# group with no donors takes the values of any row, and then differs from no other.
with_donors <- function(observed, gaps, model) {
  values <- observed$values
  residuals <- observed$residuals
  predict_from_others <- column_predictor(residuals)
  open <- which(colSums(gaps) > 0)
  patterns <- vapply(open, function(j) paste(which(gaps[, j]), collapse = " "), "")
  members <- split(seq_along(model$group), model$group)
  for (columns in split(open, patterns)) {
    lacking <- gaps[, columns[1]]
    # A little noise keeps rows that are predicted alike from all having one donor.
    noise <- scatter_key(seq_along(lacking)^2 * sqrt(columns[1] + 0.5))
    likeness <- predict_from_others(columns) + 0.05 * noise
    for (rows in members) {
      needy <- rows[lacking[rows]]
      own <- length(rows) - length(needy) > 1
      donors <- nearest_donors(likeness, needy, if (own) setdiff(rows, needy) else which(!lacking))
      values[needy, columns] <- observed$fitted[if (own) needy else donors, columns] +
        residuals[donors, columns]
    }
  }
  divide_columns(values, 1 / observed$units)
}

# Returns a function that gives each row a score for some columns, from its other `residuals`: by a
# ridge regression, or if the columns are too many for that, by their leading principal components.
column_predictor <- function(residuals) {
  scores <- divide_columns(residuals, pmax(sqrt(colMeans(residuals^2)), 1e-150))
  if (ncol(scores) > min(most_regressed_columns, nrow(scores) / 2)) {
    sketch <- scores[, spread_over(ncol(scores), most_regressed_columns), drop = FALSE]
    leading <- svd(sketch, nu = min(5, dim(sketch) - 1), nv = 0)$u
    return(function(columns) drop(leading %*% crossprod(leading, scores[, columns[1]])))
  }
  correlations <- crossprod(scores) / nrow(scores)
  precision <- solve(correlations + diag(filling_ridge, ncol(scores)))
  function(columns) {
    slopes <- -precision[, columns, drop = FALSE] %*% solve(precision[columns, columns])[, 1]
    drop(scores %*% replace(slopes, columns, 0))
  }
}

# For each of the `needy` rows, the row of the `pool` whose `likeness` is nearest. With no pool,
# each is its own.
nearest_donors <- function(likeness, needy, pool) {
  if (length(pool) == 0) {
    return(needy)
  }
  pool <- pool[order(likeness[pool])]
  middles <- likeness[pool[-1]] / 2 + likeness[pool[-length(pool)]] / 2
  pool[findInterval(likeness[needy], middles) + 1]
}
