shifted_pair <- function(n = 70, m = 55, d = 6) {
  set.seed(21)
  list(x = normal_rows(n, d), y = normal_rows(m, d, c(3, 0.2, rep(1, d - 2))) + 0.3)
}

test_that("a fit proves its own cost", {
  pair <- shifted_pair()
  a <- c(0, rexp(69))
  for (k in 1:4) {
    fit <- prw_distance(pair$x, pair$y, k, weights_x = a)
    expect_valid_fit(fit, pair$x, pair$y, a)
    expect_true(fit$converged)
    expect_equal(fit$distance^2, fit$cost)
    moves <- fit$scores$x[fit$plan$from, , drop = FALSE] - fit$scores$y[fit$plan$to, ]
    expect_equal(colSums(fit$plan$mass * moves^2), fit$axis_cost)
    expect_false(is.unsorted(-fit$axis_cost))
    expect_true(all(apply(fit$projection, 2, function(u) u[which.max(abs(u))] > 0)))
  }
})

test_that("the bounds enclose a brute-force maximum, which the cost reaches", {
  set.seed(22)
  angles <- seq(0, pi, length.out = 1500)
  for (case in 1:25) {
    x <- matrix(rt(24, 3), 12)
    y <- matrix(rt(24, 3), 12)
    on_lines <- function(rows) apply(rows %*% rbind(cos(angles), sin(angles)), 2, sort)
    best <- max(colMeans((on_lines(x) - on_lines(y))^2))
    fit <- prw_distance(x, y, k = 1)
    expect_gte(fit$cost_upper, best)
    expect_gte(fit$cost, best * (1 - 1e-4))
  }
})

test_that("no plane in three dimensions beats the fit", {
  set.seed(23)
  for (case in 1:3) {
    x <- normal_rows(9, 3)
    y <- normal_rows(14, 3)
    planes <- replicate(400, qr.Q(qr(normal_rows(3, 2))), simplify = FALSE)
    best <- max(vapply(planes, function(u) ot_exact(x %*% u, y %*% u)$cost, 0))
    expect_gte(prw_distance(x, y)$cost, best * (1 - 1e-4))
  }
})

test_that("the upper bound is the plan's eigenvalue bound or better, also when iterated", {
  set.seed(24)
  x <- normal_rows(170, 300)
  y <- normal_rows(160, 300, c(8, 5, rep(1, 298)))
  fit <- prw_distance(x, y, control = prw_control(starts = 1))
  moves <- sqrt(fit$plan$mass) * (x[fit$plan$from, ] - y[fit$plan$to, ])
  bound <- sum(svd(moves, 0, 0)$d[1:2]^2)
  expect_gte(fit$cost_upper, bound)
  expect_equal(fit$cost_upper, bound, tolerance = 1e-6)
})

test_that("the smoothed objective and its gradient match finite differences", {
  pair <- shifted_pair(12, 9, 4)
  start <- qr.Q(qr(normal_rows(4, 2)))
  objective <- function(u) plain_sinkhorn(projected_costs(pair$x, pair$y, qr.Q(qr(u))), 2)$value
  gradient <- start
  for (entry in seq_along(start)) {
    nudge <- replace(0 * start, entry, 1e-5)
    gradient[entry] <- (objective(start + nudge) - objective(start - nudge)) / 2e-5
  }
  one_step <- prw_control("paper", eta = 2, start = start, step = 0.01, max_iterations = 1)
  fit <- suppressWarnings(prw_distance(pair$x, pair$y, method = "rgas", control = one_step))
  expect_equal(fit$trace$objective[1], objective(start), tolerance = 1e-7)
  expect_equal(fit$trace$gradient_norm[1], sqrt(sum(gradient^2)), tolerance = 1e-5)
  stepped <- tcrossprod(qr.Q(qr(start + 0.01 * gradient)))
  expect_equal(tcrossprod(fit$projection), stepped, tolerance = 1e-6, ignore_attr = TRUE)

  exact <- function(u) ot_exact(pair$x %*% qr.Q(qr(u)), pair$y %*% qr.Q(qr(u)))$cost
  slopes <- vapply(seq_along(start), function(entry) {
    nudge <- replace(0 * start, entry, 1e-6)
    (exact(fit$projection + nudge) - exact(fit$projection - nudge)) / 2e-6
  }, 0)
  expect_equal(fit$stationarity[["gradient"]], sqrt(sum(slopes^2)), tolerance = 1e-6)
})

test_that("units, offsets, rotations, order and duplicates change the cost only as they should", {
  pair <- shifted_pair()
  x <- pair$x
  y <- pair$y
  cost <- function(...) prw_distance(...)$cost
  expected <- cost(x, y)
  rotation <- qr.Q(qr(normal_rows(6, 6)))
  for (unit in c(1e-100, 1e-6, 1e6, 1e100)) {
    expect_equal(cost(x * unit, y * unit) / unit^2, expected, tolerance = 1e-4)
  }
  expect_equal(cost(x + 1e8, y + 1e8), expected, tolerance = 1e-4)
  expect_equal(cost(x %*% rotation, y %*% rotation), expected, tolerance = 1e-4)
  expect_equal(cost(y, x[70:1, ]), expected, tolerance = 1e-4)
  expect_equal(cost(cbind(x, 7), cbind(y, 7)), expected, tolerance = 1e-4)
  counts <- rep_len(1:3, 70)
  expect_equal(cost(x[rep(1:70, counts), ], y), cost(x, y, weights_x = counts), tolerance = 1e-4)
})

test_that("closed forms are met", {
  pair <- shifted_pair()
  x <- pair$x
  full <- prw_distance(x, pair$y, k = 6)
  expect_equal(full$cost, ot_exact(cost = pair_costs(x, pair$y))$cost)
  expect_true(full$global)
  expect_identical(prw_distance(x, x[70:1, ])$distance, 0)
  expect_equal(prw_distance(x, sweep(x, 2, 1:6), k = 1)$cost, sum((1:6)^2))
  expect_equal(prw_distance(rbind(1:3), rbind(c(1, 5, 7)))$distance, 5)
  about_point <- sum(svd(sweep(x, 2, 1:6))$d[1:2]^2) / 70
  expect_equal(prw_distance(rbind(1:6), x)$cost, about_point)
  expect_equal(prw_distance(c(1, 5), c(2, 8))$cost, 5)
})

test_that("the hypercube's subspace is found and proven", {
  set.seed(25)
  pair <- fragmented_hypercube(500, 30)
  fit <- prw_distance(pair$x, pair$y)
  expect_gt(sum(fit$projection[1:2, ]^2), 1.97)
  expect_equal(fit$cost_upper, fit$cost, tolerance = 1e-3)
})

test_that("wide data give the answer of their coordinates in the span", {
  pair <- shifted_pair(20, 15)
  embedding <- t(qr.Q(qr(normal_rows(3000, 6))))
  fit <- prw_distance(pair$x %*% embedding, pair$y %*% embedding)
  expect_equal(fit$cost, prw_distance(pair$x, pair$y)$cost, tolerance = 1e-4)
  expect_valid_fit(fit, pair$x %*% embedding, pair$y %*% embedding)
})

test_that("the search finds a peak that smoothing hides", {
  skip_if_not_installed("MASS")
  towns <- split(MASS::Boston[names(MASS::Boston) != "chas"], MASS::Boston$chas)
  cost <- function(...) prw_distance(towns[[1]], towns[[2]], 1, control = prw_control(...))$cost
  from_leading_component <- cost(start = stats::prcomp(do.call(rbind, towns))$rotation[, 1])
  for (seed in 1:5) expect_gt(cost(seed = seed), 1.01 * from_leading_component)
})

test_that("cells and a streamed kernel agree with the dense path", {
  pair <- shifted_pair(900, 700)
  fit <- function(...) prw_distance(pair$x, pair$y, control = prw_control(...))
  dense <- fit()
  expect_identical(without_call(fit(memory = 0)), without_call(dense))
  expect_identical(without_call(fit(memory = 1e6)), without_call(dense))
  summarised <- fit(cells = 256)
  expect_equal(summarised$cost, dense$cost, tolerance = 1e-4)
  expect_valid_fit(summarised, pair$x, pair$y)
})

test_that("the multiplier is updated, unless the penalty variant is asked for", {
  pair <- shifted_pair()
  updated <- prw_distance(pair$x, pair$y)
  penalty <- prw_distance(pair$x, pair$y, control = prw_control(progress_factor = 0))
  expect_gt(updated$counts[["updates"]], 0)
  expect_equal(penalty$counts[["updates"]], 0)
  expect_equal(penalty$cost, updated$cost, tolerance = 1e-4)
})

test_that("a limit gives a checked answer with a warning", {
  pair <- shifted_pair()
  limits <- list(
    "iteration limit" = prw_control(max_iterations = 1, starts = 1, tolerance = 1e-9),
    "time limit" = prw_control(time_limit = 0)
  )
  for (status in names(limits)) {
    expect_warning(
      fit <- prw_distance(pair$x, pair$y, control = limits[[status]]), status,
      class = "prw_warning_convergence"
    )
    expect_false(fit$converged)
    expect_valid_fit(fit, pair$x, pair$y)
  }
})

test_that("scaling and dropped rows are carried into the result", {
  pair <- shifted_pair()
  divisors <- apply(rbind(pair$x, pair$y), 2, sd)
  by_hand <- lapply(pair, function(rows) sweep(rows, 2, divisors, "/"))
  fit <- prw_distance(rbind(NA, pair$x), pair$y, scale = TRUE, na.rm = TRUE)
  expect_equal(fit$cost, prw_distance(by_hand$x, by_hand$y)$cost, tolerance = 1e-4)
  expect_setequal(fit$plan$from, 2:71)
  expect_equal(fit$center, colMeans(rbind(pair$x, pair$y)))
  expect_equal(predict(fit, pair$y), fit$scores$y)
})

test_that("bad input gets a classed error from the user's call", {
  x <- diag(3)
  expect_error(prw_distance(replace(x, 2, NA), x), class = "prw_error_missing")
  expect_error(prw_distance(x, replace(x, 2, Inf)), class = "prw_error_nonfinite")
  expect_error(prw_distance(x[0, ], x), class = "prw_error_empty")
  expect_error(prw_distance(x, x[, 1:2]), class = "prw_error_columns")
  expect_error(prw_distance(1:3, 1:3, k = 2), class = "prw_error_k")
  expect_error(prw_distance(x, x, weights_y = c(1, -1, 1)), class = "prw_error_weights")
  expect_error(prw_distance(x, x, method = "newton"), "`method`", class = "prw_error_argument")
  error <- expect_error(prw_distance(x * 1e200, x), class = "prw_error_range")
  expect_identical(conditionCall(error), quote(prw_distance(x * 1e200, x)))
})

test_that("a last climb on the exact cost reaches the peak that ReALM does", {
  set.seed(1)
  pair <- fragmented_hypercube(1600, 6)
  exact <- prw_distance(pair$x, pair$y)
  smoothed <- prw_distance(pair$x, pair$y, control = prw_control(cells = Inf))
  expect_true(all(exact$trace$eta == 0) && any(smoothed$trace$eta > 0))
  expect_true(exact$converged)
  expect_equal(exact$cost, smoothed$cost, tolerance = 1e-4)
})
