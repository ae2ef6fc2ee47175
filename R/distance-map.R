# The map that moves one cloud of scores to another. ?predict.prw describes the method.

# How often the smoother is applied to the knots' own moves first. Its reach grows as the root of
# one more than this, so each of them doubles it.
smoothing_passes <- c(0, 3, 15)
map_splits <- 4

# The map of a `fit`, from its scores in the sample `source` to those in the other. It works in a
# `unit` near their spread.
fit_map <- function(fit, source, context) {
  target <- setdiff(c("x", "y"), source)
  rows <- lapply(fit$weights[c(source, target)], function(weights) which(weights > 0))
  scores <- Map(function(all, own) unname(all[own, , drop = FALSE]), fit$scores[names(rows)], rows)
  unit <- max(abs(unlist(scores, use.names = FALSE)), 1e-300)
  clouds <- lapply(names(rows), function(side) {
    list(points = scores[[side]] / unit, weights = normalise(fit$weights[[side]][rows[[side]]]))
  })
  ends <- stats::setNames(fit$plan[c("from", "to")], c("x", "y"))
  plan <- list(
    from = match(ends[[source]], rows[[1]]), to = match(ends[[target]], rows[[2]]),
    mass = fit$plan$mass
  )
  knots <- plan_knots(clouds[[1]], clouds[[2]], plan, context)
  c(mixed_map(knots, stacking_weights(clouds, context), context), unit = unit)
}

# The moves of the rows of `scores`, which are finite.
map_moves <- function(map, scores, context) {
  # So far out the moves no longer change, and squares can still be held.
  points <- pmin(pmax(scores / map$unit, -1e50), 1e50)
  on_line <- ncol(points) == 1 && diff(range(map$knots$points)) > 0
  map$unit * (if (on_line) ordered_moves else smooth_moves)(map, points, context)
}

smooth_moves <- function(map, points, context) {
  affine_moves(map$affine, points) + shepard(map$knots, map$values, points, context)
}

# On a line the optimal map keeps the order of the points, which smoothing can upset. Sorting the
# map's values at the knots restores it and adds no error (Chernozhukov et al., 2009).
ordered_moves <- function(map, points, context) {
  places <- sort(unique(drop(map$knots$points)))
  images <- sort(places + smooth_moves(map, cbind(places), context))
  within <- pmin(pmax(points, min(places)), max(places))
  stats::splinefun(places, images, "monoH.FC")(within) - within
}

# Each candidate is a shift or an affine map, plus the smoother of some `values` on the knots: none,
# or what that leaves of their moves after each number of `smoothing_passes`.
candidate_maps <- function(knots, context) {
  left <- cbind(
    knots$moves - by_column(knots$affine$shift, length(knots$mass)),
    knots$moves - affine_moves(knots$affine, knots$points)
  )
  values <- list(0 * left)
  for (pass in 0:max(smoothing_passes)) {
    if (pass > 0) left <- shepard(knots, left, knots$points, context)
    if (pass %in% smoothing_passes) values <- c(values, list(left))
  }
  list(values = do.call(cbind, values), sloped = rep(c(FALSE, TRUE), length(values)))
}

# The candidates are linear in their parts, so a mixture of them has the same form.
mixed_map <- function(knots, weights, context) {
  candidates <- candidate_maps(knots, context)
  affine <- knots$affine
  affine$slope <- sum(weights[candidates$sloped]) * affine$slope
  values <- matrix(candidates$values, ncol = length(weights)) %*% weights
  list(knots = knots, affine = affine, values = matrix(values, length(knots$mass)))
}

# Stacking (Breiman, 1996) finds the mixture that best predicts the moves of one half of the rows
# from those of the other. Each half has a plan of its own, since neighbours within one plan share
# their errors. Its weights are noisy, and half the rows want more smoothing than all of them do, so
# they are averaged with those of the two least smoothed candidates.
stacking_weights <- function(clouds, context) {
  finest <- c(0, 0, 0.5, 0.5, numeric(2 * length(smoothing_passes) - 2))
  if (min(lengths(lapply(clouds, `[[`, "weights"))) < 4) {
    # Too few to halve. The affine one of those two is exact for a shift, or for a single target.
    return(replace(0 * finest, 4, 1))
  }
  splits <- with_own_generator({
    set.seed(1)
    replicate(map_splits, lapply(clouds, random_halves), simplify = FALSE)
  })
  products <- lapply(splits, function(halves) {
    knots <- Map(solved_knots, halves[[1]], halves[[2]], list(context))
    crossprod(candidate_errors(knots[[1]], knots[[2]], context)) +
      crossprod(candidate_errors(knots[[2]], knots[[1]], context))
  })
  (least_mixture(Reduce(`+`, products)) + finest) / 2
}

# The points are sorted first, so that their order makes no difference. The halves are kept small
# enough for their plans to be quick.
random_halves <- function(cloud) {
  ranked <- do.call(order, c(asplit(cloud$points, 2), list(cloud$weights)))
  most <- max(1000, 40000 %/% ncol(cloud$points)^2)
  rows <- ranked[sample.int(length(ranked), min(length(ranked), 2 * most))]
  lapply(unname(split(rows, seq_along(rows) %% 2)), function(own) {
    list(points = cloud$points[own, , drop = FALSE], weights = normalise(cloud$weights[own]))
  })
}

solved_knots <- function(from, to, context) {
  data <- list(
    costs = list(x = from$points, y = to$points, p = 2), weights_x = from$weights,
    weights_y = to$weights
  )
  plan_knots(from, to, solve_points(data, context$settings, context$call)$plan, context)
}

# A column for each candidate from the `trained` knots: its weighted errors at the `held` ones.
# Those that every candidate misses by far count for less, or a few far rows would choose the
# mixture.
candidate_errors <- function(trained, held, context) {
  candidates <- candidate_maps(trained, context)
  smoothed <- shepard(trained, candidates$values, held$points, context)
  bases <- cbind(
    by_column(trained$affine$shift, length(held$mass)),
    as.vector(affine_moves(trained$affine, held$points))
  )
  predicted <- matrix(smoothed, nrow(bases)) + bases[, 1 + candidates$sloped, drop = FALSE]
  errors <- predicted - as.vector(held$moves)
  missed <- rowSums(matrix(rowMeans(errors^2), length(held$mass)))
  errors * sqrt(held$mass / (1 + missed / (4 * stats::median(missed) + 1e-100)))
}

# The non-negative w that add up to 1 and minimise w'Gw, by pairwise Frank-Wolfe steps.
least_mixture <- function(gram) {
  weights <- as.double(seq_len(nrow(gram)) == which.min(diag(gram)))
  for (step in seq_len(1000)) {
    slopes <- drop(gram %*% weights)
    pair <- c(which.min(slopes), which.max(replace(slopes, weights == 0, -Inf)))
    fall <- slopes[pair[2]] - slopes[pair[1]]
    if (fall <= 1e-6 * abs(sum(weights * slopes))) break
    curvature <- sum(gram[pair, pair] * c(1, -1, -1, 1))
    weights[pair] <- weights[pair] + c(1, -1) * min(fall / max(curvature, 0), weights[pair[2]])
  }
  weights
}
