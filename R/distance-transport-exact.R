# Exact transport between the kept rows of `data`, which is from prepare_transport().

solve_exact <- function(data, settings, call, guess = NULL) {
  started <- !is.null(guess) && matrix_bytes(data$costs) <= settings$memory
  solved <- if (is.matrix(data$costs) || started) {
    check_cost_range(data$costs, settings, call)
    cost <- cost_matrix(data$costs, settings, call)
    solve_matrix(cost, data$weights_x, data$weights_y, settings, call, guess)
  } else {
    solve_points(data, settings, call)
  }
  if (!is.matrix(data$costs) && solved$cost < 1 / largest_cost) {
    solved <- without_underflow(solved, data, settings, call)
  }
  if (length(data$rows_x) < data$n_x) solved$plan$from <- data$rows_x[solved$plan$from]
  if (length(data$rows_y) < data$n_y) solved$plan$to <- data$rows_y[solved$plan$to]
  solved
}

# Costs that underflow all tie at 0. So the plan is found again in units of its own longest move,
# until that can be held. Adds the `distance`.
without_underflow <- function(solved, data, settings, call) {
  p <- data$costs$p
  lengths_of <- function(plan) {
    moves <- t(data$x[plan$from, , drop = FALSE] - data$y[plan$to, , drop = FALSE])
    units <- column_units(moves)
    units * sqrt(colSums(divide_columns(moves, units)^2))
  }
  unit <- Inf
  repeat {
    lengths <- lengths_of(solved$plan)
    if (max(lengths) == 0) {
      return(solved)
    }
    if (ncol(data$x) == 1 || (max(lengths) / unit)^p > 1 / sqrt(largest_cost)) break
    unit <- max(lengths)
    squares <- budgeted_cost_matrix(replace(data$costs, "p", 2), settings, call)
    cost <- pmin((sqrt(squares) / unit)^p, sqrt(largest_cost))
    solved$plan <- solve_matrix(cost, data$weights_x, data$weights_y, settings, call)$plan
  }
  warn(c(
    sprintf("To the power `p` = %g, the moves are too small to be held.", p),
    "`distance` and `plan` are right, but `cost` and the potentials have lost their digits."
  ), "prw_warning_range", call)
  relative <- sum(solved$plan$mass * (lengths / max(lengths))^p)
  c(solved, distance = max(lengths) * relative^(1 / p))
}

solve_points <- function(data, settings, call) {
  costs <- data$costs
  # C checks that squares can be held, and so every lower power.
  if (costs$p > 2) check_cost_range(costs, settings, call)
  on_line <- costs$p != 2 && ncol(costs$x) == 1
  solved <- native(.Call(
    C_prw_exact_points, if (on_line) replace(costs, "p", 2) else costs, data$weights_x,
    data$weights_y, settings
  ), call)
  plan <- plan_frame(solved, seq_len(nrow(costs$x)), seq_len(nrow(costs$y)))
  if (on_line) {
    return(price_line(plan, unname(costs$x[, 1]), unname(costs$y[, 1]), costs$p))
  }
  potentials <- list(x = solved$potentials_x, y = solved$potentials_y)
  list(cost = solved$cost, plan = plan, potentials = potentials)
}

# On a line the sorted plan is optimal for every power, and the potentials follow along its steps.
price_line <- function(plan, x, y, p) {
  steps <- plan[order(x[plan$from], y[plan$to]), ]
  from <- x[steps$from]
  to <- y[steps$to]
  costs <- abs(from - to)^p
  of_x <- cumsum(c(0, abs(from[-1] - to[-length(to)])^p - costs[-length(to)]))
  u <- replace(rep(NA_real_, length(x)), steps$from, of_x)
  v <- replace(rep(NA_real_, length(y)), steps$to, costs - of_x)
  for (i in which(is.na(u))) u[i] <- min(abs(x[i] - y)^p - v, na.rm = TRUE)
  for (j in which(is.na(v))) v[j] <- min(abs(x - y[j])^p - u)
  list(cost = sum(steps$mass * costs), plan = plan, potentials = list(x = u, y = v))
}
