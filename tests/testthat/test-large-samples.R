test_that("auctions start the simplex on its way to the same optimum", {
  for (seed in 1:4) {
    set.seed(seed)
    d <- c(3, 4, 6, 3)[seed]
    x <- matrix(stats::rt(1700 * d, c(30, 2, 30, 30)[seed]), ncol = d)
    y <- normal_rows(1520, d, sd = seq_len(d)) + 1000 * (seed == 3)
    if (seed == 4) y[1:500, ] <- round(y[1:500, ] + 20, 1)
    a <- 10^stats::runif(1700, -c(0, 1, 0, 9)[seed], 0)
    exact <- ot_exact(x, y, weights_x = a)
    expect_certified(exact, pair_costs(x, y), a, info = seed)
    expect_lt(nrow(exact$plan), 1700 + 1520)
  }
  x <- normal_rows(1600, 4)
  expect_equal(ot_exact(x, x + 1)$cost, 4)
  expect_identical(ot_exact(x, x[1600:1, ])$cost, 0)
})

test_that("a ladder of subsamples reaches the peak that ReALM does on all points", {
  skip_on_cran()
  set.seed(1)
  x <- normal_rows(7500, 8)
  y <- normal_rows(2500, 8, sd = c(3, 2.5, 2, 2, 1, 1, 1, 1))
  fit <- prw_distance(x, y, 4, control = prw_control(threads = 1))
  smoothed <- prw_distance(x, y, 4, control = prw_control(cells = Inf, start = diag(8)[, 1:4]))
  expect_true(fit$converged && fit$exact && all(fit$trace$eta == 0))
  expect_equal(fit$cost, smoothed$cost, tolerance = 5e-4)
  expect_gte(fit$cost_upper, smoothed$cost)
  expect_identical(without_call(prw_distance(x, y, 4)), without_call(fit))
  restarted <- prw_distance(x, y, 4, control = prw_control(start = smoothed$projection))
  expect_gt(restarted$cost, (1 - 1e-4) * smoothed$cost)
})

test_that("a plan that is not exact says so, and its two bounds enclose the exact cost", {
  skip_simulation()
  set.seed(1)
  x <- normal_rows(80000, 5) + 100
  y <- normal_rows(72000, 5, sd = c(3, 3, 2, 2, 1)) + 100.5
  b <- stats::rexp(72000)
  fit <- prw_distance(x, y, 4, weights_y = b)
  exact <- ot_exact(fit$scores$x, fit$scores$y, weights_y = b)
  expect_false(fit$exact)
  expect_true(fit$cost <= exact$cost && exact$cost <= fit$plan_cost)
  expect_lte(fit$plan_cost, (1 + 5e-4) * fit$cost)
  expect_match(as_printed(fit), "The plan is not exact.*plan_tolerance = 0")

  plan <- fit$plan
  moves <- fit$scores$x[plan$from, ] - fit$scores$y[plan$to, ]
  expect_equal(sum(plan$mass * moves^2), fit$plan_cost)
  expect_equal(c(rowsum(plan$mass, plan$from)), fit$weights$x, tolerance = 1e-10)
  expect_equal(c(rowsum(plan$mass, plan$to)), fit$weights$y, tolerance = 1e-10)
  expect_equal(mean(fit$potentials$x) + sum(fit$weights$y * fit$potentials$y), fit$cost)
  rows <- sample(80000, 50)
  slack <- pair_costs(fit$scores$x[rows, ], fit$scores$y) -
    outer(fit$potentials$x[rows], fit$potentials$y, "+")
  expect_gt(min(slack), -1e-10)

  asked <- prw_distance(
    fit$scores$x, fit$scores$y, 4, weights_y = b, control = prw_control(plan_tolerance = 0)
  )
  expect_true(asked$exact)
  expect_equal(c(asked$cost, asked$plan_cost), rep(exact$cost, 2))
})

test_that("the bound on a large sample is close, and above the relaxation's own value", {
  set.seed(1)
  spreads <- c(1, 1, 1.5, 1.5, 1.5, 1)
  x <- normal_rows(9000, 6, spreads)
  y <- normal_rows(8000, 6, spreads * c(2, 2, 1, 1, 1, 1))
  fit <- prw_distance(x, y)
  expect_true(fit$exact)
  expect_identical(fit$plan_cost, fit$cost)
  expect_lt(fit$cost_upper / fit$cost, 1.1)
  # The plan of the projection alone leaves the other axes unmatched, at twice their variance.
  moves <- (x[fit$plan$from, ] - y[fit$plan$to, ]) * sqrt(fit$plan$mass)
  expect_gt(sum(svd(moves)$d[1:2]^2), 4 * fit$cost)

  small <- prw_distance(x[1:500, ], y[1:450, ])
  expect_gte(small$cost_upper, srw_distance(x[1:500, ], y[1:450, ])$cost)
})

test_that("large samples of noise are searched on all points, as every subsample overfits", {
  skip_on_cran()
  set.seed(1)
  x <- normal_rows(4200, 20)
  y <- normal_rows(3800, 20)
  fit <- expect_silent(prw_distance(x, y))
  expect_gt(fit$cost, 1.05 * prw_distance(x, y, control = prw_control(starts = 8))$cost)
})
