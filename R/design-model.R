# The linear model of a design, by weighted least squares. Residuals, contrasts and their variances
# all come from this one decomposition.

# The model of the `blocks`, which are numbered from 1, and of the `terms`, which can be NULL. It
# has the rows' `weights` and `blocks`, and an orthonormal `basis` of what the blocks leave of the
# terms.
fit_nuisance <- function(weights, blocks, terms) {
  terms <- terms %||% matrix(0, length(weights), 0)
  within <- without_rounding(less_block_means(terms, weights, blocks), terms)
  list(weights = weights, blocks = blocks, basis = basis_of(qr(sqrt(weights) * within), weights))
}

basis_of <- function(decomposition, weights) {
  qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE] / sqrt(weights)
}

# The model of a design without its groups, which is all that a statistic may see.
blind_model <- function(design) {
  weights <- pmax(design$weights / max(design$weights), 1e-100)
  fit_nuisance(weights, numbered(design$blocks, length(weights)), design$covariates)
}

# The model with the groups. `groups` has what the blocks and the covariates leave of each group's
# indicator, which is 0 if that is nothing, and `group_basis` spans those.
fit_design <- function(design) {
  model <- blind_model(design)
  weights <- model$weights
  indicators <- group_indicators(design$group)
  groups <- less_nuisance(model, indicators)
  groups[, colSums(weights * groups^2) < 1e-9 * colSums(weights * indicators)] <- 0
  compared <- unique(design$group)[-1]
  decomposition <- qr(sqrt(weights) * groups[, compared, drop = FALSE])
  c(model, list(
    group = design$group, groups = groups, compared = compared, group_qr = decomposition,
    group_basis = basis_of(decomposition, weights)
  ))
}

less_nuisance <- function(model, values) {
  less_fit(model, model$basis, less_block_means(values, model$weights, model$blocks))
}

less_fit <- function(model, basis, values) {
  if (ncol(basis) == 0) values else values - basis %*% crossprod(model$weights * basis, values)
}

# Each group's coefficient, against that of the first row, in the columns of `left`, which is from
# less_nuisance(). It is 0 where the design cannot tell.
group_effects <- function(model, left) {
  effects <- matrix(0, ncol(model$groups), ncol(left))
  effects[model$compared, ] <- qr.coef(model$group_qr, sqrt(model$weights) * left)
  replace(effects, is.na(effects), 0)
}

# The values less the effects of the model's blocks and covariates. The overall means stay, and if
# the model has the groups, so do their effects. If it has not, and groups are unevenly spread over
# the blocks, a part of their difference goes too.
less_design <- function(model, values) {
  shares <- normalise(model$weights)
  for (columns in index_blocks(ncol(values), nrow(values))) {
    own <- values[, columns, drop = FALSE]
    left <- less_nuisance(model, own)
    kept <- if (is.null(model$group)) {
      without_rounding(left, own)
    } else {
      effects <- group_effects(model, left)
      without_rounding(left - model$groups %*% effects, own) + effects[model$group, , drop = FALSE]
    }
    values[, columns] <- kept + by_column(colSums(shares * (own - kept)), nrow(own))
  }
  values
}

# For a statistic, which must not see the labels.
blind_residuals <- function(values, design) {
  if (has_terms(design)) less_design(blind_model(design), values) else values
}

# For what is reported. `model` is fitted only if it is needed.
adjusted_values <- function(values, design, model = fit_design(design)) {
  if (has_terms(design)) less_design(model, values) else values
}

# The groups' means once the design's effects are taken out, around the overall mean. They are NA
# for a group that the design cannot compare with the others.
adjusted_means <- function(model, values) {
  weights <- model$weights
  linked <- colSums(model$groups != 0) > 0
  means <- matrix(NA_real_, length(linked), ncol(values))
  if (model$group_qr$rank == sum(linked) - 1) {
    effects <- group_effects(model, less_nuisance(model, values))[linked, , drop = FALSE]
    shares <- normalise(as.vector(rowsum(weights, model$group))[linked])
    level <- crossprod(normalise(weights * linked[model$group]), values) -
      crossprod(shares, effects)
    means[linked, ] <- effects + rep(level, each = sum(linked))
  }
  means
}

# Squares, and then cubes, join the terms as long as there are this many rows for each.
rows_per_term <- 8

# The design as the test adjusts it: its cells are blocks, and its covariates are those that vary
# within them, with their curves.
tested_design <- function(design, curved = TRUE) {
  design$blocks <- design$cells
  if (is.null(design$covariates)) {
    return(design)
  }
  n <- length(design$group)
  cells <- numbered(design$cells, n)
  within <- without_rounding(
    less_block_means(design$covariates, rep(1, n), cells), design$covariates
  )
  terms <- design$covariates[, colSums(within != 0) > 0, drop = FALSE]
  continuous <- vapply(seq_len(ncol(terms)), function(j) length(unique(terms[, j])) > 4, NA)
  bent <- pmin(pmax(terms[, continuous, drop = FALSE], -3), 3)
  spare <- max(design_units(design)) - if (is.null(design$clusters)) max(cells) - 1 else 0
  for (power in if (curved) 2:3) {
    if (ncol(terms) + ncol(bent) <= spare / rows_per_term) terms <- cbind(terms, bent^power)
  }
  design$covariates <- if (ncol(terms) > 0) terms
  design
}
