weigh <- function(weights) check_weights(weights, 3, "weights_x", user_call)

test_that("weights become doubles and keep their ratios", {
  expect_identical(weigh(NULL), c(1, 1, 1))
  expect_identical(weigh(c(TRUE, FALSE, TRUE)), c(1, 0, 1))
  expect_identical(weigh(table(c(1, 1, 2, 3))), c(2, 1, 1))
  expect_identical(weigh(data.frame(w = 1:3)), c(1, 2, 3))
  huge <- weigh(c(1, 1, 0.5) * 2^1023)
  expect_identical(huge / sum(huge), c(0.4, 0.4, 0.2))
})

test_that("bad weights are refused with the cause", {
  refused <- list(
    "has 2 values for 3 rows" = 1:2, "is negative for row 2" = c(1, -1, 1),
    "is missing for row 3" = c(1, 1, NA), "is infinite for row 1" = c(Inf, 1, 1),
    "is zero for every row" = c(0, 0, 0), "must be numeric" = factor(1:3),
    "must be a vector" = diag(3)
  )
  for (cause in names(refused)) {
    expect_error(weigh(refused[[cause]]), paste("`weights_x`", cause), class = "prw_error_weights")
  }
})

test_that("weights named after the rows are matched by name", {
  x <- c(to = 1, be = 2)
  counts <- table(c("to", "be", "to"))
  forms <- list(counts, c(counts), counts[names(x)], cbind(counts), data.frame(w = c(counts)))
  for (weights in forms) {
    expect_identical(prepare(x, 1, weights)$weights_x, c(2, 1))
  }
  expect_identical(prepare(x, 1, c(other = 5, names = 7))$weights_x, c(5, 7))
  expect_warning(prepare(x, 1, c(be = 5, or = 7)), "by position", class = "prw_warning_names")

  rows <- c(a = 0, b = 1, c = 5, d = 9)
  by_name <- prw_pairwise(rows, c(1, 1, 2, 2), weights = c(d = 0, c = 1, b = 1, a = 0))
  expect_equal(c(by_name), 4)
})
