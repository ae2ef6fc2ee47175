shifted_pair <- function(shift = 0.4) {
  set.seed(1)
  lapply(
    list(x = normal_rows(60, 12), y = normal_rows(50, 12) + shift), `colnames<-`, letters[1:12]
  )
}

test_that("`debias` adds an estimate, and leaves the fit as it is", {
  pair <- shifted_pair()
  plain <- prw_distance(pair$x, pair$y)
  fit <- prw_distance(pair$x, pair$y, debias = TRUE)
  kept <- setdiff(names(plain), c("call", "time"))
  expect_identical(unclass(fit)[kept], unclass(plain)[kept])
  expect_null(plain[["estimate"]])
  expect_equal(c(fit$estimate, fit$conf.int), unname(pair_estimate(pair$x, pair$y)))
  expect_lt(fit$estimate, fit$distance)
})

test_that("the print leads with the estimate, or points to it", {
  pair <- shifted_pair()
  fit <- prw_distance(pair$x, pair$y, debias = TRUE)
  lead <- paste(format(fit$estimate, digits = 3), "(95% confidence interval")
  expect_match(utils::capture.output(print(fit))[2], lead, fixed = TRUE)
  expect_match(as_printed(prw_distance(pair$x, pair$y)), "debias = TRUE", fixed = TRUE)
})

test_that("confint() and tidy() give the interval at any level", {
  pair <- shifted_pair()
  fit <- prw_distance(pair$x, pair$y, debias = TRUE)
  half <- prw_distance(pair$x, pair$y, debias = TRUE, conf.level = 0.5)
  expect_equal(c(confint(fit)), c(fit$conf.int))
  expect_equal(c(confint(fit, level = 0.5)), c(half$conf.int))
  expect_equal(colnames(confint(fit, level = 0.9)), c("5 %", "95 %"))
  expect_lt(diff(half$conf.int), diff(fit$conf.int))
  expect_error(confint(prw_distance(pair$x, pair$y)), "debias = TRUE", class = "prw_error")
  skip_if_not_installed("generics")
  for (table in list(generics::tidy(fit), generics::glance(fit))) {
    row <- unlist(table[1, c("estimate", "conf.low", "conf.high")], use.names = FALSE)
    expect_equal(row, c(fit$estimate, fit$conf.int))
  }
})

test_that("every function gives one estimate, at the given k", {
  pair <- shifted_pair()
  pair$y[, 1:3] <- 3 * pair$y[, 1:3]
  for (k in c(1, 3)) {
    expected <- prw_distance(pair$x, pair$y, k, debias = TRUE)$estimate
    expect_equal(c(prw_pairwise(pair, k = k, debias = TRUE)), expected)
    profile <- prw_profile(pair$x, pair$y, 1:3, debias = TRUE)
    expect_equal(profile$estimate[k], expected, tolerance = 0.02)
    compared <- seeded_comparison(pair, k = k, scale = FALSE)
    expect_equal(compared$estimate, expected, tolerance = 0.02, ignore_attr = TRUE)
    expect_equal(compared$fit$k, k)
    expect_equal(prw_screen(pair, k = k, scale = FALSE)$estimate, expected, tolerance = 0.02)
  }
})

test_that("a screen measures a change in correlation", {
  set.seed(1)
  joined <- sqrt(0.2) * normal_rows(400, 20) + sqrt(0.8) * stats::rnorm(400)
  found <- prw_screen(list(control = normal_rows(400, 20), joined = joined), scale = FALSE)
  truth <- sqrt((sqrt(1 + 19 * 0.8) - 1)^2 + (1 - sqrt(0.2))^2)
  expect_equal(found$estimate, truth, tolerance = 0.1)
})

test_that("a profile supports the directions that differ, and none on noise", {
  set.seed(1)
  cube <- fragmented_hypercube(250, 12, 3)
  profile <- prw_profile(cube$x, cube$y, 1:5, debias = TRUE)
  expect_identical(profile$supported, 3L)
  expect_equal(profile$estimate, sqrt(4 * c(1, 2, 3, 3, 3)), tolerance = 0.08)
  expect_equal(confint(profile), cbind(profile$conf.low, profile$conf.high), ignore_attr = TRUE)
  expect_match(as_printed(profile), "a difference in 3 directions")
  noise <- shifted_pair(0)
  flat <- prw_profile(noise$x, noise$y, 1:4, debias = TRUE)
  expect_identical(flat$supported, 0L)
  expect_equal(flat$conf.low, numeric(4))
  expect_gte(attr(plot_strings(plot(flat)), "region")[4], max(flat$conf.high))
})

test_that("a profile takes a formula", {
  pair <- shifted_pair()
  table <- data.frame(rbind(pair$x, pair$y), arm = rep(c("x", "y"), c(60, 50)))
  fields <- c("distance", "estimate", "conf.low", "conf.high", "supported")
  expect_equal(
    unclass(prw_profile(. ~ arm, table, k = 1:2, debias = TRUE))[fields],
    unclass(prw_profile(pair$x, pair$y, 1:2, debias = TRUE))[fields]
  )
})

test_that("unequal groups get a warning, and `debias` stops the small ones seeming far", {
  set.seed(1)
  groups <- lapply(c(a = 150, b = 150, c = 10, d = 10), normal_rows, 30)
  groups$b <- groups$b + 1.5 / sqrt(30)
  brief <- prw_control(starts = 1)
  expect_warning(fitted <- prw_pairwise(groups, control = brief), class = "prw_warning_sizes")
  expect_gt(as.matrix(fitted)["c", "d"], as.matrix(fitted)["a", "b"])
  estimated <- expect_silent(prw_pairwise(groups, debias = TRUE))
  expect_s3_class(estimated, "dist")
  expect_lt(as.matrix(estimated)["c", "d"], as.matrix(estimated)["a", "b"])
  expect_silent(prw_pairwise(lapply(groups, utils::head, 10), control = brief))
})

test_that("`scale` takes divisors, by name or by place", {
  pair <- shifted_pair()
  divisors <- stats::setNames(1:12 / 4, letters[1:12])
  divided <- lapply(pair, function(sample) t(t(sample) / divisors))
  expected <- prw_distance(divided$x, divided$y, debias = TRUE)
  for (scale in list(divisors, rev(divisors), unname(divisors))) {
    fit <- prw_distance(pair$x, pair$y, scale = scale, debias = TRUE)
    expect_equal(c(fit$distance, fit$estimate), c(expected$distance, expected$estimate))
  }
  expect_equal(predict(fit, pair$x), fit$scores$x, ignore_attr = TRUE)
  expect_equal(c(prw_pairwise(pair, scale = divisors, debias = TRUE)), expected$estimate)
  for (compare in list(seeded_comparison, prw_screen)) {
    found <- compare(pair, scale = divisors)
    expect_equal(found$estimate, expected$estimate, tolerance = 0.02, ignore_attr = TRUE)
  }
  wrong <- list(divisors[-1], -divisors, c(NA, divisors[-1]), c(z = 1, divisors[-1]), 0 * divisors)
  for (scale in wrong) {
    expect_error(prw_distance(pair$x, pair$y, scale = scale), "`scale`", class = "prw_error")
  }
})

test_that("a share's range is narrow where it is steady, and wide where it is luck", {
  set.seed(1)
  range_of_first <- function(rows) {
    y <- normal_rows(rows, 6) + rep(c(1, 1, 0, 0, 0, 0), each = rows)
    prw_distance(normal_rows(rows, 6), y, 1, debias = TRUE)$share_range[1, ]
  }
  steady <- range_of_first(2000)
  expect_true(steady[1] < 0.5 && steady[2] > 0.5)
  expect_lt(diff(steady), 0.2)
  expect_gt(diff(range_of_first(12)), 0.4)
})

test_that("bad requests for an estimate are refused by name", {
  pair <- shifted_pair()
  expect_error(prw_distance(pair$x, pair$y, debias = NA), "`debias`", class = "prw_error")
  expect_error(prw_profile(pair$x, pair$y, conf.level = 95), "`conf.level`", class = "prw_error")
  expect_error(prw_compare(pair, k = 0), "`k`", class = "prw_error")
  lone <- pair$y[1, , drop = FALSE]
  expect_error(prw_distance(pair$x, lone, debias = TRUE), "`y` has one", class = "prw_error")
  expect_error(prw_pairwise(list(a = pair$x, b = lone), debias = TRUE), "two rows")
  expect_warning(
    prw_distance(pair$x, pair$y, weights_x = rep(c(1, 9), 30), debias = TRUE), class = "prw_warning"
  )
})
