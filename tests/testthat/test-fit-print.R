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

test_that("the print says that bounds are no confidence interval, and how close they are", {
  fit <- named_fit()
  fit[c("distance", "cost", "cost_upper", "global")] <- list(2, 4, 2.0035^2, FALSE)
  expect_match(as_printed(fit), "within 0.2% of the maximum.*not a confidence interval")
})

test_that("the print names a column or a few rows that carry the cost", {
  pair <- null_pair(40, 40)
  expect_false(grepl("carries|comes from", as_printed(prw_distance(pair$x, pair$y + 3))))
  units <- diag(c(1, 1000, 1, 1))
  expect_match(
    as_printed(prw_distance(pair$x %*% units, pair$y %*% units)), "V2 carries 100%.*`scale = TRUE`"
  )
  before <- pair$x
  after <- pair$y
  after[c(7, 30), 1] <- c(60, 70)
  expect_match(as_printed(prw_distance(before, after)), "comes from rows 7 and 30 \\(after\\)")
})

test_that("every fit and test has coefficients and a summary", {
  pair <- named_pair()
  test <- seeded_test(pair$x, pair$y)
  profile <- prw_profile(pair$x, pair$y, k = 1:2)
  srw <- srw_distance(pair$x, pair$y)
  expect_identical(coef(test), coef(test$fit))
  expect_identical(coef(profile, k = 1), profile$fits[[1]]$projection)
  expect_error(coef(profile, k = 3), class = "prw_error_k")
  for (result in list(test$fit, test, profile, srw)) {
    expect_identical(rownames(coef(result))[which.max(abs(coef(result)[, 1]))], "b")
    expect_match(as_printed(summary(result)), "share.* b ")
  }
  expect_true("Loading" %in% plot_strings(plot(test, "loadings")))
  for (result in list(ot_exact(1:2, c(5, 9), 1:2), ot_sinkhorn(1:2, c(5, 9), 1:2, eta = 0.01))) {
    expect_equal(
      unlist(summary(result)$table[1, ]), c(from = 2, to = 2, mass = 0.5, cost = 49),
      tolerance = 1e-5
    )
  }
})
