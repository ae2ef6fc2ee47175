# The estimate between the two groups of a design.

# `values` are in the reported units, with the design's effects still in and their `gaps` filled.
# Returns the result of solve_estimates(), whose parts are NA if the design leaves no noise to
# measure.
estimate_in_design <- function(values, gaps, design, request, settings, call) {
  design <- tested_design(design)
  matched <- !is_unmatched(design)
  values <- take_rows(values, which(matched))
  gaps <- gaps[matched, , drop = FALSE]
  design <- design_rows(design, matched)
  sides <- unname(split(seq_along(design$group), design$group))
  shapes <- list(values = values, weights = design$weights, unit = 1)
  if (has_terms(design) || !is.null(design$clusters) || any(gaps)) {
    shapes <- designed_shapes(values, gaps, design)
    if (is.null(shapes)) {
      return(list(parts = unknown_parts()))
    }
    request$sampling <- shapes$sampling
    request$sampling$piece <- shapes$sampling$piece[unlist(sides)]
  }
  estimated <- solve_estimates(
    lapply(sides, function(rows) shapes$values[rows, , drop = FALSE]),
    lapply(sides, function(rows) shapes$weights[rows]), 1:2, request, settings, call
  )
  estimated$parts$unit <- estimated$parts$unit * shapes$unit
  estimated
}

# The `values` whose shapes are compared, in a `unit` that keeps their squares in range, their
# `weights`, and their `sampling`. NULL if there is no such sampling.
designed_shapes <- function(values, gaps, design) {
  unit <- max(column_units(values))
  values <- rescale_columns(values / unit, values[1, ] / unit, 1)
  model <- contrast_model(design)
  observed <- if (any(gaps)) fit_observed(values, gaps, model)
  sampling <- sampling_of(
    if (any(gaps)) with_gaps_spread(observed, gaps, model) else values, design, model
  )
  if (is.null(sampling)) {
    return(NULL)
  }
  if (any(gaps)) {
    values <- with_donors(observed, gaps, model)
    values[, is_unseen(gaps, design$group)] <- 0
  }
  # The residuals of a pair mirror each other, and would hide a change in spread.
  if (!is_paired(model$blocks)) values <- adjusted_values(values, design, model)
  # Each group gets the blocks in the same shares, as blocks can differ in spread.
  second <- design$group == 2
  shares <- block_means(cbind(second), model$weights, model$blocks)[model$blocks]
  weights <- pmax(model$weights * abs(second - shares), 1e-12)
  list(values = values, unit = unit, weights = weights, sampling = sampling)
}

# The struct of src/estimate/study.h, and the `df` of its errors. NULL if the design leaves no
# residual, or no contrast.
sampling_of <- function(values, design, model) {
  contrast <- model$contrasts[, 2]
  shares <- drop(unit_sums(contrast, model$unit))
  left <- noise_left(model, shares, 2)
  lone <- left < 1e-4
  if (all(lone) || all(shares == 0)) {
    return(NULL)
  }
  within <- less_nuisance(model, values)
  difference <- crossprod(contrast, within)
  residuals <- within - model$groups[, 2] %*% difference
  # A unit that is all of its group has no residual, so the others stand in for it.
  sizes <- ifelse(lone, 0, sqrt(shares^2 / left + sum(shares[lone]^2) / sum(left)))
  errors <- ifelse(shares > 0, -sizes, sizes) * unit_means(residuals, model)
  piece <- halving_pieces(design)
  of_units <- piece[!duplicated(model$unit)]
  list(
    piece = piece - 1L, stratum = numbered(design$strata[!duplicated(piece)]) - 1L,
    errors = piece_errors(errors, of_units, max(piece)),
    shift = -drop(difference), df = max(effective_size(rowsum(sizes^2, of_units)) - 1, 1)
  )
}

# The `errors` of the units, added up for each of `count` pieces. The residuals within a small
# stratum depend on each other, so the sums are scaled back to the variance that the units give.
piece_errors <- function(errors, piece, count) {
  sums <- matrix(0, count, ncol(errors))
  sums[sort(unique(piece)), ] <- rowsum(errors, piece)
  sums * sqrt(sum(errors^2) / max(sum(sums^2), 1e-300))
}
