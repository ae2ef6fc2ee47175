generators <- list(fragmented_hypercube, spiked_gaussian, disk_to_annulus)

test_that("generators follow the seed, and keep their shape at the smallest sizes", {
  for (generate in generators) {
    set.seed(1)
    pair <- generate(7, 5, 3)
    set.seed(1)
    expect_identical(generate(7, 5, 3), pair)
    expect_identical(lapply(pair, dim), list(x = c(7L, 5L), y = c(7L, 5L)))
    expect_identical(attr(pair, "projection"), diag(5)[, 1:3])
    expect_identical(dim(generate(1, 1, 1)$y), c(1L, 1L))
    expect_error(generate(5, 2, 3), "`k_star`", class = "prw_error_argument")
    expect_error(generate(0, 2), "`n`", class = "prw_error_argument")
  }
})

test_that("the hypercube's y is a fresh draw, pushed apart in k_star coordinates", {
  set.seed(2)
  pair <- fragmented_hypercube(2000, 3)
  expect_equal(range(abs(pair$y[, 1:2])), c(2, 3), tolerance = 0.01)
  expect_equal(range(pair$x, pair$y[, 3]), c(-1, 1), tolerance = 0.01)
  expect_lt(max(abs(stats::cor(pair$x, pair$y))), 0.1)
  expect_identical(attr(pair, "cost"), 8)
})

test_that("the spikes have the stated spread along the stated directions", {
  set.seed(3)
  pair <- spiked_gaussian(20000, 4, spike_sd = c(3, 0.5), rotate = TRUE)
  basis <- attr(pair, "projection")
  expect_equal(crossprod(basis), diag(2))
  covariance <- diag(4) + basis %*% diag(c(8, -0.75)) %*% t(basis)
  expect_equal(stats::cov(pair$y), covariance, tolerance = 0.05)
  expect_identical(attr(pair, "cost"), 4.25)
  expect_error(spiked_gaussian(5, 4, spike_sd = 1:3), class = "prw_error_argument")
  expect_error(spiked_gaussian(5, 4, spike_sd = -1), class = "prw_error_argument")
})

test_that("the annulus's cost matches its closed form, and the pairing of sorted radii", {
  set.seed(4)
  expect_equal(attr(disk_to_annulus(1, 2), "cost"), 14 / 5 + 8 / 5^1.5 * log((3 + sqrt(5)) / 2))
  for (k_star in c(1, 2, 5)) {
    pair <- disk_to_annulus(5000, 6, k_star)
    radii <- lapply(pair, function(sample) sort(sqrt(rowSums(sample[, 1:k_star, drop = FALSE]^2))))
    expect_equal(mean((radii$y - radii$x)^2), attr(pair, "cost"), tolerance = 0.02)
  }
})
