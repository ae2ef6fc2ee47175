# The design of a pool as C reads it: see src/inference/layout.h. With unequal weights it also has
# the `observed` labels, whose sums get variances of their own.
view_layout <- function(pool, shuffling) {
  strata <- shuffling$strata
  counts <- stratum_counts(strata, shuffling$labels)
  mixed <- rowSums(counts > 0) > 1
  n <- length(pool$group)
  effects <- design_effects(pool, shuffling$unit)
  weights <- pool$weights / max(pool$weights) / effects
  weights <- pmax(weights / mean(weights), 1e-100)
  model <- shuffling$model
  if (is.null(model) && is_weighted(pool)) {
    model <- list(chances = t(counts / rowSums(counts))[, strata, drop = FALSE])
  }
  by_unit <- function(values) as.vector(rowsum(values, shuffling$unit))
  list(
    unit = shuffling$unit - 1L, weights = weights, stratum = strata - 1L, counts = counts,
    sizes = pmax(colSums(counts[mixed, , drop = FALSE]), 1),
    quantiles = stats::qnorm(seq_len(2 * n - 1) / (2 * n)),
    model = if (!is.null(model)) {
      model_layout(model, by_unit(weights), by_unit(weights^2 * effects), strata)
    },
    observed = if (is_weighted(pool)) shuffling$labels - 1L
  )
}

# `model` has the `chances` of covariate_model(), and its `terms` if there are any.
model_layout <- function(model, mass, noise, strata) {
  basis <- matrix(0, length(mass), 0)
  if (!is.null(model$terms)) basis <- orthonormal_terms(model$terms, mass, strata)
  chances <- t(model$chances)
  gram <- crossprod(basis, noise * basis)
  left <- noise * (1 - 2 * mass * rowSums(basis^2)) + mass^2 * rowSums(basis %*% gram * basis)
  list(
    chances = model$chances, mass = mass, noise = noise, basis = basis, gram = gram,
    fitted = crossprod(cbind(mass * basis, noise * basis), chances),
    squares = colSums(noise * chances^2), usual = colSums(left * chances * (1 - chances))
  )
}

# The rows of a large cluster say less each, the more alike they are. This is Kish's design effect
# for each row, from the mean correlation within clusters over some of the columns.
design_effects <- function(pool, unit) {
  sizes <- tabulate(unit)
  if (all(sizes == sizes[1])) {
    return(1)
  }
  ranks <- centre_columns(
    apply(pool$values[, spread_over(ncol(pool$values), 50), drop = FALSE], 2, rank)
  )
  within <- sum(less_block_means(ranks, rep(1, length(unit)), unit)^2)
  alike <- 1 - within / (length(unit) - length(sizes)) / max(mean(rowSums(ranks^2)), 1e-10)
  1 + (sizes[unit] - 1) * max(alike, 0)
}
