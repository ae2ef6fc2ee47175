test_that("flags are TRUE or FALSE", {
  expect_identical(check_flag(c(a = TRUE), "f", user_call), TRUE)
  for (bad in list(NA, 1, "TRUE", NULL, c(TRUE, TRUE))) {
    expect_error(check_flag(bad, "f", user_call), "`f` must be", class = "prw_error_argument")
  }
})

test_that("choices take the default, a name or a unique prefix", {
  choose <- function(value) check_choice(value, c("realm", "rbcd"), "method", user_call)
  expect_identical(choose(c("realm", "rbcd")), "realm")
  expect_identical(choose("rb"), "rbcd")
  for (bad in list("r", "", NA_character_, 1, NULL, c("rbcd", "realm"))) {
    expect_error(choose(bad), "\"realm\" or \"rbcd\"", class = "prw_error_argument")
  }
})

test_that("numbers respect open, closed and infinite ends", {
  number <- function(value, ...) check_number(value, "eta", user_call, ...)
  expect_identical(number(1L, min = 0, max = 1, open = "min"), 1)
  expect_identical(number(Inf, min = 0, infinite = TRUE), Inf)
  expect_null(number(NULL, null = TRUE))
  expect_error(number(0, min = 0, open = "min"), "above 0, not 0")
  expect_error(number(1, max = 1, open = "max"), "below 1, not 1")
  for (bad in list(Inf, NaN, NULL, "1", 1:2, TRUE, factor(1), sum)) {
    expect_error(number(bad), class = "prw_error_argument")
  }
})

test_that("counts and k are whole numbers in range", {
  expect_identical(check_count(3, "n", user_call), 3L)
  expect_identical(check_count(1e10, "n", user_call, max = Inf), 1e10)
  expect_null(check_count(NULL, "n", user_call, null = TRUE))
  expect_identical(check_k(4, 4, user_call), 4L)
  for (bad in list(0, 1.5, NA, Inf, 1e10, "2", 1:2, NULL)) {
    expect_error(check_count(bad, "n", user_call), class = "prw_error_argument")
    expect_error(check_k(bad, 4, user_call), "columns \\(4\\)", class = "prw_error_k")
  }
})

test_that("stray arguments are named without being evaluated", {
  strict <- function(...) check_dots_empty(..., call = user_call)
  expect_null(strict())
  expect_error(strict(sclae = stop("no"), 2), "`sclae` and 1 without", class = "prw_error_argument")
})
