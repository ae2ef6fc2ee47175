# Awkward problems, each made from its own seed. PRW_PROPERTY_CASES sets their number.
awkward_problem <- function(seed) {
  set.seed(seed)
  pick <- function(...) c(...)[sample(...length(), 1)]
  d <- pick(1, 2, 3, 5, 12, 70)
  sizes <- replicate(2, pick(1, 2, 3, 7, 20, 45, 130))
  side <- rep(1:2, sizes)
  rows <- matrix(rt(sum(sizes) * d, pick(1.5, 30)), ncol = d) * c(1, pick(1, 3))[side]
  happens <- function() runif(1) < 0.25
  if (happens()) rows <- round(rows)
  distinct <- pick(1, min(3, nrow(rows)), nrow(rows))
  if (happens()) rows <- rows[sample(distinct, nrow(rows), TRUE), , drop = FALSE]
  if (happens()) rows[, d] <- 2 * rows[, 1]
  if (happens()) rows[, sample(d, 1)] <- 5
  if (happens()) rows <- rows * rep(10^runif(d, -5, 0), each = nrow(rows))
  if (happens()) rows[sample(nrow(rows), 1), ] <- 1e9 * rnorm(d)
  rows <- rows * 10^pick(0, 0, -100, 100, runif(1, -100, 100))
  weights <- if (happens()) 10^runif(nrow(rows), -12, 0) else rep(1, nrow(rows))
  if (happens()) weights[duplicated(side) & runif(nrow(rows)) < 0.3] <- 0
  list(
    x = rows[side == 1, , drop = FALSE], y = rows[side == 2, , drop = FALSE],
    a = weights[side == 1], b = weights[side == 2], k = sample(min(d, 4), 1),
    method = if (happens()) sample(solver_methods, 1) else "realm",
    control = prw_control(
      pick("auto", "auto", "auto", "paper"), max_iterations = 40, starts = sample(c(1, 9), 1),
      cells = if (happens()) 16
    )
  )
}

property_seeds <- seq_len(as.integer(Sys.getenv("PRW_PROPERTY_CASES", "150")))

test_that("every awkward problem gives a fit that proves its cost", {
  for (seed in property_seeds) {
    p <- awkward_problem(seed)
    info <- paste("seed", seed)
    fit <- withCallingHandlers(
      prw_distance(p$x, p$y, p$k, p$a, p$b, method = p$method, control = p$control),
      prw_warning_convergence = function(condition) invokeRestart("muffleWarning")
    )
    central <- apply(rbind(p$x, p$y), 2, median)
    scores <- lapply(p[c("x", "y")], function(rows) sweep(rows, 2, central) %*% fit$projection)
    expect_certified(fit, pair_costs(scores$x, scores$y), p$a, p$b, 1e-7, info)
    numbers <- unlist(fit[c("cost_upper", "projection", "axis_cost", "scores", "stationarity")])
    orthonormal <- max(abs(crossprod(fit$projection) - diag(p$k))) < 1e-10
    in_full <- ot_exact(p$x, p$y, p$a, p$b)
    expect_certified(in_full, pair_costs(p$x, p$y), p$a, p$b, 1e-7, info)
    ordered <- fit$cost <= min(fit$cost_upper, in_full$cost * (1 + 1e-7))
    expect_true(all(is.finite(numbers), orthonormal, ordered), info = info)
  }
})

test_that("every awkward problem gives a feasible entropic plan", {
  for (seed in property_seeds) {
    p <- awkward_problem(seed)
    eta <- max(pair_costs(p$x, p$y), 1e-250) * 10^runif(1, -25, 1)
    plan <- suppressWarnings(ot_sinkhorn(p$x, p$y, p$a, p$b, eta = eta, max_sweeps = 30))$plan
    errors <- c(rowSums(plan) - normalise(p$a), colSums(plan) - normalise(p$b), pmin(plan, 0))
    expect_true(max(abs(errors)) < 1e-12, info = paste("seed", seed))
  }
})
