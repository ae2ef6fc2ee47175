# Transport between the kept rows of `data`, which is from prepare_transport().

solve_exact <- function(data, settings, call, guess = NULL) {
  solved <- if (is.null(data$cost) && !needs_matrix(data, settings, guess)) {
    solve_points(data, settings, call)
  } else {
    cost <- cost_matrix(data, settings, call)
    solve_matrix(cost, data$weights_x, data$weights_y, settings, call, guess)
  }
  if (is.null(data$cost) && solved$cost < 1 / largest_cost) {
    solved <- without_underflow(solved, data, settings, call)
  }
  solved$plan$from <- data$rows_x[solved$plan$from]
  solved$plan$to <- data$rows_y[solved$plan$to]
  solved
}

# Costs that underflow all tie at 0. So the plan is found again in units of its own longest move,
# until that can be held. Adds the `distance`.
without_underflow <- function(solved, data, settings, call) {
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
    if (ncol(data$x) == 1 || (max(lengths) / unit)^data$p > 1 / sqrt(largest_cost)) break
    unit <- max(lengths)
    squares <- cost_matrix(replace(data, "p", 2), settings, call)
    cost <- pmin((sqrt(squares) / unit)^data$p, sqrt(largest_cost))
    solved$plan <- solve_matrix(cost, data$weights_x, data$weights_y, settings, call)$plan
  }
  warn(c(
    sprintf("To the power `p` = %g, the moves are too small to be held.", data$p),
    "`distance` and `plan` are right, but `cost` and the potentials have lost their digits."
  ), "prw_warning_range", call)
  relative <- sum(solved$plan$mass * (lengths / max(lengths))^data$p)
  c(solved, distance = max(lengths) * relative^(1 / data$p))
}

# In many dimensions the tree of bounds skips little, and each pass would compute every cost again.
# It also knows only squared distances.
needs_matrix <- function(data, settings, guess) {
  fits <- 8 * as.double(nrow(data$x)) * nrow(data$y) <= settings$memory
  (data$p != 2 && ncol(data$x) > 1) || (fits && (ncol(data$x) > 12 || !is.null(guess)))
}

solve_points <- function(data, settings, call) {
  solved <- native(
    .Call(C_prw_exact_points, data$x, data$y, data$weights_x, data$weights_y, settings), call
  )
  plan <- plan_frame(solved, seq_len(nrow(data$x)), seq_len(nrow(data$y)))
  if (data$p != 2) {
    return(price_line(plan, unname(data$x[, 1]), unname(data$y[, 1]), data$p, call))
  }
  potentials <- list(x = solved$potentials_x, y = solved$potentials_y)
  list(cost = solved$cost, plan = plan, potentials = potentials)
}

# On a line the sorted plan is optimal for every power, and the potentials follow along its steps.
price_line <- function(plan, x, y, p, call) {
  check_power_range(max(max(x) - min(y), max(y) - min(x)), p, call)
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

solve_entropic <- function(data, settings, call) {
  cost <- cost_matrix(data, settings, call)
  loaded <- loaded_part(cost, data$weights_x, data$weights_y)
  a <- normalise(data$weights_x[loaded$x])
  b <- normalise(data$weights_y[loaded$y])
  # The bounds keep 1 / eta and the logarithms of the weights finite.
  settings$eta <- min(max(settings$eta %||% default_eta(loaded$cost, a, b), 1e-300), 1e300)
  settings$incomplete <- has_prohibitive_costs(loaded$cost, settings$eta)
  if (settings$incomplete) {
    exact <- solve_matrix(cost, data$weights_x, data$weights_y, settings, call)$plan
    exact <- list(from = match(exact$from, loaded$x), to = match(exact$to, loaded$y))
    loaded$cost <- forbid_unusable(loaded$cost, exact, settings$eta)
  }
  solved <- native(.Call(C_prw_sinkhorn, loaded$cost, pmax(c(b, a), 1e-60), settings), call)
  if (settings$incomplete) {
    solved$plan <- complete_plan(solved$plan, loaded$cost, a, b, settings, call)
    solved$cost <- sum((solved$plan * loaded$cost)[solved$plan > 0])
  }
  plan <- solved$plan
  if (any(dim(plan) != c(data$n_x, data$n_y))) {
    plan <- matrix(0, data$n_x, data$n_y)
    plan[data$rows_x[loaded$x], data$rows_y[loaded$y]] <- solved$plan
  }
  list(
    cost = solved$cost, plan = with_dimnames(plan, data$row_names_x, data$row_names_y),
    potentials = all_potentials(solved$potentials, with_penalty(cost), loaded), eta = solved$eta,
    sweeps = solved$sweeps, residual = solved$residual,
    converged = solved$residual <= settings$tolerance
  )
}

# A few far points would set the mean cost, so costs of over this many times the median are left
# out.
most_typical_cost <- 50

default_eta <- function(cost, a, b) {
  least <- min(cost)
  some <- cost[spread_over(nrow(cost), 300), spread_over(ncol(cost), 300)] - least
  limit <- least + most_typical_cost * stats::median(some[some > 0 & some < Inf])
  excess <- if (max(cost) < min(limit, Inf, na.rm = TRUE)) {
    drop(a %*% cost %*% b) - least
  } else {
    typical <- cost < min(limit, Inf, na.rm = TRUE)
    drop(a %*% replace(cost, !typical, 0) %*% b) / drop(a %*% typical %*% b) - least
  }
  if (isTRUE(excess > 0)) 0.02 * excess else 1
}

# `plan` falls a little short of the marginals `a` and `b`. The usual rounding would spread the rest
# over all pairs. Here exact transport places it, after taking back enough of the plan that it need
# not use a pair which the plan has left empty.
complete_plan <- function(plan, cost, a, b, settings, call) {
  prices <- with_penalty(replace(cost, plan == 0 & cost > max(cost[plan > 0], -Inf), Inf))
  for (share in c(0, pmin(max(1 - sum(plan), 1e-15) * 10^(1:16), 1))) {
    kept <- (1 - share) * plan
    left <- list(pmax(a - rowSums(kept), 0), pmax(b - colSums(kept), 0))
    mass <- min(vapply(left, sum, numeric(1)))
    if (mass < 1e-15) break
    moves <- solve_matrix(
      if (share < 1) prices else with_penalty(cost), left[[1]], left[[2]], settings, call
    )$plan
    pairs <- cbind(moves$from, moves$to)
    open <- share == 1 | prices[pairs] == cost[pairs]
    kept[pairs] <- kept[pairs] + mass * moves$mass * open
    if (mass * sum(moves$mass[!open]) < 1e-14) break
  }
  kept
}
