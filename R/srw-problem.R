# The samples as the SRW solver sees them, and what it computes from a plan between them.

# Keeps the rows that have weight, in coordinates that lose no digits to an offset or a unit, and
# that are no more than the number of rows. `data` is from prepare_samples().
srw_problem <- function(data, settings, call) {
  loaded <- list(x = which(data$weights_x > 0), y = which(data$weights_y > 0))
  points <- unname(rbind(take_rows(data$x, loaded$x), take_rows(data$y, loaded$y)))
  points <- points - rep(points[1, ], each = nrow(points))
  size <- max(abs(points))
  if (size > 0 && abs(log10(size)) > log10(largest_cost) / 2) {
    abort_range(call)
  }
  unit <- if (size > 0) 2^round(log2(size)) else 1
  points <- points / unit
  bytes <- 8 * as.double(min(dim(points)))^2
  if (bytes > max(settings$memory, 1e6)) {
    abort_over_budget(bytes, "The second moment of a plan", call)
  }
  span <- if (ncol(points) > nrow(points)) qr(t(points), LAPACK = TRUE)
  coordinates <- if (is.null(span)) points else t(qr.R(span))[order(span$pivot), , drop = FALSE]
  # Equal rows must stay equal, or identical samples would be a rounding error apart.
  if (!is.null(span)) {
    coordinates <- coordinates[first_equal_row(points), , drop = FALSE]
  }
  in_x <- seq_along(loaded$x)
  list(
    x = coordinates[in_x, , drop = FALSE], y = coordinates[-in_x, , drop = FALSE],
    weights_x = data$weights_x[loaded$x], weights_y = data$weights_y[loaded$y],
    rows_x = in_x, rows_y = seq_along(loaded$y), loaded = loaded, unit = unit, span = span
  )
}

first_equal_row <- function(points) {
  rows <- asplit(points, 1)
  repeated <- duplicated(rows)
  first_match <- function(row) Position(function(other) identical(other, row), rows)
  replace(seq_along(rows), repeated, vapply(rows[repeated], first_match, 1L))
}

# Omega, given by `axes` and `weights` in the problem's coordinates, for the `d` variables. If `k`
# is over the dimension of the span, the rest of the trace goes to axes along which nothing moves.
omega_in_variables <- function(problem, axes, weights, k, d) {
  if (is.null(problem$span)) {
    return(list(axes = axes, weights = weights))
  }
  spare <- seq_len(max(k - nrow(axes), 0))
  padded <- matrix(0, d, ncol(axes) + length(spare))
  padded[seq_len(nrow(axes)), seq_len(ncol(axes))] <- axes
  padded[cbind(nrow(axes) + spare, ncol(axes) + spare)] <- 1
  list(axes = qr.qy(problem$span, padded), weights = c(weights, rep(1, length(spare))))
}

axes_in_coordinates <- function(problem, axes) {
  if (is.null(problem$span)) {
    return(axes)
  }
  qr.qty(problem$span, axes)[seq_len(ncol(problem$x)), , drop = FALSE]
}

map_points <- function(problem, map) {
  list(
    x = problem$x %*% map, y = problem$y %*% map, weights_x = problem$weights_x,
    weights_y = problem$weights_y, rows_x = problem$rows_x, rows_y = problem$rows_y
  )
}

# The matrix V of a plan. Summing the moves themselves keeps it accurate when they are small.
second_moment <- function(plan, points) {
  moment <- 0
  for (arcs in index_blocks(nrow(plan), min(ncol(points$x), 256))) {
    moves <- points$x[plan$from[arcs], , drop = FALSE] - points$y[plan$to[arcs], , drop = FALSE]
    moment <- moment + crossprod(sqrt(plan$mass[arcs]) * moves)
  }
  moment
}

mix_plans <- function(plans, shares) {
  plans <- plans[shares > 0]
  column <- function(name) unlist(lapply(plans, `[[`, name))
  from <- column("from")
  to <- column("to")
  mass <- column("mass") * rep(normalise(shares[shares > 0]), vapply(plans, nrow, 1L))
  ranked <- order(from, to)
  opens <- c(TRUE, diff(from[ranked]) != 0 | diff(to[ranked]) != 0)
  list2DF(list(
    from = from[ranked][opens], to = to[ranked][opens],
    mass = as.vector(rowsum(mass[ranked], cumsum(opens), reorder = FALSE))
  ))
}
