# The costs of all pairs, held as a matrix or left as samples: see prepare_transport().

cost_sizes <- function(costs) {
  if (is.matrix(costs)) dim(costs) else c(dim(costs$x)[1], dim(costs$y)[1])
}

matrix_bytes <- function(costs) {
  8 * prod(cost_sizes(costs))
}

cost_part <- function(costs, rows, columns) {
  if (is.matrix(costs)) {
    return(costs[rows, columns, drop = FALSE])
  }
  list(x = costs$x[rows, , drop = FALSE], y = costs$y[columns, , drop = FALSE], p = costs$p)
}

cost_matrix <- function(costs, settings, call) {
  if (is.matrix(costs)) costs else native(.Call(C_prw_cost_matrix, costs, settings), call)$costs
}

budgeted_cost_matrix <- function(costs, settings, call) {
  if (!is.matrix(costs) && matrix_bytes(costs) > settings$memory) {
    what <- sprintf("With `p` = %g, the matrix of costs", costs$p)
    abort_over_budget(matrix_bytes(costs), what, call)
  }
  cost_matrix(costs, settings, call)
}

# The `least` and the `most` of the costs, and the dearest one that is `needed`: the largest of each
# row's and each column's least.
cost_range <- function(costs, settings, call) {
  range <- native(.Call(C_prw_cost_range, costs, settings), call)$range
  list(least = range[1], most = range[2], needed = range[3])
}

# The rows and the columns that have weight.
loaded_part <- function(costs, a, b) {
  x <- which(a > 0)
  y <- which(b > 0)
  whole <- length(x) == length(a) && length(y) == length(b)
  list(x = x, y = y, costs = if (whole) costs else cost_part(costs, x, y))
}

# C lists the columns first. A point with no weight gets the largest potential that is feasible.
all_potentials <- function(solved, costs, loaded, settings, call) {
  sizes <- cost_sizes(costs)
  x <- rep(NA_real_, sizes[1])
  y <- rep(NA_real_, sizes[2])
  x[loaded$x] <- solved[-seq_along(loaded$y)]
  y[loaded$y] <- solved[seq_along(loaded$y)]
  between <- function(rows, columns) cost_matrix(cost_part(costs, rows, columns), settings, call)
  for (i in which(is.na(x))) x[i] <- min(between(i, loaded$y) - y[loaded$y])
  for (j in which(is.na(y))) y[j] <- min(between(TRUE, j) - x)
  list(x = x, y = y)
}

# The longest step in one column from either sample's first row brackets the largest distance. Only
# where that leaves doubt are all pairs measured.
check_cost_range <- function(costs, settings, call) {
  if (is.matrix(costs)) {
    return(invisible())
  }
  step <- max(abs(t(costs$x) - costs$y[1, ]), abs(t(costs$y) - costs$x[1, ]))
  bracket <- step * c(1, 3 * sqrt(dim(costs$x)[2]))
  if (step == 0 || all(can_hold(bracket, max(costs$p, 2)))) {
    return(invisible())
  }
  largest <- sqrt(cost_range(replace(costs, "p", 2), settings, call)$most)
  if (!can_hold(largest, 2)) {
    abort_range(call)
  }
  if (!can_hold(largest, costs$p)) {
    abort(c(
      sprintf("The largest distance, %.3g, cannot be held", largest),
      sprintf("to the power `p` = %g.", costs$p), "Change the units of the data, or lower `p`."
    ), "prw_error_range", call)
  }
}

can_hold <- function(distance, p) {
  abs(p * log10(distance)) <= log10(largest_cost)
}
