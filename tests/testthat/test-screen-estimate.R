distance_parts <- function(values, group, ..., nominal = FALSE) {
  design <- plain_design(group, ...)
  design$strata <- design$cells %||% design$strata
  context <- list(settings = run_settings(prw_control(), user_call), call = user_call)
  summed_distance(values, NULL, design, rep(1, ncol(values)), rep(nominal, ncol(values)), context)
}

squared_distance <- function(...) {
  parts <- distance_parts(...)
  parts$unit^2 * parts$square
}

test_that("the means' part is the unbiased statistic of Chen and Qin", {
  set.seed(1)
  x <- normal_rows(9, 5)
  y <- 3 * normal_rows(4, 5) + 1
  across <- function(rows) (sum(tcrossprod(rows)) - sum(rows^2)) / (nrow(rows) * (nrow(rows) - 1))
  expect_equal(
    squared_distance(rbind(x, y), rep(1:2, c(9, 4)), nominal = TRUE),
    across(x) + across(y) - 2 * mean(tcrossprod(x, y))
  )
})

test_that("the square has no bias, whatever the size and the design", {
  skip_simulation()
  set.seed(1)
  mean_square <- function(draw) mean(replicate(150, do.call(squared_distance, draw())))
  changed <- function(group, noise = normal_rows(length(group), 20)) {
    noise[, 1] <- noise[, 1] * group
    noise + outer(group == 2, c(0, 1, 1, numeric(17)))
  }
  for (rows in c(10, 200)) {
    group <- rep(1:2, c(200, rows))
    expect_equal(mean_square(function() list(changed(group), group)), 3, tolerance = 0.1)
  }
  # The group lies on one plate of four, and then in one well.
  group <- rep(1:2, c(80, 20))
  plate <- c(rep(1:4, 20), rep(1L, 20))
  on_plates <- function() list(changed(group) + 5 * plate, group, cells = plate)
  expect_equal(mean_square(on_plates), 3, tolerance = 0.1)
  well <- rep(1:5, each = 20)
  in_wells <- function() {
    list(changed(group) + 0.3 * normal_rows(5, 20)[well, ], group, clusters = well, nominal = TRUE)
  }
  expect_equal(mean_square(in_wells), 2, tolerance = 0.15)
})

test_that("the interval covers the distance, and for one column is close to Welch's", {
  set.seed(1)
  group <- rep(1:2, c(60, 20))
  limits <- function(values) {
    summed_intervals(c(distance_parts(values, group), p.value = 0, least_p = 0), 0.95)
  }
  values <- stats::rnorm(80) + 3 * group
  expected <- -rev(stats::t.test(values ~ group)$conf.int)
  expect_equal(unlist(limits(cbind(values))[-1], use.names = FALSE), expected, tolerance = 0.03)
  expect_equal(limits(cbind(values) * 1e200), limits(cbind(values)) * 1e200)
  skip_simulation()
  covered <- replicate(200, {
    own <- limits(normal_rows(80, 30) + outer(group, c(1, numeric(29))))
    own$conf.low <= 1 && own$conf.high >= 1
  })
  expect_gt(mean(covered), 0.9)
})
