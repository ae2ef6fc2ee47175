printed <- function(x, ...) {
  gsub(" +", " ", paste(utils::capture.output(print(x, ...)), collapse = " "))
}

test_that("print gives the distance, its bracket and the leading variables", {
  fit <- named_fit()
  fit[c("distance", "cost", "cost_upper", "global", "converged")] <- list(2, 4, 9, FALSE, TRUE)
  expect_match(printed(fit), "\\(k = 2\\): 2 Data: 30 and 25 rows, 4 variables")
  expect_match(printed(fit), "2 to 3; the maximum is not proven global Leading variables: b \\(")
  expect_false(grepl("Not converged", printed(fit)))
  fit[c("global", "converged", "status")] <- list(TRUE, FALSE, "time limit")
  expect_match(printed(fit), "is proven global.*Not converged \\(time limit\\)")
  expect_output(expect_invisible(print(fit)))
})

test_that("summary ranks variables by their share of the cost", {
  fit <- named_fit()
  variables <- summary(fit)$variables
  shares <- sort(drop(fit$projection^2 %*% fit$axis_cost) / fit$cost, decreasing = TRUE)
  expect_equal(stats::setNames(variables$share, variables$variable), shares)
  expect_identical(variables$variable[1:2], c("b", "d"))
  expect_identical(variables$PRW2, unname(fit$projection[variables$variable, 2]))
  expect_equal(sum(summary(fit)$axes$share), 1)
  expect_match(printed(summary(fit), top = 1), "and 3 more.*complementarity.*sweeps")
  expect_false(grepl("more", printed(summary(fit), top = Inf)))
})

test_that("a cost of zero gives shares of zero", {
  x <- named_pair()$x
  fit <- prw_distance(x, x)
  expect_identical(summary(fit)$variables$share, rep(0, 4))
  expect_match(printed(fit), "do not differ")
  expect_false(grepl("NaN", printed(summary(fit))))
})

test_that("rows without mass are not counted", {
  fit <- prw_distance(c(1, NA, 3, 4), 5:6, weights_x = c(0, 1, 1, 1), na.rm = TRUE)
  expect_match(printed(fit), "2 and 2 rows, 1 variable .*V1 \\(100%\\)")
})
