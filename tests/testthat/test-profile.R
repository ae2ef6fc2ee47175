test_that("a stretch along the axes gives the sums of its largest costs", {
  corners <- as.matrix(expand.grid(rep(list(c(-1, 1)), 4)))
  stretch <- c(2, 5, 1, 3)
  profile <- prw_profile(corners, corners %*% diag(stretch))
  gains <- sort((stretch - 1)^2, decreasing = TRUE)
  expect_identical(profile$k, 1:4)
  expect_equal(profile$distance, sqrt(cumsum(gains)), tolerance = 1e-4)
  expect_equal(profile$gain, gains, tolerance = 1e-3)
  expect_true(all(profile$distance_upper >= profile$distance))
  gapped <- prw_profile(corners, corners %*% diag(stretch), k = c(3, 1, 3))
  expect_named(gapped$fits, c("1", "3"))
  expect_equal(gapped$gain, c(gains[1], mean(gains[2:3])), tolerance = 1e-3)
})

test_that("the fits themselves never decrease, even when the solver has no time", {
  pair <- null_pair(30, 25, 12)
  control <- prw_control(time_limit = 0)
  warnings <- capture_warnings(profile <- prw_profile(pair$x, pair$y, control = control))
  expect_length(warnings, 1)
  expect_identical(profile$k, 1:10)
  costs <- vapply(profile$fits, `[[`, numeric(1), "cost")
  expect_true(all(diff(costs) > 0))
  expect_equal(profile$distance, sqrt(unname(costs)))
})

test_that("the search is as good as that of single calls", {
  pair <- named_pair()
  x <- rbind(NA, pair$x)
  weights <- rep_len(0:2, 25)
  profile <- prw_profile(x, pair$y, weights_y = weights, scale = TRUE, na.rm = TRUE)
  for (k in 1:4) {
    single <- prw_distance(x, pair$y, k, weights_y = weights, scale = TRUE, na.rm = TRUE)
    expect_equal(profile$distance[k], single$distance, tolerance = 1e-3)
  }
})

test_that("a warm start keeps the old axes, and adds the direction that moves most", {
  corners <- as.matrix(expand.grid(rep(list(c(-1, 1)), 3)))
  data <- prepare(corners, corners %*% diag(c(1.1, 9, 4)))
  fit <- prw_distance(data$x, data$y, k = 1)
  start <- widen_projection(fit, data, 2)
  expect_equal(abs(sum(start[, 1] * fit$projection)), 1)
  expect_gt(abs(start[3, 2]), 0.95)
})

test_that("identical samples, and k beyond the span of the rows, work", {
  pair <- null_pair(2, 2, 8)
  expect_equal(prw_profile(pair$x, pair$x)$distance, rep(0, 8))
  profile <- prw_profile(pair$x, pair$y)
  expect_equal(profile$distance[3:8], rep(prw_distance(pair$x, pair$y, k = 8)$distance, 6))
  expect_true(all(diff(profile$distance) >= 0))
  expect_false(holds_environment(profile))
  expect_identical(profile$format_version, 1L)
})

test_that("a bad k is refused", {
  pair <- null_pair()
  for (k in list(1:5, c(1, NA), 1.5, "1", integer(), NULL)) {
    expect_error(prw_profile(pair$x, pair$y, k = k), "`k`", class = "prw_error_k")
  }
})
