test_that("rows in time order are noticed, and the advice copes", {
  series <- function() {
    data.frame(replicate(5, c(stats::arima.sim(list(ar = 0.7), 200))), half = gl(2, 100))
  }
  set.seed(1)
  expect_match(as_printed(seeded_comparison(. ~ half, series())), "add `clusters = 20` to the call")
  expect_match(as_printed(seeded_test(. ~ half, series())), "add `clusters = 20` to the call")
  advised <- seeded_comparison(. ~ half, series(), clusters = 20)
  expect_match(as_printed(advised), "Clusters: 10, by runs of about 20 rows \\(5 of group 1")
  expect_no_match(as_printed(advised), "Neighbouring")
  expect_level(function() tested_only(. ~ half, series(), clusters = 20)$p_value)
})

test_that("runs of pairs stay paired", {
  design <- list(group = rep(1:2, each = 12), blocks = rep(1:12, 2))
  expect_identical(runs_of_rows(design, 4), rep(1:6, each = 4))
  design$blocks <- rep(rep(1:2, c(8, 4)), 2)
  expect_identical(runs_of_rows(design, 4), rep(1:6, each = 4))
})

test_that("discrete columns in a table that is sorted by its strata are no series", {
  set.seed(1)
  values <- matrix(stats::rbinom(1600, 1, 0.1), 400)
  found <- seeded_comparison(values ~ rep(1:2, 200), strata = gl(2, 200), permutations = 19)
  expect_null(found$design$run_length)
})
