row_named <- function(...) matrix(seq_along(c(...)) + 0, 1, dimnames = list(NULL, c(...)))

test_that("columns are matched by name, or by position without names", {
  expect_identical(prepare(row_named("a", "b"), row_named("b", "a"))$y, cbind(a = 2, b = 1))
  expect_identical(prepare(t(1:2), row_named("b", "a"))$variables, c("b", "a"))
  expect_null(prepare(t(1:2), row_named("", NA))$variables)
})

test_that("mismatches are listed", {
  expect_error(
    prepare(row_named("a", "b"), row_named("a", "c", "d")),
    "Only in `x`: `b`.\nOnly in `y`: `c` and `d`.",
    fixed = TRUE, class = "prw_error_columns"
  )
  expect_error(prepare(t(1:2), t(1:3)), "2 columns but `y` has 3", class = "prw_error_columns")
})

test_that("repeated and empty names pass only where the order is the same", {
  expect_identical(prepare(row_named("a", "a"), row_named("a", "a"))$y, row_named("a", "a"))
  expect_error(prepare(row_named("a", "a", "b"), row_named("b", "a", "a")), "repeats the name `a`")
  expect_error(prepare(row_named("a", "b"), row_named("a", "b", "b")), "`y` repeats")
  expect_error(prepare(row_named("a", ""), row_named("", "a")), "no name for column 2")
})

test_that("an unnamed sample is refused among named ones that disagree on order", {
  samples <- list(row_named("a", "b"), t(1:2), row_named("b", "a"))
  expect_error(prepare_sample_list(samples, call = user_call), class = "prw_error_columns")
})
