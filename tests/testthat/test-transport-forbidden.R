test_that("rounding puts no mass on forbidden pairs, however they are priced", {
  for (price in c(1e6, 1e12, 1e200, Inf)) {
    cost <- rbind(c(1, price, 2), c(4, 1, 6), c(price, 5, 1.5))
    solved <- ot_sinkhorn(cost = cost, eta = 1)
    expect_equal(solved$plan, plain_sinkhorn(cost, 1)$plan, tolerance = 1e-6)
    expect_equal(solved$cost, 1.360669, tolerance = 1e-6)
    expect_identical(solved$plan[cost == price], c(0, 0))
    expect_true(solved$converged)
    expect_equal(ot_exact(cost = cost, start = solved)$cost, 3.5 / 3)
  }
  for (solver in c(ot_exact, ot_sinkhorn)) {
    expect_equal(solver(cost = rbind(c(1, Inf), c(Inf, 2)))$cost, 1.5)
  }
})

test_that("pairs that no plan can use are left empty", {
  for (price in c(1e12, Inf)) {
    cost <- replace(matrix(1:25, 5), lower.tri(diag(5)), price)
    solved <- expect_silent(ot_sinkhorn(cost = cost, eta = 2))
    expect_equal(solved$plan, diag(5) / 5)
  }
})

test_that("far clusters exchange no mass by rounding", {
  x <- c(0, 1, 3, 1e7, 1e7 + 2, 1e7 + 3)
  y <- x + c(0.5, 1, -1, 1, 0.3, 2)
  halves <- vapply(list(1:3, 4:6), function(at) ot_sinkhorn(x[at], y[at], eta = 1)$cost, 0)
  expect_equal(ot_sinkhorn(x, y, eta = 1)$cost, mean(halves), tolerance = 1e-5)
})

test_that("random forbidden pairs agree with a linear program, or have no plan", {
  skip_if_not_installed("lpSolve")
  for (seed in seq_len(as.integer(Sys.getenv("PRW_PROPERTY_CASES", "150")) / 3)) {
    set.seed(seed)
    sizes <- sample(2:6, 2, TRUE)
    a <- sample(0:4, sizes[1], TRUE) + (seq_len(sizes[1]) == 1)
    b <- sample(4, sizes[2], TRUE) / 10
    cost <- matrix(stats::runif(prod(sizes), -1, 3), sizes[1])
    forbidden <- stats::runif(length(cost)) < 0.35
    expected <- linear_program_cost(replace(cost, forbidden, 1e5), a, b)
    solve <- function(solver, ...) solver(NULL, NULL, a, b, replace(cost, forbidden, Inf), ...)
    if (expected > 10) {
      expect_error(solve(ot_exact), "No plan avoids", class = "prw_error_infeasible")
      expect_error(solve(ot_sinkhorn), class = "prw_error_infeasible")
      next
    }
    expect_equal(solve(ot_exact)$cost, expected, tolerance = 1e-7)
    plan <- suppressWarnings(solve(ot_sinkhorn, max_sweeps = sample(c(2, 1e4), 1)))$plan
    errors <- c(rowSums(plan) - normalise(a), colSums(plan) - normalise(b), pmin(plan, 0))
    expect_true(max(abs(errors)) < 1e-12 && all(plan[forbidden] == 0), info = paste("seed", seed))
  }
})

test_that("weights that balance but for rounding send no crumb between far groups", {
  for (price in c(1e32, Inf)) {
    cost <- rbind(c(1, price), c(1, price), c(price, 2))
    for (solver in c(ot_exact, ot_sinkhorn)) {
      expect_equal(
        solver(NULL, NULL, c(0.1, 0.2, 0.7), c(0.3, 0.7), cost)$cost, 1.7, tolerance = 1e-6
      )
    }
  }
  set.seed(1)
  a <- c(0.3 * normalise(stats::runif(40)), 0.7 * normalise(stats::runif(30)))
  b <- c(0.3 * normalise(stats::runif(25)), 0.7)
  expect_equal(ot_exact(rep(c(0, 1e15), c(40, 30)), rep(c(1, 1e15), c(25, 1)), a, b)$cost, 0.3)
  expect_equal(ot_exact(c(0, 1e15), 0, c(1, 1e-20))$cost, 1e10, tolerance = 1e-4)
})
