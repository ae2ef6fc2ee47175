# The logistic model of the group that regions are selected in. It is held as each row's `chances`
# of each group, and grows by one term at a time. `places` has the rows' `group` and `weights`.

# The weights on the scale on which the deviance of a needless term has a mean of about 1.
effective_weights <- function(places) {
  places$weights * sum(places$weights) / sum(places$weights^2)
}

deviance_of <- function(chances, places) {
  own <- chances[cbind(seq_along(places$group), places$group)]
  -2 * sum(effective_weights(places) * log(pmax(own, 1e-9)))
}

group_residuals <- function(chances, rows, places) {
  observed <- outer(places$group[rows], seq_len(ncol(chances)), "==")
  places$weights[rows] * (observed - chances[rows, , drop = FALSE])
}

# Scales the odds of some `rows`, so that they give each group the weight that it has among them.
with_group_shares <- function(chances, places, rows) {
  weights <- places$weights[rows]
  own <- chances[rows, , drop = FALSE]
  observed <- colSums(weights * outer(places$group[rows], seq_len(ncol(chances)), "=="))
  for (step in 1:10) {
    own <- own * by_column((observed + 1e-9) / (colSums(weights * own) + 1e-9), nrow(own))
    own <- own / rowSums(own)
  }
  chances[rows, ] <- own
  chances
}

# The direction in which centred `values` go most clearly with each column of `residuals`: Fisher's
# discriminant, with a ridge.
discriminants <- function(values, residuals, context) {
  axes <- principal_axes(values, context)
  kept <- whitened_variances(axes, discriminant_ridge) / sqrt(axes$variances)
  axes$loadings %*% (kept * crossprod(axes$scores, residuals))
}

discriminant_ridge <- 0.01

# Fits the `group` that stands out most in some `rows`, on an intercept and on the discriminant
# `score` of their `terms`, which can be NULL. Returns the rows' new `chances` and the `gain` in
# deviance too.
fit_terms <- function(terms, rows, chances, places, context) {
  residuals <- group_residuals(chances, rows, places)
  chances <- chances[rows, , drop = FALSE]
  centred <- if (is.null(terms)) matrix(1, length(rows)) else centre_columns(terms)
  directions <- if (is.null(terms)) {
    t(colSums(residuals))
  } else {
    discriminants(centred, residuals, context)
  }
  scores <- centred %*% directions
  evidence <- colSums(scores * residuals) / (colSums(chances * (1 - chances)) + 1e-9)
  group <- if (ncol(chances) == 2) 2L else which.max(evidence)
  score <- scores[, group] / max(sqrt(mean(scores[, group]^2)), 1e-300)
  fitted <- fit_logistic(
    cbind(rep(1, length(rows)), if (!is.null(terms)) score), places$group[rows] == group,
    chances[, group], effective_weights(places)[rows]
  )
  others <- pmax(chances[, -group, drop = FALSE], 1e-300)
  chances[, -group] <- others / rowSums(others) * (1 - fitted$chances)
  chances[, group] <- fitted$chances
  list(
    group = group, chances = chances, direction = directions[, group], score = score,
    gain = fitted$gain
  )
}

# Newton's method, from the `chances` so far. glm.fit() would run off where the groups do not
# overlap, so a faint ridge keeps the slopes finite, and steps that overshoot are halved.
fit_logistic <- function(terms, inside, chances, weights) {
  offset <- stats::qlogis(pmin(pmax(chances, 1e-6), 1 - 1e-6))
  ridge <- 0.01
  odds <- function(slopes) offset + drop(terms %*% slopes)
  loss <- function(slopes) {
    ridge * sum(slopes^2) -
      2 * sum(weights * stats::plogis((2 * inside - 1) * odds(slopes), log.p = TRUE))
  }
  slopes <- numeric(ncol(terms))
  first <- least <- loss(slopes)
  repeat {
    chances <- stats::plogis(odds(slopes))
    information <- crossprod(terms, weights * chances * (1 - chances) * terms)
    gradient <- crossprod(terms, weights * (inside - chances)) - ridge * slopes
    step <- drop(solve(information + diag(ridge, ncol(terms)), gradient))
    if (sum(step * gradient) < 0.01) break
    while ((reached <- loss(slopes + step)) > least) step <- step / 2
    if (reached == least) break
    slopes <- slopes + step
    least <- reached
  }
  list(chances = chances, gain = first - least)
}

# A cell is seldom just the rows that have moved. So its window takes the rows of the branch of a
# tree of cells in which the same move is clearest, unless it is clearer in the cell itself.
with_clearest_rows <- function(window, branches, chances, places, context) {
  fitted <- fit_window(window, chances, places, context)
  along <- drop(places$columns %*% fitted$direction)
  residuals <- (places$group == fitted$group) - chances[, fitted$group]
  noise <- places$weights^2 * chances[, fitted$group] * (1 - chances[, fitted$group])
  terms <- cbind(places$weights * residuals, noise)
  terms <- cbind(terms, along * terms, along^2 * noise)
  cells <- sort(unique(branches$cell))
  sums <- rbind(
    colSums(terms[window$rows, ]), branches$holds[, cells] %*% rowsum(terms, branches$cell)
  )
  centre <- sums[, 4] / sums[, 2]
  variances <- pmax(sums[, 5] - centre * sums[, 4], 1e-9)
  best <- which.max((sums[, 3] - centre * sums[, 1]) / sqrt(variances))
  if (best > 1) window$rows <- which(branches$holds[best - 1, branches$cell] > 0)
  window
}

# What a change in the group's share would explain does not count for a move.
fit_window <- function(window, chances, places, context) {
  share <- fit_terms(NULL, window$rows, chances, places, context)
  if (!window$moved) {
    return(share)
  }
  terms <- places$columns[window$rows, , drop = FALSE]
  chances[window$rows, ] <- share$chances
  fit_terms(terms, window$rows, chances, places, context)
}
