# The samples as the SRW solver sees them, and what it computes from a plan between them.

# Keeps the rows that have weight, in coordinates that lose no digits to an offset or a unit, and
# that are no more than the number of rows. `data` is from prepare_samples().
srw_problem <- function(data, k, settings, call) {
  loaded <- list(x = which(data$weights_x > 0), y = which(data$weights_y > 0))
  points <- unname(rbind(take_rows(data$x, loaded$x), take_rows(data$y, loaded$y)))
  points <- points - rep(points[1, ], each = nrow(points))
  unit <- length_unit(points, call)
  points <- points / unit
  bytes <- 8 * as.double(min(dim(points)))^2
  if (bytes > max(settings$memory, 1e6)) {
    abort_over_budget(bytes, "The second moment of a plan", call)
  }
  span <- if (ncol(points) > nrow(points)) row_span(points, k, settings, call)
  # Equal rows must stay equal, or identical samples would be a rounding error apart.
  coordinates <- if (is.null(span)) points else take_equal_rows(span$coordinates, points)
  in_x <- seq_along(loaded$x)
  list(
    x = coordinates[in_x, , drop = FALSE], y = coordinates[-in_x, , drop = FALSE],
    weights_x = data$weights_x[loaded$x], weights_y = data$weights_y[loaded$y],
    rows_x = in_x, rows_y = seq_along(loaded$y), loaded = loaded, unit = unit, basis = span$basis
  )
}

# Rows of `values` whose `points` are equal all become the first of them.
take_equal_rows <- function(values, points) {
  rows <- asplit(points, 1)
  repeated <- duplicated(rows)
  first_match <- function(row) Position(function(other) identical(other, row), rows)
  values[repeated, ] <- values[vapply(rows[repeated], first_match, 1L), ]
  values
}

axes_in_variables <- function(problem, axes) {
  if (is.null(problem$basis)) axes else problem$basis %*% axes
}

axes_in_coordinates <- function(problem, axes) {
  if (is.null(problem$basis)) axes else crossprod(problem$basis, axes)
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
