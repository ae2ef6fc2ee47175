test_that("the fitted rows project onto their scores", {
  pair <- named_pair()
  for (scale in c(FALSE, TRUE)) {
    fit <- prw_distance(pair$x + 100, pair$y + 100, scale = scale)
    expect_equal(predict(fit, pair$y + 100), fit$scores$y)
    expect_identical(predict(fit), fit$scores)
  }
})

test_that("columns are found by name, and others of any type are ignored", {
  fit <- named_fit()
  x <- named_pair()$x
  frame <- data.frame(label = "text", x[, 4:1], day = as.Date("2020-01-01"))
  expect_equal(predict(fit, frame), fit$scores$x)
  expect_equal(predict(fit, cbind(extra = Inf, x[, 4:1])), fit$scores$x)
  expect_equal(predict(fit, unname(x)), fit$scores$x)
  expect_identical(dim(predict(fit, frame[0, ])), c(0L, 2L))
  expect_error(predict(fit, x[, 1:2]), "lacks the columns `c` and `d`", class = "prw_error_columns")
  expect_error(predict(fit, cbind(x, a = 1)), "repeats the name `a`", class = "prw_error_columns")
  expect_error(predict(fit, unname(x[, 1:3])), "the fit has 4", class = "prw_error_columns")
  expect_error(predict(fit, new_data = x), "`new_data`", class = "prw_error_argument")
})

test_that("a vector is one row, or one column for a fit of one variable", {
  fit <- named_fit()
  expect_equal(predict(fit, rev(named_pair()$x[3, ])), fit$scores$x[3, , drop = FALSE])
  expect_identical(dim(predict(prw_distance(1:3, 4:6), 1:5)), c(5L, 1L))
})

test_that("missing values give NA, and infinite ones an error", {
  fit <- named_fit()
  rows <- rbind(whole = c(1, 2, 3, 4), holed = c(1, NaN, 3, 4))
  expect_identical(rowSums(is.na(predict(fit, rows))), c(whole = 0, holed = 2))
  expect_error(predict(fit, rows / 0), class = "prw_error_nonfinite")
})
