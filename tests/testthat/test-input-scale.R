divisors <- function(...) prepare(..., scale = TRUE)$scale

test_that("columns are divided by the sd of the stacked rows", {
  pair <- named_pair()
  data <- prepare(pair$x, pair$y, scale = TRUE)
  expect_equal(data$scale, apply(rbind(pair$x, pair$y), 2, stats::sd), tolerance = 1e-14)
  expect_equal(data$y, sweep(pair$y, 2, data$scale, "/"))
})

test_that("whole weights act as repeated rows, and others are relative", {
  pair <- named_pair()
  counts <- rep(0:2, 10)
  expect_equal(
    divisors(pair$x, pair$y, counts), divisors(pair$x[rep(1:30, counts), ], pair$y),
    tolerance = 1e-14
  )
  expect_equal(divisors(pair$x, pair$y, rep(1e-3, 30), rep(1e300, 25)), divisors(pair$x, pair$y))
  expect_equal(divisors(pair$x, pair$y, counts / 7), divisors(pair$x, pair$y, counts * 1e-200))
})

test_that("magnitude and offset cost no accuracy", {
  x <- c(1, 4, 9)
  y <- c(-9, 2)
  for (size in c(1e-300, 1e-100, 1e100, 1.5e307)) {
    expect_equal(divisors(x * size, y * size) / size, stats::sd(c(x, y)), tolerance = 1e-14)
  }
  expect_equal(divisors(x + 1e15, y + 1e15), stats::sd(c(x, y)), tolerance = 1e-14)
})

test_that("constant columns keep their units, whatever rows of weight zero hold", {
  expect_identical(divisors(c(1e300, 0.1, 0.1), rep(0.1, 7), c(0, 0.3, 0.7)), 1)
})

test_that("wide data are scaled across blocks", {
  x <- matrix(seq_len(1e5), 2, 1e5, byrow = TRUE)
  data <- prepare(x, -x, scale = TRUE)
  expect_equal(data$scale, seq_len(1e5) * sqrt(4 / 3))
  expect_equal(range(data$x), rep(sqrt(3 / 4), 2))
})

test_that("a shift scaled within the samples is Cohen's d, and over all rows stays below 2", {
  x <- c(1, 2, 4, 7)
  expect_equal(prw_distance(x, x + 100, scale = "within")$distance, 100 / stats::sd(x))
  expect_lt(prw_distance(x, x + 100, scale = TRUE)$distance, 2)
  y <- c(3, 9, 20)
  residual_sd <- stats::sigma(stats::lm(c(x, y) ~ rep(c("x", "y"), 4:3)))
  for (fit in list(
    prw_distance(x, y, scale = "within"), srw_distance(x, y, scale = "within"),
    prw_profile(x, y, scale = "within")$fits[[1]], seeded_test(x, y, scale = "within")$fit,
    seeded_comparison(x, y, scale = "within")
  )) {
    expect_equal(unname(fit$scale), residual_sd)
  }
  expect_equal(c(prw_pairwise(list(x, y), scale = "within")), line_distance(x, y) / residual_sd)
  expect_equal(prepare(c(1, 1), c(3, 3), scale = "within")$scale, stats::sd(c(1, 1, 3, 3)))
})

test_that("the test's statistic does not see the deviations within samples", {
  pair <- named_pair()
  outcome <- function(scale) test_outcome(seeded_test(pair$x, pair$y, scale = scale))
  expect_identical(outcome("within"), outcome(TRUE))
})

test_that("a column that is constant but for rounding is constant", {
  pair <- null_pair()
  for (size in c(1, 1e-20, 1e20)) {
    x <- cbind(pair$x, 0.3 * size)
    y <- cbind(pair$y, (0.1 + 0.2) * size)
    for (scale in list(TRUE, "within")) {
      expected <- prw_distance(pair$x, pair$y, scale = scale)$cost
      fit <- prw_distance(x, y, scale = scale)
      # Another column changes the starts, and these samples have two peaks that are 2e-4 apart.
      expect_equal(fit$cost, expected, tolerance = 1e-3)
      expect_equal(unname(fit$scale[5]), max(0.3 * size, 1))
    }
    found <- seeded_comparison(x, y)
    expect_gt(found$p.value, 0.1)
    expect_identical(found$variables$change[found$variables$variable == "V5"], "none")
  }
})
