with_column <- function(values) {
  frame <- data.frame(fine = seq_along(values))
  frame$odd <- values
  read_sample(frame)
}

test_that("columns with no single numeric reading are refused by name", {
  refused <- list(
    "a factor" = factor(c(10, 20)), "text" = c("a", "b"), "a date" = as.Date("2020-01-01") + 0:1,
    "a date" = as.POSIXct("2020-01-01", tz = "UTC") + 0:1, "complex" = c(1i, 2),
    "a unit" = as.difftime(1:2, units = "mins"), "a list" = list(1, 2), "a list" = I(list(1, 2)),
    "raw" = as.raw(1:2)
  )
  for (i in seq_along(refused)) {
    pattern <- paste("Column `odd` \\w+( type)?", names(refused)[i])
    expect_error(with_column(refused[[i]]), pattern, class = "prw_error_type")
  }
  expect_error(read_sample(as.matrix(iris)), "\"setosa\" in row 1", class = "prw_error_type")
})

test_that("text that was meant as numbers gets the matching hint", {
  expect_error(with_column(c("1,5", "2", NA)), "with decimal commas; read")
  expect_error(with_column(factor(c("1.234,5", "-0,25"))), "with decimal commas; read")
  expect_error(with_column(c("1,234.5", "12")), "with thousands separators")
  expect_error(with_column(c("1,234", "12")), "decimal commas or thousands")
  expect_error(with_column(c("1;2", "3;4")), "`sep`")
  expect_error(with_column(c("1", "n/a")), "\"n/a\" in row 2.*na.strings")
  expect_error(with_column(c("1", "2")), "as.numeric")
  expect_error(with_column(c("1", "caf\xe9")), class = "prw_error_type")
})

test_that("integer64 is converted by value, or refused when that would round", {
  skip_if_not_installed("bit64")
  values <- bit64::as.integer64(c("-3", "5000000000", NA))
  expect_identical(with_column(values)[, "odd"], c(-3, 5e9, NA))
  expect_identical(check_weights(abs(values[1:2]), 2, "w", user_call), c(3, 5e9))
  expect_error(with_column(bit64::as.integer64("9007199254740993")), class = "prw_error_type")
})
