test_that("labels of any type become a factor of the levels in use", {
  levels_of <- function(labels) levels(check_labels(labels, 3, "groups", user_call))
  expect_identical(levels_of(factor(c("b", "a", "b"), c("z", "b", "a"))), c("b", "a"))
  expect_identical(levels_of(c(10, 2, 2)), c("2", "10"))
  expect_identical(levels_of(data.frame(g = c(TRUE, FALSE, TRUE))), c("FALSE", "TRUE"))
  expect_identical(levels_of(as.Date("2020-01-01") + c(1, 0, 1)), c("2020-01-01", "2020-01-02"))
  skip_if_not_installed("bit64")
  ids <- c("9007199254740992", "9007199254740993")
  expect_identical(levels_of(bit64::as.integer64(ids[c(1, 2, 1)])), ids)
})

test_that("missing labels are found in every form", {
  for (labels in list(c(1, NaN, 2), c("a", NA, "b"), addNA(factor(c("a", NA, "b"))))) {
    expect_error(check_labels(labels, 3, "groups", user_call), "row 2", class = "prw_error_missing")
  }
})

test_that("groups keep the user's row numbers and their own weights", {
  values <- cbind(c(1, 2, NA, 4, 5, 6))
  groups <- c(2, 1, 1, NA, 2, 1)
  data <- prepare_groups(values, groups, c(1, 2, NA, NA, 5, 6), FALSE, TRUE, user_call)
  expect_identical(data$rows, list("1" = c(2L, 6L), "2" = c(1L, 5L)))
  expect_identical(data$weights, list("1" = c(2, 6), "2" = c(1, 5)))
  expect_identical(lapply(data$samples, drop), data$weights)
})
