# Transport between the kept rows of `data`, which is from prepare_transport().

solve_exact <- function(data, settings, call, guess = NULL) {
  if (is.null(data$cost) && !prefers_matrix(data, settings, guess)) {
    solved <- native(
      .Call(C_prw_exact_points, data$x, data$y, data$weights_x, data$weights_y, settings), call
    )
    return(list(
      cost = solved$cost, plan = plan_frame(solved, data$rows_x, data$rows_y),
      potentials = list(x = solved$potentials_x, y = solved$potentials_y)
    ))
  }
  cost <- cost_matrix(data, settings, call)
  loaded <- loaded_part(cost, data)
  weights <- c(data$weights_y[loaded$y], data$weights_x[loaded$x])
  solved <- native(.Call(C_prw_exact_matrix, loaded$cost, weights, guess[loaded$x], settings), call)
  solved[c("from", "to")] <- list(solved$to - length(loaded$y), solved$from)
  list(
    cost = solved$cost, plan = plan_frame(solved, data$rows_x[loaded$x], data$rows_y[loaded$y]),
    potentials = all_potentials(solved$potentials, cost, loaded)
  )
}

# In many dimensions the tree of bounds skips little, and each pass would compute every cost again.
prefers_matrix <- function(data, settings, guess) {
  fits <- 8 * as.double(nrow(data$x)) * nrow(data$y) <= settings$memory
  fits && (ncol(data$x) > 12 || !is.null(guess))
}

solve_entropic <- function(data, settings, call) {
  cost <- cost_matrix(data, settings, call)
  loaded <- loaded_part(cost, data)
  a <- normalise(data$weights_x[loaded$x])
  b <- normalise(data$weights_y[loaded$y])
  if (is.null(settings$eta)) {
    excess <- drop(a %*% loaded$cost %*% b) - min(loaded$cost)
    settings$eta <- if (excess > 0) 0.02 * excess else 1
  }
  # The bounds keep 1 / eta and the logarithms of the weights finite.
  settings$eta <- min(max(settings$eta, 1e-300), 1e300)
  solved <- native(.Call(C_prw_sinkhorn, loaded$cost, pmax(c(b, a), 1e-60), settings), call)
  plan <- solved$plan
  if (any(dim(plan) != c(data$n_x, data$n_y))) {
    plan <- matrix(0, data$n_x, data$n_y)
    plan[data$rows_x[loaded$x], data$rows_y[loaded$y]] <- solved$plan
  }
  list(
    cost = solved$cost, plan = with_dimnames(plan, data$row_names_x, data$row_names_y),
    potentials = all_potentials(solved$potentials, cost, loaded), eta = solved$eta,
    sweeps = solved$sweeps, residual = solved$residual,
    converged = solved$residual <= settings$tolerance
  )
}

# The rows and the columns that have weight.
loaded_part <- function(cost, data) {
  x <- which(data$weights_x > 0)
  y <- which(data$weights_y > 0)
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
