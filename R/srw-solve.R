# A proximal bundle method for the maximum over Omega of the exact transport cost. Each exact plan
# gives a lower bound, and a linear cut. The step's mixture of those plans gives an upper bound.
# Omega is sought within a `basis` that grows by the leading eigenvectors of that mixture, so that
# few eigenproblems have the full size.

# `problem` is from srw_problem(). `start` has a `plan`, and can have orthonormal `axes` to try
# first. `is_close(lower, upper)` says when to stop, given costs in the data's units.
# `settings` is from run_settings(), with a `deadline` on clock().
solve_srw <- function(problem, k, start, is_close, max_iterations, settings, call) {
  k <- min(k, ncol(problem$x))
  state <- first_bundle(problem, k, start)
  trial <- list(axes = diag(1, ncol(state$basis), k), weights = rep(1, k))
  history <- list()
  for (iteration in seq_len(max_iterations)) {
    state <- add_cut(state, trial, settings, call)
    limit <- limit_reached(iteration, max_iterations, settings$deadline)
    state <- take_step(state, k)
    if (!is.null(limit) || is_worth_checking(state, problem, is_close)) {
      state <- check_upper(state, problem, k)
    }
    bounds <- c(min(state$lower$cost, state$upper$cost), state$upper$cost) * problem$unit^2
    history[[iteration]] <- bounds
    if (settings$verbose) {
      message(sprintf("SRW step %d: cost from %.8g to %.8g", iteration, bounds[1], bounds[2]))
    }
    status <- if (is_close(bounds[1], bounds[2])) "converged" else limit
    if (!is.null(status)) {
      break
    }
    if (!is.null(state$wanted)) {
      state <- take_step(widen_basis(state, problem), k)
    }
    trial <- state$trial
  }
  list(
    bounds = bounds, axes = state$lower$axes, weights = state$lower$weights,
    plan = state$upper$plan, status = status, history = do.call(rbind, history)
  )
}

limit_reached <- function(iteration, max_iterations, deadline) {
  if (clock() >= deadline) "time limit" else if (iteration == max_iterations) "iteration limit"
}

clock <- function() {
  proc.time()[["elapsed"]]
}

first_bundle <- function(problem, k, start) {
  state <- list(
    plans = list(start$plan), shares = 1, idle = 0, basis = matrix(0, ncol(problem$x), 0),
    center = matrix(0, 0, 0), center_cost = -Inf, step = 1,
    lower = list(cost = -Inf), upper = list(cost = Inf)
  )
  state <- check_upper(state, problem, k)
  # Cuts are kept relative to this, so that the step has no unit.
  state$cost_unit <- max(state$upper$cost, 1e-300)
  state$wanted <- cbind(start$axes, state$wanted)
  widen_basis(state, problem)
}

# Solves exact transport under the trial Omega, and moves the center there if that paid.
add_cut <- function(state, trial, settings, call) {
  root <- omega_root(trial$axes, trial$weights)
  solved <- solve_exact(map_points(state$points, root), settings, call)
  if (solved$cost > state$lower$cost) {
    state$lower <- list(
      cost = solved$cost, axes = state$basis %*% trial$axes, weights = trial$weights
    )
  }
  state <- trim_bundle(state)
  state$plans <- c(state$plans, list(solved$plan))
  state$cuts <- cbind(state$cuts, cut_of(solved$plan, state))
  state$shares <- c(state$shares, 0)
  state$idle <- c(state$idle, 0)

  cost <- solved$cost / state$cost_unit
  gain <- cost - state$center_cost
  promise <- trial$promised - state$center_cost
  is_first <- is.null(trial$promised)
  if (!is_first) {
    factor <- step_factor(gain, promise, state$hoped - state$center_cost)
    state$step <- min(max(state$step * factor, 1e-3), 1e8)
  }
  if (is_first || gain > 0.05 * promise) {
    state$center <- tcrossprod(root)
    state$center_cost <- cost
  }
  state
}

# A short step suits the lower bound, and a long one the upper. So the step grows when the cuts
# foretold the gain, and also when their promise is a small part of the gap.
step_factor <- function(gain, promise, gap) {
  if (gain > 0.5 * promise || promise < 0.05 * gap) {
    return(2)
  }
  if (gain < -promise && promise > 0.2 * gap) 0.7 else 1
}

cut_of <- function(plan, state) {
  as.vector(second_moment(plan, state$points)) / state$cost_unit
}

# Drops plans that have long had no share, and merges the least of the rest if they are too many.
trim_bundle <- function(state, most = 80) {
  kept <- state$idle <= 5
  if (sum(kept) >= most) {
    least <- order(state$shares, decreasing = TRUE)[-seq_len(0.75 * most)]
    merged <- replace(0 * state$shares, least, state$shares[least])
    kept[least[-1]] <- FALSE
    if (any(merged > 0)) {
      state$plans[[least[1]]] <- mix_plans(state$plans, merged)
      state$cuts[, least[1]] <- state$cuts %*% normalise(merged)
      state$shares[least[1]] <- sum(merged)
    }
  }
  for (field in c("plans", "shares", "idle")) state[[field]] <- state[[field]][kept]
  state$cuts <- state$cuts[, kept, drop = FALSE]
  state
}

take_step <- function(state, k) {
  at <- proximal_step(state$cuts, state$shares, state$center, state$center_cost, state$step, k)
  used <- at$weights > 0
  state$shares <- at$shares
  state$idle <- ifelse(at$shares > 0, 0, state$idle + 1)
  # The mixture's bound within the basis is cheap, and its true bound is no lower.
  state$hoped <- sum(eigen(at$moment, symmetric = TRUE, only.values = TRUE)$values[seq_len(k)])
  state$trial <- list(
    axes = at$spectrum$vectors[, used, drop = FALSE], weights = at$weights[used],
    promised = min(at$costs)
  )
  state
}

is_worth_checking <- function(state, problem, is_close) {
  hoped <- state$hoped * state$cost_unit
  lower <- state$lower$cost
  hoped - lower <= 0.5 * (state$upper$cost - lower) ||
    is_close(lower * problem$unit^2, hoped * problem$unit^2)
}

check_upper <- function(state, problem, k) {
  plan <- mix_plans(state$plans, state$shares)
  spectrum <- eigen(second_moment(plan, problem), symmetric = TRUE)
  cost <- max(sum(spectrum$values[seq_len(k)]), 0)
  if (cost < state$upper$cost) {
    state$upper <- list(cost = cost, plan = plan)
  }
  count <- max(k, length(state$trial$weights)) + 8
  state$wanted <- spectrum$vectors[, seq_len(min(count, ncol(problem$x))), drop = FALSE]
  state
}

# qr() moves dependent columns to the end, so the old basis stays in front, up to signs.
widen_basis <- function(state, problem) {
  decomposition <- qr(cbind(state$basis, state$wanted), tol = 1e-5)
  state$wanted <- NULL
  if (decomposition$rank == ncol(state$basis)) {
    return(state)
  }
  basis <- qr.qy(decomposition, diag(1, ncol(problem$x), decomposition$rank))
  turn <- crossprod(basis, state$basis)
  state$center <- turn %*% tcrossprod(state$center, turn)
  state$basis <- basis
  state$points <- map_points(problem, basis)
  state$cuts <- do.call(cbind, lapply(state$plans, cut_of, state))
  state
}
