test_that("weights that balance the groups leave no difference, and a real one stays", {
  study <- function(shift = 0) {
    age <- stats::rnorm(400)
    treated <- stats::rbinom(400, 1, stats::plogis(age - 1))
    list(age = age + shift * treated, treated = treated, w = ifelse(treated == 1, 1, exp(age - 1)))
  }
  by_distance <- function(data) {
    suppressWarnings(prw_test(age ~ treated, data, weights = w, permutations = 19), "prw_warning")
  }
  by_views <- function(data) tested_only(age ~ treated, data, weights = data$w)$p_value
  expect_level(function() by_views(study()))
  expect_level(function() by_distance(study())$p.value)
  expect_gte(rejection_rate(10, function() by_views(study(1))), 0.9)
  expect_gte(rejection_rate(10, function() by_distance(study(1))$p.value), 0.9)
})

test_that("a test is thinned, with a warning, only if its weights go with the sample", {
  pair <- null_pair(40, 40, 2)
  weigh <- function(weights, ...) {
    seeded_test(pair$x, pair$y, weights_x = weights[1:40], weights_y = weights[41:80], ...)
  }
  noise <- stats::runif(80, 1, 2)
  expect_silent(weigh(noise))
  expect_warning(weigh(noise * rep(c(1, 50), each = 40)), "drew", class = "prw_warning_weights")
  expect_warning(weigh(exp(c(pair$x[, 1], -pair$y[, 1]))), class = "prw_warning_weights")
  strata <- rep(c(1, 2, 1, 2), c(37, 3, 3, 37))
  expect_silent(weigh(noise * 10^strata, strata = strata))
})

test_that("the rank test is Kruskal and Wallis's", {
  values <- c(1, 5, 5, 9, 2, 3, 5, 0, 1)
  group <- c(1, 1, 1, 1, 2, 2, 3, 3, 3)
  expect_equal(rank_p_value(values, group, rep(1, 9)), stats::kruskal.test(values, group)$p.value)
})

test_that("clusters that are larger in one group are no difference", {
  donor <- rep(1:16, rep(c(3, 25), each = 8))
  expect_level(function() {
    tested_only(. ~ g, data.frame(normal_rows(224, 3), g = donor > 8), clusters = donor)$p_value
  })
  found <- seeded_comparison(normal_rows(224, 2) ~ I(donor > 8), clusters = donor)
  expect_match(as_printed(found), "leaving out 176 rows.*approximate")
})

test_that("true propensity weights leave no difference where one group is all but absent", {
  skip_if_not_installed("MASS")
  rows <- MASS::birthwt[rep(1:189, 2), c("age", "lwt", "race", "smoke", "ptl", "ui")]
  rows$race <- factor(rows$race)
  odds <- exp(-3.5 + 4 * (rows$race == 2) + 2 * rows$smoke - (rows$lwt - 130) / 30)
  expect_level(function() {
    treated <- stats::rbinom(378, 1, odds / (1 + odds))
    suppressWarnings(
      tested_only(. ~ treated, cbind(rows, treated), weights = ifelse(treated, 1, odds))$p_value,
      "prw_warning_extreme_weights"
    )
  })
})

test_that("a group's weights are carried over to the rows of the others", {
  set.seed(1)
  values <- normal_rows(200, 5)
  group <- rep(1:2, 100)
  truth <- cbind(1, exp(values[, 3] / 2))
  expect_equal(group_weights(values, truth[cbind(1:200, group)], group), truth, tolerance = 1e-6)
})

test_that("weights that leave a group few effective rows get a warning", {
  pair <- null_pair(40, 40, 2)
  weigh <- function(heavy) {
    seeded_comparison(pair$x, pair$y, weights_x = rep(1, 40), weights_y = c(heavy, rep(1, 39)))
  }
  expect_warning(weigh(39.5), "3.9 of 40 in", class = "prw_warning_extreme_weights")
  expect_silent(weigh(3.5))
})
