# A design as C reads it: see src/design/layout.h.

# What the statistics may know of a design. No shuffle changes any of it. `values` only say how
# alike the rows of a cluster are.
blind_layout <- function(values, design, shuffling) {
  counts <- stratum_counts(shuffling$strata, shuffling$labels)
  mixed <- rowSums(counts > 0) > 1
  effects <- design_effects(values, shuffling$unit)
  weights <- design$weights / max(design$weights) / effects
  weights <- pmax(weights / mean(weights), 1e-100)
  mass <- as.vector(unit_sums(weights, shuffling$unit))
  basis <- if (!is.null(shuffling$model)) {
    fit_nuisance(mass, shuffling$strata, shuffling$model$terms)$basis
  }
  list(
    unit = shuffling$unit - 1L, weights = weights, stratum = shuffling$strata - 1L, counts = counts,
    sizes = pmax(colSums(counts[mixed, , drop = FALSE]), 1),
    quantiles = normal_quantiles(length(weights)), mass = mass,
    noise = as.vector(unit_sums(weights^2 * effects, shuffling$unit)),
    basis = basis %||% matrix(0, length(mass), 0),
    rounding = byte_rounding(length(mass), is_weighted(design))
  )
}

# What is added to each unit's feature before it is cut to a byte. Light rows would all round to one
# byte, and bias the sums of a group that has many of them, so weighted rows are dithered. Otherwise
# it is just over a half, as symmetric features put values at the very middle.
byte_rounding <- function(units, weighted) {
  if (weighted) scatter_key(sqrt(2) * seq_len(units)) else rep(0.501, units)
}

# With covariates or weights, the sums of features need a `model` of the labels. With weights they
# also need the `observed` labels, whose sums get variances of their own, and those that the
# `unseen` rows would add, given the rows' `values`.
labelled_layout <- function(layout, design, shuffling, values) {
  chances <- shuffling$model$chances
  if (is_weighted(design)) {
    layout$observed <- shuffling$labels - 1L
    shares <- t(layout$counts / rowSums(layout$counts))
    chances <- chances %||% shares[, shuffling$strata, drop = FALSE]
    layout$unseen <- unseen_variances(values, layout, design$group, chances)
  }
  if (!is.null(chances)) {
    layout$model <- label_model(chances, layout$mass, layout$noise, layout$basis)
  }
  layout
}

label_model <- function(chances, mass, noise, basis) {
  by_unit <- t(chances)
  gram <- crossprod(basis, noise * basis)
  left <- noise * (1 - 2 * mass * rowSums(basis^2)) + mass^2 * rowSums(basis %*% gram * basis)
  list(
    chances = chances, gram = gram, fitted = crossprod(cbind(mass * basis, noise * basis), by_unit),
    squares = colSums(noise * by_unit^2), usual = colSums(left * by_unit * (1 - by_unit))
  )
}

# The rows of a large cluster say less each, the more alike they are. This is Kish's design effect
# for each row, from the mean correlation within clusters over some of the columns.
design_effects <- function(values, unit) {
  sizes <- tabulate(unit)
  if (all(sizes == sizes[1])) {
    return(1)
  }
  ranks <- centre_columns(apply(values[, spread_over(ncol(values), 50), drop = FALSE], 2, rank))
  within <- sum(less_block_means(ranks, rep(1, length(unit)), unit)^2)
  alike <- 1 - within / (length(unit) - length(sizes)) / max(mean(rowSums(ranks^2)), 1e-10)
  1 + (sizes[unit] - 1) * max(alike, 0)
}
