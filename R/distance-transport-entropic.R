# Entropic transport between the kept rows of `data`, which is from prepare_transport().

# Without `settings$dense` there is no plan, and the result holds the `samples` that give its rows.
solve_entropic <- function(data, settings, call) {
  costs <- data$costs
  check_cost_range(costs, settings, call)
  if (settings$dense && !suits_kernel(costs)) costs <- cost_matrix(costs, settings, call)
  loaded <- loaded_part(costs, data$weights_x, data$weights_y)
  a <- normalise(data$weights_x[loaded$x])
  b <- normalise(data$weights_y[loaded$y])
  range <- cost_range(loaded$costs, settings, call)
  eta <- settings$eta %||% default_eta(loaded$costs, a, b, range$least, settings, call)
  # The bounds keep 1 / eta and the logarithms of the weights finite.
  settings$eta <- min(max(eta, 1e-300), 1e300)
  settings$incomplete <- settings$dense && has_prohibitive_costs(range, settings$eta)
  if (settings$incomplete || (settings$dense && outgrows_kernel(range, settings))) {
    costs <- cost_matrix(costs, settings, call)
    loaded <- loaded_part(costs, data$weights_x, data$weights_y)
  }
  solved <- if (settings$incomplete) {
    sinkhorn_around_forbidden(costs, loaded, data, settings, call)
  } else {
    run_sinkhorn(loaded$costs, a, b, settings, call)
  }
  finite <- if (is.matrix(costs)) with_penalty(costs) else costs
  c(
    list(
      cost = solved$cost, plan = if (settings$dense) on_user_pairs(solved$plan, loaded, data),
      potentials = all_potentials(solved$potentials, finite, loaded, settings, call),
      eta = solved$eta, sweeps = solved$sweeps, residual = solved$residual,
      converged = solved$residual <= settings$tolerance
    ),
    if (!settings$dense) list(samples = plan_samples(data))
  )
}

# The solver's own kernel computes squared distances afresh at each eta. With many columns it is
# quicker to hold them.
suits_kernel <- function(costs) {
  !is.matrix(costs) && costs$p == 2 && ncol(costs$x) <= 64
}

# That kernel rounds every entry at the size of the largest cost, where a matrix rounds each at its
# own.
outgrows_kernel <- function(range, settings) {
  .Machine$double.eps * range$most / settings$eta > settings$tolerance / 100
}

run_sinkhorn <- function(costs, a, b, settings, call) {
  native(.Call(C_prw_sinkhorn, costs, pmax(c(b, a), 1e-60), settings), call)
}

sinkhorn_around_forbidden <- function(cost, loaded, data, settings, call) {
  a <- normalise(data$weights_x[loaded$x])
  b <- normalise(data$weights_y[loaded$y])
  exact <- solve_matrix(cost, data$weights_x, data$weights_y, settings, call)$plan
  exact <- list(from = match(exact$from, loaded$x), to = match(exact$to, loaded$y))
  usable <- forbid_unusable(loaded$costs, exact, settings$eta)
  solved <- run_sinkhorn(usable, a, b, settings, call)
  solved$plan <- complete_plan(solved$plan, usable, a, b, settings, call)
  solved$cost <- sum((solved$plan * usable)[solved$plan > 0])
  solved
}

on_user_pairs <- function(plan, loaded, data) {
  if (any(dim(plan) != c(data$n_x, data$n_y))) {
    whole <- matrix(0, data$n_x, data$n_y)
    whole[data$rows_x[loaded$x], data$rows_y[loaded$y]] <- plan
    plan <- whole
  }
  with_dimnames(plan, data$row_names_x, data$row_names_y)
}

# The samples and their shares of the weight, on the user's rows.
plan_samples <- function(data) {
  shares <- list(x = normalise(data$weights_x), y = normalise(data$weights_y))
  c(on_user_rows(data$costs, data), weights = list(on_user_rows(shares, data, dropped = 0)))
}

# Rows of a plan that is not held, with their `cost`, from the `samples` and the potentials.
entropic_rows <- function(transport, rows, settings, call) {
  weights <- transport$samples$weights
  costs <- cost_part(c(transport$samples[c("x", "y")], p = 2), rows, TRUE)
  cost <- cost_matrix(costs, settings, call)
  slack <- outer(transport$potentials$x[rows], transport$potentials$y, "+") - cost
  product <- outer(weights$x[rows], weights$y)
  mass <- product * exp(slack / transport$eta)
  mass[product == 0] <- 0
  list(mass = mass, cost = cost)
}

# A few far points would set the mean cost, so costs of over this many times the median are left
# out.
most_typical_cost <- 50

default_eta <- function(costs, a, b, least, settings, call) {
  probed <- cost_part(costs, spread_over(length(a), 300), spread_over(length(b), 300))
  some <- cost_matrix(probed, settings, call) - least
  limit <- least + most_typical_cost * stats::median(some[some > 0 & some < Inf])
  limit <- min(limit, Inf, na.rm = TRUE)
  excess <- native(.Call(C_prw_mean_cost, costs, c(b, a), limit, settings), call)$mean - least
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
