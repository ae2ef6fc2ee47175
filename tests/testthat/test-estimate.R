test_that("the cross-fitted part of a shift is the unbiased statistic of Chen and Qin", {
  set.seed(1)
  x <- normal_rows(400, 200)
  y <- normal_rows(300, 200) + 0.15
  across <- function(rows) (sum(tcrossprod(rows)) - sum(rows^2)) / (nrow(rows) * (nrow(rows) - 1))
  parts <- pair_parts(x, y, k = 1)
  expect_equal(
    parts$unit^2 * parts$crossed, across(x) + across(y) - 2 * mean(tcrossprod(x, y)),
    tolerance = 0.02
  )
})

test_that("on a line, the whole study's cost is that of the quantile functions", {
  set.seed(1)
  x <- stats::rexp(40)
  y <- stats::rnorm(25)
  weights <- stats::runif(40)
  parts <- pair_parts(x, y, weights_x = weights, k = 1)
  expect_equal(parts$unit * sqrt(parts$fitted), line_distance(x, y, weights))
})

test_that("for a shift of one column the interval is close to Welch's", {
  set.seed(1)
  x <- stats::rnorm(60)
  y <- stats::rnorm(20) + 3
  expect_equal(
    unname(pair_estimate(x, y, k = 1)[-1]), c(stats::t.test(y, x)$conf.int), tolerance = 0.05
  )
})

test_that("large samples give the closed forms, at the given k", {
  set.seed(1)
  draw <- function() normal_rows(3000, 6)
  expect_near <- function(x, y, k, truth) {
    found <- pair_estimate(x, y, k = k)
    expect_equal(found[["estimate"]], truth, tolerance = 0.06)
    expect_true(found[["conf.low"]] <= truth && truth <= found[["conf.high"]])
  }
  expect_near(draw(), draw() + 1, 2, sqrt(6))
  stretched <- draw() * rep(c(3, 2, 2, 1, 1, 1), each = 3000)
  for (k in 1:4) expect_near(draw(), stretched, k, sqrt(c(4, 5, 6, 6)[k]))
  # Six columns that correlate at 0.6 have a variance of 4 along their diagonal, and 0.4 across it.
  joined <- sqrt(0.4) * draw() + sqrt(0.6) * stats::rnorm(3000)
  expect_near(draw(), joined, 2, sqrt(1 + (1 - sqrt(0.4))^2))
  cube <- fragmented_hypercube(2000, 10, 3)
  for (k in 3:4) expect_near(cube$x, cube$y, k, sqrt(12))
})

test_that("weights stand for the population that they describe", {
  set.seed(1)
  x <- normal_rows(4000, 3)
  y <- normal_rows(4000, 3)
  # This tilt moves the mean of a normal variable by a half.
  tilted <- pair_estimate(x, y, weights_y = exp(y[, 1] / 2))
  expect_equal(tilted[["estimate"]], 0.5, tolerance = 0.1)
  ignored <- pair_estimate(x, rbind(y, 50), weights_y = c(exp(y[, 1] / 2), 0))
  expect_equal(ignored, tilted)
})

test_that("the estimate follows the units, and ignores the origin and the order of rows", {
  set.seed(1)
  x <- normal_rows(40, 7)
  y <- normal_rows(25, 7) * 2 + 0.5
  found <- pair_estimate(x, y)
  for (unit in c(1e-140, 3, 1e140)) {
    expect_equal(pair_estimate(x * unit, y * unit) / unit, found, tolerance = 1e-6)
  }
  expect_equal(pair_estimate(x + 1000, y + 1000), found, tolerance = 1e-6)
  expect_equal(pair_estimate(x[sample(40), ], y[sample(25), ]), found, tolerance = 1e-6)
  expect_equal(pair_estimate(y, x), found, tolerance = 0.05)
})

test_that("threads and R's generator play no part, and another seed a small one", {
  set.seed(1)
  x <- normal_rows(80, 20)
  y <- normal_rows(80, 20) + 0.3
  state <- .Random.seed
  found <- pair_estimate(x, y, control = prw_control(threads = 1))
  expect_identical(.Random.seed, state)
  expect_identical(pair_estimate(x, y, control = prw_control(threads = 2)), found)
  moved <- abs(pair_estimate(x, y, control = prw_control(seed = 2))[[1]] - found[[1]])
  expect_gt(moved, 0)
  expect_lt(moved, (found[[3]] - found[[2]]) / 10)
})

test_that("awkward samples give an ordered, finite interval", {
  pick <- function(...) list(...)[[sample(...length(), 1)]]
  for (seed in 1:120) {
    set.seed(seed)
    d <- pick(1, 2, 5, 60)
    samples <- replicate(2, simplify = FALSE, {
      rows <- matrix(stats::rt(pick(2, 3, 4, 30) * d, pick(1, 30)), ncol = d)
      pick(rows, round(rows), 0 * rows, rows + 5, rbind(rows, 1e30))
    })
    weights <- if (seed %% 3 == 0) 10^stats::runif(nrow(samples[[1]]), -9, 0)
    found <- pair_estimate(
      samples[[1]], samples[[2]], weights_x = weights, k = sample(min(d, 5), 1)
    )
    expect_true(all(is.finite(found)) && !is.unsorted(c(0, found[c(2, 1, 3)])), info = seed)
  }
})

test_that("the interval holds the truth, and the estimate is close where the fit is far off", {
  skip_simulation()
  set.seed(1)
  changes <- list(
    none = identity, shift = function(rows) rows + 1.5 / sqrt(40),
    spread = function(rows) cbind(2.5 * rows[, 1], rows[, -1])
  )
  for (change in names(changes)) {
    truth <- if (change == "none") 0 else 1.5
    found <- replicate(
      200, pair_estimate(normal_rows(60, 40), changes[[change]](normal_rows(40, 40)))
    )
    expect_gte(mean(found[2, ] <= truth & truth <= found[3, ]), 0.93)
    if (truth > 0) expect_equal(mean(found[1, ]), truth, tolerance = 0.1)
  }
})

test_that("within a design, the estimate is of the groups and not of the design", {
  skip_simulation()
  set.seed(1)
  expect_recovered <- function(group, nuisance, design) {
    estimates <- replicate(20, {
      values <- normal_rows(length(group), 20) + nuisance() + outer(group, c(1, 1, numeric(18)))
      do.call(prw_compare, c(values ~ group, design, scale = FALSE, permutations = 19))$estimate
    })
    expect_equal(mean(estimates), sqrt(2), tolerance = 0.1)
  }
  # The second group lies mostly on one plate of four.
  group <- rep(1:2, c(120, 30))
  plate <- c(rep(1:4, 30), rep(1:3, c(20, 5, 5)))
  expect_recovered(group, function() 5 * plate, list(strata = plate))
  age <- stats::rnorm(150) + group
  expect_recovered(group, function() 3 * age, list(adjust = ~age))
  well <- rep(1:15, each = 10)
  expect_recovered(group, function() 0.5 * normal_rows(15, 20)[well, ], list(clusters = well))
})
