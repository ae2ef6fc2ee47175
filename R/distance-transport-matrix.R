# Exact transport for a matrix of costs.

solve_matrix <- function(cost, a, b, settings, call, guess = NULL) {
  finite <- with_penalty(cost)
  loaded <- loaded_part(finite, a, b)
  weights <- c(b[loaded$y], a[loaded$x])
  solved <- native(.Call(C_prw_exact_matrix, loaded$cost, weights, guess[loaded$x], settings), call)
  solved[c("from", "to")] <- list(solved$to - length(loaded$y), solved$from)
  plan <- plan_frame(solved, loaded$x, loaded$y)
  refuse_if_forbidden(plan, cost, call)
  list(
    cost = solved$cost, plan = plan, potentials = all_potentials(solved$potentials, finite, loaded)
  )
}

# The rows and the columns that have weight.
loaded_part <- function(cost, a, b) {
  x <- which(a > 0)
  y <- which(b > 0)
  whole <- length(x) == nrow(cost) && length(y) == ncol(cost)
  list(x = x, y = y, cost = if (whole) cost else cost[x, y, drop = FALSE])
}

# C lists the columns first. A point with no weight gets the largest potential that is feasible.
all_potentials <- function(solved, cost, loaded) {
  x <- replace(rep(NA_real_, nrow(cost)), loaded$x, solved[-seq_along(loaded$y)])
  y <- replace(rep(NA_real_, ncol(cost)), loaded$y, solved[seq_along(loaded$y)])
  for (i in which(is.na(x))) x[i] <- min(cost[i, ] - y, na.rm = TRUE)
  for (j in which(is.na(y))) y[j] <- min(cost[, j] - x)
  list(x = x, y = y)
}
