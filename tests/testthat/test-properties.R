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

# Small samples with fill values: whole rows or single entries, in one sample or both.
far_problem <- function(seed) {
  set.seed(seed)
  d <- sample(2:5, 1)
  n <- sample(c(3, 8, 30), 1)
  near <- list(x = normal_rows(n, d), y = normal_rows(n, d, stats::runif(d, 0.3, 3)) + 0.5)
  far <- 10^stats::runif(1, 2, sample(c(16, 38), 1)) * sample(c(-1, 1), 1)
  rows <- seq_len(sample(2, 1))
  columns <- sample(d, sample(c(1, d), 1))
  both <- stats::runif(1) < 0.7
  if (stats::runif(1) < 0.5) near$y[rows, ] <- near$x[rows, ]
  place <- function(sample, value) `[<-`(sample, rows, columns, value)
  list(
    x = place(near$x, far), y = if (both) place(near$y, far) else near$y, k = sample(d, 1),
    both = both
  )
}

# From the differences themselves, which lose nothing to a far point that both samples have.
cost_by_differences <- function(x, y, projection) {
  moves <- x[rep(seq_len(nrow(x)), nrow(y)), ] - y[rep(seq_len(nrow(y)), each = nrow(x)), ]
  ot_exact(cost = matrix(rowSums((moves %*% projection)^2), nrow(x)))$cost
}

test_that("far points never make a bound false", {
  for (seed in property_seeds) {
    p <- far_problem(seed)
    info <- paste("seed", seed)
    d <- ncol(p$x)
    solver <- if (seed %% 4 == 0) srw_distance else prw_distance
    control <- prw_control(tighten = seed %% 4 == 1)
    fit <- tryCatch(
      suppressWarnings(solver(p$x, p$y, p$k, control = control), "prw_warning_convergence"),
      prw_error_far_rows = identity
    )
    in_full <- cost_by_differences(p$x, p$y, diag(d))
    expect_equal(ot_exact(p$x, p$y)$cost, in_full, tolerance = 1e-9, info = info)
    if (inherits(fit, "error")) {
      expect_true(p$both && grepl("rows? 1 (and 2 )?of `x`", conditionMessage(fit)), info = info)
      next
    }
    others <- c(replicate(8, qr.Q(qr(normal_rows(d, p$k))), FALSE), list(diag(d)[, seq_len(p$k)]))
    costs <- vapply(others, cost_by_differences, 0, x = p$x, y = p$y)
    own <- if (is.null(fit$projection)) fit$cost else cost_by_differences(p$x, p$y, fit$projection)
    held <- c(max(costs, own) <= fit$cost_upper * (1 + 1e-12), abs(own / fit$cost - 1) < 2e-4)
    expect_true(all(held, max(costs) <= fit$cost * 1.002), info = info)
  }
})

test_that("a fill value in both samples is refused by row, unless it cannot matter", {
  near <- rbind(c(0, 0, 0), c(0, 1, 0), c(0, 0, 1))
  filled <- function(far) {
    list(x = rbind(near, c(far, 0, 0)), y = rbind(sweep(near, 2, c(2, 1, 0), "+"), c(far, 0, 0)))
  }
  with(filled(1e20), {
    for (solver in c(prw_distance, srw_distance, prw_profile, prw_test)) {
      expect_error(solver(x, y), "row 4 of `x` and row 4 of `y`", class = "prw_error_range")
    }
    expect_error(prw_pairwise(list(a = x, b = y)), "row 4 of \"a\"", class = "prw_error_far_rows")
    expect_equal(c(ot_exact(x, y)$cost, prw_distance(x, y, 3)$cost), c(3.75, 3.75))
    expect_identical(prw_distance(x, x[4:1, ])$cost_upper, 0)
  })
  costs <- vapply(10^seq(6, 11, 0.1), function(far) with(filled(far), prw_distance(x, y)$cost), 0)
  expect_equal(range(costs), c(3.75, 3.75), tolerance = 1e-4)
  pair <- lapply(named_pair(30, 30), function(sample) replace(sample, 1, 1e20))
  expect_identical(named_variables(seeded_comparison(pair))$variable, c("b", "d"))
})
