# The proximal step of the SRW solver. Each column of `cuts` is the second moment V of a plan, and
# the step maximises min_i <Omega, V_i> - |Omega - center|^2 / (2 step) over 0 <= Omega <= I with
# trace k. Its dual is smooth in the `shares` of the plans, and is solved by Newton's method.

proximal_step <- function(cuts, shares, center, center_cost, step, k) {
  at <- best_response(cuts, shares, center, step, k)
  for (iteration in seq_len(20)) {
    if (at$mixed_cost - min(at$costs) <= 0.02 * max(at$mixed_cost - center_cost, 1e-12)) {
      break
    }
    hessian <- step * response_curvature(cuts, at)
    direction <- minimise_on_simplex(hessian, at$costs, at$shares) - at$shares
    slope <- sum(direction * (at$costs - at$mixed_cost))
    for (fraction in 0.4^(0:15)) {
      trial <- best_response(cuts, pmax(at$shares + fraction * direction, 0), center, step, k)
      if (trial$value <= at$value + 1e-3 * fraction * slope) break
    }
    if (trial$value >= at$value) {
      break
    }
    at <- trial
  }
  at
}

# The best Omega against one mixture of the plans.
best_response <- function(cuts, shares, center, step, k) {
  moment <- matrix(cuts %*% shares, nrow(center))
  spectrum <- eigen(center + step * moment, symmetric = TRUE)
  weights <- cap_to_trace(spectrum$values, k)
  used <- weights > 0
  omega <- tcrossprod(omega_root(spectrum$vectors[, used, drop = FALSE], weights[used]))
  costs <- drop(crossprod(cuts, as.vector(omega)))
  mixed_cost <- sum(shares * costs)
  list(
    shares = shares, moment = moment, spectrum = spectrum, weights = weights, omega = omega,
    costs = costs, mixed_cost = mixed_cost,
    value = mixed_cost - sum((omega - center)^2) / (2 * step)
  )
}

omega_root <- function(axes, weights) {
  axes * rep(sqrt(weights), each = nrow(axes))
}

# The nearest numbers in [0, 1] that add up to k: all are lowered by one level, and clipped. Their
# sum is linear in that level between knots. `values` are in falling order.
cap_to_trace <- function(values, k) {
  values <- pmin(pmax(values - values[k], -1), 1)
  clipped <- function(level) pmin(pmax(outer(values, level, "-"), 0), 1)
  knots <- sort(c(values - 1, values))
  totals <- colSums(clipped(knots))
  at <- max(which(totals >= k))
  beyond <- (totals[at] - k) / (totals[at] - totals[at + 1])
  weights <- drop(clipped(knots[at] + beyond * (knots[at + 1] - knots[at])))
  replace(weights, weights < 1e-14, 0)
}

# The derivative of the plans' costs in their shares, per unit of step. In the eigenvectors' frame,
# each entry of Omega responds by a divided difference of the weights, less what holds the trace.
response_curvature <- function(cuts, at) {
  weights <- at$weights
  size <- length(weights)
  used <- which(weights > 0)
  free <- weights > 0 & weights < 1
  vectors <- at$spectrum$vectors
  turned <- crossprod(vectors[, used, drop = FALSE], matrix(cuts, size))
  turned <- aperm(array(turned, c(length(used), size, ncol(cuts))), c(2, 1, 3))
  turned <- matrix(crossprod(vectors, matrix(turned, size)), ncol = ncol(cuts))

  apart <- abs(outer(at$spectrum$values, at$spectrum$values[used], "-"))
  response <- pmin(abs(outer(weights, weights[used], "-")) / pmax(apart, 1e-300), 1)
  response[free, free[used]] <- 1
  response[-used, ] <- 2 * response[-used, ] # these entries stand for their mirror images too
  diagonal <- (which(free) - 1) * size + which(free)
  on_diagonal <- turned[diagonal, , drop = FALSE]
  turned[diagonal, ] <- on_diagonal - rep(colMeans(on_diagonal), each = length(diagonal))
  # Shares add up to 1, so what the plans have in common is no part of the curvature.
  turned <- turned - drop(turned %*% at$shares)
  crossprod(sqrt(as.vector(response)) * turned)
}

# Minimises the quadratic with this Hessian, and this gradient at `start`, over the probability
# simplex, by an active-set method.
minimise_on_simplex <- function(hessian, gradient, start) {
  gradient <- gradient - min(gradient)
  size <- max(diag(hessian), gradient)
  hessian <- hessian / size + diag(1e-10, length(start))
  linear <- gradient / size - drop(hessian %*% start)
  point <- start
  free <- point > 0
  for (iteration in seq_len(3 * length(start) + 10)) {
    slopes <- drop(hessian %*% point) + linear
    # Adding a constant changes nothing on the simplex, and makes the matrix well conditioned.
    factor <- chol(hessian[free, free, drop = FALSE] + 1)
    solved <- backsolve(factor, backsolve(factor, cbind(slopes[free], 1), transpose = TRUE))
    move <- solved[, 2] * sum(solved[, 1]) / sum(solved[, 2]) - solved[, 1]
    room <- ifelse(move < 0, -point[free] / move, Inf)
    point[free] <- pmax(point[free] + min(room, 1) * move, 0)
    if (min(room) < 1) {
      blocked <- which(free)[which.min(room)]
      point[blocked] <- 0
      free[blocked] <- FALSE
      next
    }
    slopes <- drop(hessian %*% point) + linear
    if (min(slopes) >= min(slopes[free]) - 1e-13) {
      break
    }
    free[which.min(slopes)] <- TRUE
  }
  normalise(point)
}
