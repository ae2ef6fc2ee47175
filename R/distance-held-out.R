# The distance out of sample. Each fold of the rows is held out in turn, a plane is found on the
# others, and the held-out rows are placed in it. A squared distance is that between the means plus
# that between the centred shapes, and the two are estimated apart, from all rows together.

# All are lengths, but for `df` and `link`. See mean_part() and shape_part().
unknown_effect <- list(
  shift = NA_real_, se = NA_real_, df = NA_real_, across = NA_real_, bias = NA_real_,
  spread = NA_real_, shape = NA_real_, shape_se = NA_real_, noise = NA_real_, noise_sd = NA_real_,
  gap = NA_real_, link = NA_real_
)
effect_lengths <- setdiff(names(unknown_effect), c("df", "link"))

# `design` has two groups. `values` are in the reported units, with the design's effects still in and
# their `gaps` filled. Returns the fields of `unknown_effect`, which are NA if a group cannot be
# divided, and the folds' `projections`.
held_out_effect <- function(values, gaps, design, settings, call) {
  design <- tested_design(design)
  fold <- deal_folds(fold_pieces(design), design$group)
  model <- contrast_model(design)
  if (max(fold) < 2 || all(model$contrasts == 0)) {
    return(unknown_effect)
  }
  # The variance of a cost has the fourth power of the data's unit, which could overflow.
  values <- values - by_column(values[1, ], length(fold))
  unit <- length_unit(values, call)
  values <- centre_columns(values / unit)
  settings$k <- min(2L, ncol(values))
  for_means <- if (any(gaps)) with_gaps_spread(values, gaps, model)
  if (any(gaps)) {
    values <- with_donors(values, gaps, model)
    values[, is_unseen(gaps, design$group)] <- 0
  }
  placed <- place_folds(values, design, for_means, fold, model, settings, call)
  effect <- c(mean_part(placed, model), shape_part(placed, design, settings, call))
  effect[effect_lengths] <- lapply(effect[effect_lengths], `*`, unit)
  c(effect[names(unknown_effect)], list(projections = placed$projections))
}

# Returns the `projections`, and two placings of the rows. The first axis of `along` is the
# direction of the mean difference of the other folds, whose mean length is `fitted`. In `scores`
# the planes are turned to agree as well as they can. `for_means` is from with_gaps_spread(), or
# NULL.
place_folds <- function(values, design, for_means, fold, model, settings, call) {
  folds <- seq_len(max(fold))
  k <- settings$k
  # The rows in a plane, less the design's effects as they are fitted with these weights.
  in_plane <- function(own, axes, weights = design$weights) {
    reweighted <- replace(design, "weights", list(weights))
    centre_columns(adjusted_values((own %||% values) %*% axes, reweighted))
  }
  # Block effects stay in pairs, whose residuals would mirror each other.
  for_shape <- function(axes, ...) {
    if (is_paired(model$blocks)) values %*% axes else in_plane(NULL, axes, ...)
  }
  if (ncol(values) == k) {
    plane <- in_plane(for_means, diag(k))
    along <- plane %*% turned_towards(diag(k), crossprod(plane, model$contrasts[, 2]))
    projections <- rep(list(diag(k)), length(folds))
    return(list(projections = projections, along = along, scores = for_shape(diag(k))))
  }
  # A trace of weight lets the held-out rows settle what the others cannot, such as their own pairs.
  training <- design$weights * ifelse(outer(fold, folds, "=="), 1e-8, 1)
  projections <- fold_projections(values, design, fold, training, model$has_terms, settings, call)
  along <- scores <- matrix(0, length(fold), k)
  fitted <- numeric()
  for (f in folds) {
    held <- fold == f
    axes <- projections[[f]]
    seen <- in_plane(NULL, axes, training[, f])
    direction <- t(diff(block_means(seen, training[, f], design$group)))
    fitted[f] <- sqrt(sum(direction^2))
    plane <- if (is.null(for_means)) seen else in_plane(for_means, axes, training[, f])
    along[held, ] <- plane[held, , drop = FALSE] %*% turned_towards(diag(k), direction)
    overlap <- svd(crossprod(axes, projections[[1]]))
    scores[held, ] <- for_shape(axes, training[, f])[held, , drop = FALSE] %*%
      tcrossprod(overlap$u, overlap$v)
  }
  list(projections = projections, along = along, scores = scores, fitted = mean(fitted))
}

# Each fold's plane, from the other folds. If the study is `designed`, its effects are fitted to
# them too.
fold_projections <- function(values, design, fold, training, designed, settings, call) {
  weights <- design$weights * outer(fold, seq_len(max(fold)), "!=")
  planes <- function(values, weights) {
    quick_projections(values, weights, design$group == 1, settings, call)$axes
  }
  if (!designed) {
    return(planes(values, weights))
  }
  lapply(seq_len(max(fold)), function(f) {
    adjusted <- adjusted_values(values, replace(design, "weights", list(training[, f])))
    planes(adjusted, weights[, f, drop = FALSE])[[1]]
  })
}

# A rotation of `axes` whose first column points along `direction`.
turned_towards <- function(axes, direction) {
  turned <- qr.Q(qr(cbind(direction, axes)))
  if (sum(turned[, 1] * direction) < 0) -turned else turned
}

# The `shift` of the mean along its own direction, with its `se` and `df`, and the standard error
# `across` it. `bias` is what noise adds to the shift in square, and `spread` is the rows' own.
mean_part <- function(placed, model) {
  left <- less_nuisance(model, placed$along)
  errors <- contrast_errors(model, left, 2, value_steps(placed$along)$step, wary = TRUE)
  part <- list(
    shift = errors$difference[1], se = errors$se[1], df = errors$df[1], across = c(errors$se, 0)[2],
    bias = errors$se[1], spread = sqrt(mean(less_fit(model, model$group_basis, left)^2))
  )
  if (is.null(placed$fitted)) {
    # The direction came from these very rows, so the noise across it is in the length.
    part$shift <- sqrt(max(part$shift^2 - part$across^2, 0))
    return(part)
  }
  # Each fold's noise also turns the other folds' directions. That doubles the variance when the
  # fitted difference is all noise.
  noise_share <- 1 - min(max(part$shift / max(placed$fitted, 1e-300), 0), 1)
  utils::modifyList(part, list(se = part$se * sqrt(1 + noise_share), bias = 0))
}
