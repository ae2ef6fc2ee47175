# Lowers a PRW fit's upper bound towards the squared SRW distance, from its plan and projection.
tighten_fit <- function(fit, data, settings, call) {
  if (fit$global || fit$status == "time limit") {
    return(fit)
  }
  problem <- srw_problem(data, fit$k, settings, call)
  plan <- fit$plan
  plan$from <- match(plan$from, data$rows_x[problem$loaded$x])
  plan$to <- match(plan$to, data$rows_y[problem$loaded$y])
  start <- list(plan = plan, axes = axes_in_coordinates(problem, unname(fit$projection)))
  # More digits are worth their time only while they might prove the maximum global.
  is_close <- function(lower, upper) {
    tolerance <- if (bounds_meet(fit$cost, lower)) 1e-5 else 1e-3
    bounds_meet(fit$cost, upper) || relative_gap(lower, upper) <= tolerance
  }
  solved <- solve_srw(problem, fit$k, start, is_close, 1000, settings, call)
  if (solved$status != "converged") {
    warn(c(
      sprintf("Tightening stopped early (%s).", solved$status),
      "`cost_upper` holds, but could be lower."
    ), "prw_warning_convergence", call)
  }
  fit$cost_upper <- max(fit$cost, min(fit$cost_upper, solved$bounds[2]))
  fit$global <- bounds_meet(fit$cost, fit$cost_upper)
  fit
}
