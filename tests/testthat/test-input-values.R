test_that("missing and infinite values are located", {
  x <- cbind(a = 1:3, b = c(1, NaN, 3))
  expect_error(prepare(x, x), "in row 2 of column `b`.*na.rm", class = "prw_error_missing")
  expect_error(
    prepare(1, c(NA, 1, -Inf), na.rm = TRUE), "`y` has 1 infinite value, in row 3",
    class = "prw_error_nonfinite"
  )
  expect_error(prepare(c(Inf, -Inf), 1), class = "prw_error_nonfinite")
})

test_that("a column with nothing in it is pointed out", {
  x <- data.frame(a = 1:2, X = NA)
  expect_error(prepare(x, x), "at all in column `X`", class = "prw_error_missing")
  expect_error(prepare(x, x, na.rm = TRUE), "at all in column `X`", class = "prw_error_empty")
})

test_that("finite values pass even when their sum overflows", {
  expect_identical(prepare(c(1e308, 1e308), 1)$rows_x, 1:2)
})
