# Removes the effects of blocks and covariates from a pool, by weighted least squares. The overall
# means stay.

# A statistic must not see the labels, so for a test the model leaves the groups out. Where groups
# are unevenly spread over the blocks, that also removes a part of their difference. So for what is
# reported the model has them in (`beside_groups`), and their effect stays whole.
remove_nuisance <- function(pool, beside_groups = FALSE) {
  if (is.null(pool$blocks) && is.null(pool$covariates)) {
    return(pool)
  }
  weights <- pool$weights / max(pool$weights)
  blocks <- numbered(pool$blocks, length(weights))
  within <- function(values) less_block_means(values, weights, blocks)
  groups <- if (beside_groups) outer(pool$group, unique(pool$group)[-1], "==") + 0
  terms <- cbind(matrix(0, length(weights), 0), pool$covariates, groups)
  of_groups <- seq_len(ncol(terms)) > ncol(terms) - length(groups) / length(weights)
  centred_terms <- without_rounding(within(terms), terms)
  decomposition <- qr(sqrt(weights) * centred_terms)

  for (columns in index_blocks(ncol(pool$values), length(weights))) {
    values <- pool$values[, columns, drop = FALSE]
    effects <- qr.coef(decomposition, sqrt(weights) * within(values))
    effects[is.na(effects)] <- 0
    kept <- without_rounding(within(values) - centred_terms %*% effects, values) +
      terms[, of_groups, drop = FALSE] %*% effects[of_groups, , drop = FALSE]
    level <- colSums(weights / sum(weights) * (values - kept))
    pool$values[, columns] <- kept + by_column(level, length(weights))
  }
  pool
}

# The pool as it is reported: the effects of its design are removed, and those of its groups stay.
as_shown <- function(pool) {
  remove_nuisance(as_tested(pool), beside_groups = TRUE)
}

# A column is taken as discrete if its commonest value has over this share of the rows.
discrete_share <- 0.15

is_discrete_column <- function(values) {
  commonest <- vapply(
    seq_len(ncol(values)), function(j) max(tabulate(match(values[, j], values[, j]))), 1L
  )
  commonest > max(discrete_share * nrow(values), 2)
}

# The pool less its nuisance effects, for the views. They rank these values, and the ranks of a poor
# model's residuals would be mostly a function of the covariates. So a continuous column is fitted
# as it is or as normal scores, whichever fits better. A discrete one keeps its ties, and it is only
# its features that are adjusted for the covariates.
tested_residuals <- function(pool, nominal) {
  blocked <- remove_nuisance(utils::modifyList(pool, list(covariates = NULL)))
  if (is.null(pool$covariates)) {
    return(blocked)
  }
  n <- length(pool$group)
  residuals_of <- function(values) {
    left <- centre_columns(remove_nuisance(replace(pool, "values", list(values)))$values)
    size <- sqrt(colSums(left^2))
    list(values = left, size = size, share = size / sqrt(colSums(centre_columns(values)^2)))
  }
  continuous <- which(!nominal & !is_discrete_column(pool$values))
  for (columns in in_blocks(continuous, n)) {
    units <- column_units(pool$values[, columns, drop = FALSE])
    values <- divide_columns(pool$values[, columns, drop = FALSE], units)
    plain <- residuals_of(values)
    scored <- residuals_of(stats::qnorm((apply(values, 2, rank) - 0.5) / n))
    better <- scored$share < plain$share & scored$size > 0
    # Either way a column keeps its units.
    plain$values[, better] <- divide_columns(scored$values, scored$size / plain$size)[, better]
    blocked$values[, columns] <- divide_columns(plain$values, 1 / units)
  }
  blocked$covariates <- pool$covariates
  blocked
}

# Squares, and then cubes, join the terms as long as there are this many rows for each.
rows_per_term <- 8

# The pool as the test adjusts it: its cells are blocks, and its covariates are those that vary
# within them, with their curves.
as_tested <- function(pool, curved = TRUE) {
  pool$blocks <- pool$cells
  if (is.null(pool$covariates)) {
    return(pool)
  }
  n <- length(pool$group)
  cells <- numbered(pool$cells, n)
  within <- without_rounding(less_block_means(pool$covariates, rep(1, n), cells), pool$covariates)
  terms <- pool$covariates[, colSums(within != 0) > 0, drop = FALSE]
  continuous <- vapply(seq_len(ncol(terms)), function(j) length(unique(terms[, j])) > 4, NA)
  bent <- pmin(pmax(terms[, continuous, drop = FALSE], -3), 3)
  spare <- max(pool_units(pool)) - if (is.null(pool$clusters)) max(cells) - 1 else 0
  for (power in if (curved) 2:3) {
    if (ncol(terms) + ncol(bent) <= spare / rows_per_term) terms <- cbind(terms, bent^power)
  }
  pool$covariates <- if (ncol(terms) > 0) terms
  pool
}
