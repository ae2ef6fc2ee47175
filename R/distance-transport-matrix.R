# Exact transport for a matrix of costs.

solve_matrix <- function(cost, a, b, settings, call, guess = NULL) {
  finite <- with_penalty(cost)
  loaded <- loaded_part(finite, a, b)
  weights <- c(b[loaded$y], a[loaded$x])
  solved <- native(
    .Call(C_prw_exact_matrix, loaded$costs, weights, guess[loaded$x], settings), call
  )
  plan <- plan_frame(solved, loaded$x, loaded$y)
  refuse_if_forbidden(plan, cost, call)
  potentials <- all_potentials(solved$potentials, finite, loaded, settings, call)
  list(cost = solved$cost, plan = plan, potentials = potentials)
}
