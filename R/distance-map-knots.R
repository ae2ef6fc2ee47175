# The moves of an exact plan, gathered on knots. A cloud is a list of `points` and their positive
# `weights`, which add up to 1.

# With more distinct points than this, the knots are the centres of cells.
most_knots <- 1024
# The smoother's reach around a knot is set by so many of its neighbours.
reaching_neighbours <- 16

# The knots of the cloud `from`, as shepard() takes them, with their `moves` and the `affine` map
# that fits these best. `plan` numbers the points of the two clouds.
plan_knots <- function(from, to, plan, context) {
  points <- from$points
  cell <- distinct_rows(points)
  if (max(cell) > most_knots) {
    cell <- quantise(points[!duplicated(cell), , drop = FALSE], most_knots)[cell]
  }
  mass <- as.vector(rowsum(from$weights, cell))
  knots <- list(points = unname(rowsum(from$weights * points, cell)) / mass, mass = mass)
  knots$moves <- mean_moves(from, to, plan, cell)
  squares <- cost_matrix(
    list(x = knots$points, y = knots$points, p = 2), context$settings, context$call
  )
  diag(squares) <- Inf
  knots$softening <- softening(squares)
  knots$order <- ceiling(ncol(points) / 2) + 2
  # A heavy knot is no more precise than a typical row, and would pull its sparse neighbours in.
  knots$weights <- pmax(pmin(mass * nrow(points), 1), 1e-100)
  without_attenuation(knots, gaussian_map(from, to), max.col(-squares, "first"))
}

# Numbers the distinct rows as they first occur.
distinct_rows <- function(points) {
  ranked <- do.call(order, asplit(points, 2))
  sorted <- points[ranked, , drop = FALSE]
  differs <- rowSums(sorted[-1, , drop = FALSE] != sorted[-nrow(sorted), , drop = FALSE]) > 0
  label <- cumsum(c(1, differs))[order(ranked)]
  match(label, unique(label))
}

# The barycentric projection of the plan. A cell too light to be in the plan stays where it is.
mean_moves <- function(from, to, plan, cell) {
  steps <- to$points[plan$to, , drop = FALSE] - from$points[plan$from, , drop = FALSE]
  sums <- rowsum(plan$mass * cbind(1, steps), cell[plan$from])
  moves <- matrix(0, max(cell), ncol(steps))
  moves[as.integer(rownames(sums)), ] <- sums[, -1] / sums[, 1]
  moves
}

# The mean squared distance from each knot to its neighbours. The clouds have a spread of about
# 1, so the floor only tells where knots all but coincide.
softening <- function(squares) {
  count <- min(reaching_neighbours, nrow(squares) - 1)
  if (count == 0) {
    return(1)
  }
  nearest <- apply(squares, 2, function(own) mean(sort.int(own, partial = count)[seq_len(count)]))
  pmax(nearest, 1e-100)
}

# A plan between samples matches each point with one that is off by chance, so its moves regress to
# the mean, and the more so the more axes there are. The map between normal distributions does not.
# Its slope replaces the fitted one, except as far as neighbours agree on what that leaves over,
# which is then curvature and not chance.
without_attenuation <- function(knots, gaussian, nearest) {
  whitened <- whiten(knots$points, gaussian)
  fitted <- stats::lm.wfit(cbind(1, whitened), knots$moves, knots$mass)
  slope <- as.matrix(fitted$coefficients)[-1, , drop = FALSE]
  slope[is.na(slope)] <- gaussian$slope[is.na(slope)]
  shift <- colSums(knots$mass * knots$moves)
  left <- knots$moves - rep(shift, each = nrow(whitened)) - whitened %*% slope
  directions <- left / pmax(sqrt(rowSums(left^2)), 1e-10)
  agreement <- sum(knots$mass * directions * directions[nearest, , drop = FALSE])
  correction <- min(1 - agreement, 1) * (gaussian$slope - slope)
  knots$moves <- knots$moves + whitened %*% correction
  knots$affine <- utils::modifyList(gaussian, list(shift = shift, slope = slope + correction))
  knots
}

# The optimal map between normal distributions with the clouds' moments (Knott and Smith, 1984). The
# `slope` of its moves is in the whitened axes of `from`, and leaves out those with no spread.
gaussian_map <- function(from, to) {
  source <- cloud_axes(from)
  target <- cloud_axes(to)
  kept <- source$d > 1e-7 * max(source$d, target$d)
  root <- t(source$v[, kept, drop = FALSE]) * source$d[kept]
  slope <- root
  if (any(kept)) {
    target_root <- t(target$v) * target$d
    turn <- svd(tcrossprod(root, target_root))
    slope <- turn$u %*% crossprod(turn$v, target_root) - root
  }
  whitening <- t(root / source$d[kept]^2)
  # Among n points of equal weight, none has a squared radius of n. Lighter points can have any.
  reach <- sqrt(min(max(rowSums((source$centred %*% whitening)^2), 1), 1 / sum(from$weights^2)))
  list(centre = source$centre, whitening = whitening, reach = reach, slope = slope)
}

cloud_axes <- function(cloud) {
  centre <- colSums(cloud$weights * cloud$points)
  centred <- cloud$points - by_column(centre, nrow(cloud$points))
  c(list(centre = centre, centred = centred), svd(sqrt(cloud$weights) * centred, nu = 0))
}

# Beyond the `reach` of the fitted points, the radius levels off at a quarter more. A slope that was
# seen only among them would otherwise throw a far row further.
whiten <- function(points, affine) {
  whitened <- (points - by_column(affine$centre, nrow(points))) %*% affine$whitening
  radius <- pmax(sqrt(rowSums(whitened^2)) / affine$reach, 1)
  whitened * ((1 + tanh(4 * (radius - 1)) / 4) / radius)
}

affine_moves <- function(affine, points) {
  whiten(points, affine) %*% affine$slope + by_column(affine$shift, nrow(points))
}

# The `values` of the knots, smoothed to `points`: see src/transport/shepard.h.
shepard <- function(knots, values, points, context) {
  native(.Call(C_prw_shepard, knots, values, points, context$settings), context$call)$means
}
