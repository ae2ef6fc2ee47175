test_that("the test finds a change in spread, and names the variable", {
  pair <- null_pair(60, 50, 10)
  before <- pair$x
  after <- pair$y %*% diag(replace(rep(1, 10), 4, 3))
  set.seed(1)
  test <- prw_test(before, after, permutations = 99)
  expect_s3_class(test, c("prw_test", "htest"), exact = TRUE)
  expect_identical(test$p.value, 1 / 100)
  expect_identical(test$parameter, c(k = 2L, permutations = 99L))
  expect_identical(test$data.name, "before and after")
  expect_identical(summary(test$fit)$variables$variable[1], "V4")
  fields <- setdiff(names(test$fit), "call")
  brief <- prw_distance(before, after, control = prw_control(starts = 8))
  expect_identical(test$fit[fields], brief[fields])
  expect_lte(test$statistic, sqrt(test$fit$cost_upper))
})

test_that("the result depends on the seed, and not on threads or the order of the rows", {
  pair <- null_pair()
  test <- test_outcome(seeded_test(pair$x, pair$y, control = list(threads = 1)))
  expect_identical(test_outcome(seeded_test(pair$x, pair$y, control = list(threads = 2))), test)
  expect_identical(test_outcome(seeded_test(pair$x[14:1, ], pair$y)), test)
  other <- seeded_test(pair$x, pair$y, seed = 2)
  expect_identical(other$statistic, test$statistic)
  expect_false(identical(other$null_distribution, test$null_distribution))
})

test_that("settings of the fit do not reach the permutations", {
  pair <- null_pair()
  control <- prw_control(start = diag(4)[, 1:2], time_limit = 0)
  expect_warning(
    hurried <- seeded_test(pair$x, pair$y, control = control), class = "prw_warning_convergence"
  )
  expect_identical(test_outcome(hurried), test_outcome(seeded_test(pair$x, pair$y)))
})

test_that("degenerate samples give a p-value of 1", {
  x <- null_pair()$x
  expect_identical(seeded_test(x, x)$p.value, 1)
  expect_identical(seeded_test(1, 2)$p.value, 1)
  expect_identical(seeded_test(matrix(3, 20, 4), matrix(3, 9, 4))$p.value, 1)
  expect_identical(seeded_test(matrix(3, 20, 4), matrix(3, 9, 4), method = "split")$p.value, 1)
})

test_that("a saved test holds no environment, and no data in its calls", {
  frame <- data.frame(null_pair()$x, group = 1:2)
  formula <- local(. ~ group)
  tests <- list(
    do.call(prw_test, list(formula, frame, permutations = 9)),
    do.call(prw_test, list(frame[1:7, 1:4], frame[8:14, 1:4], permutations = 9))
  )
  for (test in tests) {
    expect_false(holds_environment(test))
    expect_lt(nchar(paste(deparse1(test$fit$call), test$data.name)), 100)
    expect_identical(test$format_version, 1L)
  }
})

test_that("a size that calls for the split test is announced before any work", {
  x <- seq_len(3000)
  advice <- tryCatch(prw_test(x, x), prw_message_large = conditionMessage)
  expect_match(advice, "999 permutations of 6,000 rows.*split")
  expect_silent(seeded_test(x, x, permutations = 9))
})

test_that("bad arguments are refused by name", {
  pair <- null_pair()
  refused <- function(pattern, ..., class = "prw_error_argument") {
    error <- expect_error(prw_test(pair$x, pair$y, ...), pattern, class = class)
    expect_identical(conditionCall(error)[[1]], quote(prw_test))
  }
  refused("`method`", method = "realm")
  refused("`permutations`", permutations = 0)
  refused("`stop_after`", stop_after = 2.5)
  refused("`train_fraction`", train_fraction = 1)
  refused("`scale`", scale = NA)
  refused("`paired`", paired = TRUE)
  refused("`k`", k = 5, class = "prw_error_k")
  refused("or neither", weights_x = 1:14, class = "prw_error_weights")
  refused("`strata` has 14 labels for 25 rows", strata = 1:14)
  refused("`strata\\[\\[2\\]\\]` has 3 labels", strata = list(1:14, 1:3))
  refused("one vector for each sample", strata = list(1:25))
  refused("nothing to shuffle", strata = 1:25)
  refused("missing for row 25", strata = c(rep(1, 24), NA), class = "prw_error_missing")
  expect_error(prw_test(pair$x), "`y` is missing", class = "prw_error_argument")
})
