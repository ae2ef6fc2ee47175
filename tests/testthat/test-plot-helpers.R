test_that("thinning follows mass, and does not lock on to a period in the rows", {
  even <- thin_by_mass(rep(1, 10000), 1000)
  expect_length(unique(even), 1000)
  expect_equal(tabulate(even %% 10 + 1), rep(100, 10), tolerance = 0.05)
  expect_equal(mean(thin_by_mass(rep(c(3, 1), 5000), 1000) %% 2), 0.75, tolerance = 0.05)
  expect_identical(thin_by_mass(1:3, Inf), 1:3)
})

test_that("a thinned cloud keeps its outliers", {
  cloud <- list(scores = cbind(c(1:999, 1e6), 0), weights = c(rep(1, 999), 1e-9))
  expect_identical(max(thin_cloud(cloud, 10)$scores), 1e6)
})

test_that("densities follow the weights, and have area 1 even for one point", {
  area <- function(curve, keep = TRUE) sum(curve$y[keep]) * diff(curve$x[1:2])
  curve <- weighted_density(c(1:50, 1001:1050), rep(c(9, 1), each = 50), fallback = 20)
  expect_equal(area(curve, curve$x < 500), 0.9, tolerance = 0.01)
  expect_equal(area(weighted_density(5, 1, fallback = 1)), 1, tolerance = 0.01)
})
