test_that("tied eigenvalues are solved with either algebra", {
  for (blas in c(TRUE, FALSE)) {
    withr::local_options(prw.blas = blas)
    expect_equal(prw_distance(diag(207), matrix(1 / 207, 1, 207))$cost, 2 / 207)
  }
})

test_that("samples that are equal to rounding are at distance 0", {
  x <- as.matrix(iris[1:4])
  y <- x * 0.1 * 10
  expect_false(identical(x, y))
  expect_identical(c(prw_distance(x, y)$distance, srw_distance(x, y)$distance), c(0, 0))
  expect_lt(prw_distance(x, y[150:1, ])$distance, 1e-14)
})

test_that("one far point does not set the default eta", {
  line <- stats::qnorm(stats::ppoints(100))
  expect_equal(ot_sinkhorn(c(line, 1000), c(line + 1, 1000))$cost, 100 / 101, tolerance = 0.05)
})

test_that("costs that underflow give the right distance, with a warning", {
  line <- 1:50 / 50
  for (x in list(line, cbind(line, 1))) {
    expect_warning(
      solved <- ot_exact(x, x + 0.01 / sqrt(NCOL(x)), p = 170), class = "prw_warning_range"
    )
    expect_equal(solved$distance, 0.01)
  }
})

test_that("more groups than the limit are refused", {
  refused <- function(code) expect_error(code, "the limit is", class = "prw_error_limit")
  # Without the refusal, these would run out of time or memory.
  withr::defer(setTimeLimit())
  setTimeLimit(elapsed = 20)
  refused(prw_pairwise(normal_rows(20002, 2), rep(1:10001, 2)))
  refused(prw_compare(normal_rows(20000, 2) ~ rep(1:10000, 2)))
})
