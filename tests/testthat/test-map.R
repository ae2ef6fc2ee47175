moved <- function(fit, rows, ...) predict(fit, rows, type = "moved", ...)

# The share of the true change's mean square that a map leaves.
share_left <- function(fit, rows, change) {
  sum((moved(fit, rows) - change(rows))^2) / sum((rows - change(rows))^2)
}

# One draw's error varies several-fold, so these are means over a few.
errors_by_size <- function(draw, change, k, sizes = c(60, 900)) {
  vapply(sizes, function(n) {
    mean(replicate(4, share_left(prw_distance(draw(n), change(draw(n)), k), draw(500), change)))
  }, numeric(1))
}

split_cube <- function(rows) rows + 2 * sign(rows) * (col(rows) <= 2)
cube_rows <- function(n, d = 6) matrix(stats::runif(n * d, -1, 1), n)

test_that("between normal distributions the map is the closed form's, with k = ncol(x) too", {
  set.seed(1)
  root <- function(m) with(eigen(m), vectors %*% (sqrt(values) * t(vectors)))
  from <- crossprod(matrix(c(1, 0.5, 0, 0, 1, 0.3, 0.2, 0, 2), 3))
  to <- diag(c(9, 1, 0.25))
  slope <- solve(root(from)) %*% root(root(from) %*% to %*% root(from)) %*% solve(root(from))
  draw <- function(n) normal_rows(n, 3) %*% root(from)
  errors <- errors_by_size(draw, function(rows) rows %*% slope + 1, 3)
  expect_lt(errors[2], min(errors[1] / 3, 0.02))
})

test_that("on a line the map matches the quantiles, and keeps the order", {
  set.seed(2)
  change <- function(rows) matrix(2 * stats::qexp(stats::pnorm(rows)))
  errors <- errors_by_size(function(n) normal_rows(n, 1), change, 1, c(60, 3000))
  expect_lt(errors[2], min(errors[1] / 3, 0.01))
  fit <- prw_distance(stats::rnorm(300), stats::rexp(200))
  expect_false(is.unsorted(moved(fit, seq(-9, 9, 0.001))))
})

test_that("the hypercube's map is found, and the rest of each row is kept", {
  set.seed(3)
  errors <- errors_by_size(cube_rows, split_cube, 2)
  expect_lt(errors[2], min(errors[1] / 2, 0.1))
  fit <- prw_distance(cube_rows(100), split_cube(cube_rows(100)))
  rows <- cube_rows(20)
  outside <- diag(6) - tcrossprod(fit$projection)
  expect_equal(moved(fit, rows) %*% outside, rows %*% outside)
})

test_that("moving there and back returns the rows, and half the way is half the distance", {
  set.seed(4)
  change <- function(rows) rows + (col(rows) <= 2) * (1 + tanh(rows))
  x <- normal_rows(600, 5)
  y <- change(normal_rows(500, 5))
  fit <- prw_distance(x, y)
  rows <- normal_rows(300, 5)
  there <- moved(fit, rows)
  expect_lt(sum((moved(fit, there, to = "x") - rows)^2), 0.005 * sum((there - rows)^2))
  halfway <- predict(fit, moved(fit, x, fraction = 0.5))
  apart <- vapply(fit$scores, function(scores) ot_exact(halfway, scores)$distance, numeric(1))
  expect_equal(apart, c(x = 0.5, y = 0.5) * fit$distance, tolerance = 0.08)
  expect_identical(moved(fit, rows, fraction = 0), rows)
})

test_that("weights count, and rows without weight do not", {
  set.seed(5)
  x <- normal_rows(1500, 2)
  # These weights turn a standard normal sample into one whose mean is 1.
  tilted <- prw_distance(x, x, 1, weights_y = exp(x[, 1]))
  expect_equal(colMeans(moved(tilted, x) - x), c(1, 0), tolerance = 0.1)
  x <- x[1:80, ]
  y <- normal_rows(70, 2, 2)
  padded <- prw_distance(rbind(50, x, NA), y, weights_x = c(0, rep(1, 81)), na.rm = TRUE)
  expect_equal(moved(padded, x), moved(prw_distance(x, y), x), tolerance = 1e-6)
})

test_that("units, offsets and the order of the rows change nothing, nor does R's seed", {
  set.seed(6)
  x <- normal_rows(90, 3)
  y <- normal_rows(70, 3, c(3, 1, 1))^2
  expected <- moved(prw_distance(x, y, 3, scale = TRUE), x)
  recode <- function(rows) t(t(rows) * c(1e-60, 1, 1e60) + c(0, 1e4, 0))
  fit <- prw_distance(recode(x[90:1, ]), recode(y), 3, scale = TRUE)
  seed <- .Random.seed
  decoded <- t((t(moved(fit, recode(x))) - c(0, 1e4, 0)) / c(1e-60, 1, 1e60))
  # The mixture is solved to 1e-6 of its loss.
  expect_equal(decoded, expected, tolerance = 1e-5)
  expect_identical(.Random.seed, seed)
  expect_identical(moved(fit, recode(x), control = list(threads = 1)), moved(fit, recode(x)))
})

test_that("the map is smooth, and its moves stay bounded far from the fitted rows", {
  set.seed(7)
  fit <- prw_distance(normal_rows(200, 2), normal_rows(200, 2, 3))
  bends <- vapply(c(1e-2, 1e-3), function(step) {
    max(abs(diff(moved(fit, cbind(seq(-6, 6, step), 0.3)), differences = 2)))
  }, numeric(1))
  expect_lt(bends[2], bends[1] / 50)
  far <- cbind(10^c(1, 3, 9), 0)
  expect_lt(max(abs(moved(fit, far) - far)), 15)
  expect_equal(moved(fit, c(1e200, 0))[1], 1e200)
  x <- normal_rows(8, 2)
  lopsided <- prw_distance(x, normal_rows(30, 2), weights_x = 10^-(0:7 * 6))
  expect_lt(max(abs(moved(lopsided, x))), 5)
})

test_that("tiny, tied and flat samples are moved exactly where that is possible", {
  set.seed(8)
  for (n in c(1, 2, 3, 5, 40)) {
    x <- cbind(round(normal_rows(n, 2)), 7)
    expect_equal(moved(prw_distance(x, x + 2), x), x + 2)
    expect_equal(moved(prw_distance(x, x), x), x)
  }
  x <- normal_rows(30, 2)
  expect_equal(moved(prw_distance(x, cbind(4, 5)), x), cbind(rep(4, 30), 5))
  expect_equal(moved(prw_distance(cbind(4, 5), x), c(4, 5)), colMeans(x))
  expect_equal(moved(prw_distance(matrix(0, 9, 2), matrix(0, 9, 2)), x), x)
})

test_that("moved rows keep the form, the names and the other columns of `newdata`", {
  pair <- named_pair()
  fit <- prw_distance(pair$x, pair$y)
  rows <- `rownames<-`(pair$x[1:3, ], c("p", "q", "r"))
  expected <- moved(fit, rows)
  expect_identical(dimnames(expected), dimnames(rows))
  frame <- function(values) data.frame(label = c("u", "v", "w"), values[, 4:1], count = 1:3)
  expect_equal(moved(fit, frame(rows)), frame(expected))
  expect_identical(moved(fit, frame(rows)[0, ]), frame(rows)[0, ])
  expect_equal(moved(fit, cbind(extra = 9, rows[, 4:1])), cbind(extra = 9, expected[, 4:1]))
  expect_equal(moved(fit, rev(rows[2, ])), rev(expected[2, ]))
  expect_equal(moved(fit, unname(rows)), unname(expected))
  expect_equal(moved(fit, replace(rows, 2, NaN)), `[<-`(expected, 2, , NA))
  nest <- function(values) {
    nested <- data.frame(a = values[, 1], row.names = NULL)
    nested$m <- values[, 2:3]
    nested$f <- data.frame(d = values[, 4], row.names = NULL)
    nested
  }
  nested_fit <- prw_distance(nest(pair$x), nest(pair$y))
  expect_equal(moved(nested_fit, nest(rows)), nest(expected))
})

test_that("a formula's fit moves towards a group by its name", {
  flowers <- droplevels(iris[51:150, ])
  fit <- prw_distance(. ~ Species, flowers, k = 4)
  back <- moved(fit, flowers[51:100, ], to = "versicolor")
  expect_identical(back, moved(fit, flowers[51:100, ], to = "x"))
  expect_equal(colMeans(back[1:4]), colMeans(flowers[1:50, 1:4]), tolerance = 0.005)
  levels(flowers$Species) <- c("y", "z")
  fit <- prw_distance(. ~ Species, flowers)
  expect_error(moved(fit, flowers, to = "y"), "Rename", class = "prw_error_argument")
})

test_that("fits that earlier releases saved move rows as today's do", {
  rows <- iris[51:70, 1:4]
  saved <- readRDS(test_path("fixtures", "results-format-1.rds"))$fit
  today <- prw_distance(rows, iris[101:120, 1:4])
  expect_equal(moved(saved, rows), moved(today, rows), tolerance = 0.005)
})

test_that("a fit that is not on the data's own columns refuses to move rows", {
  set.seed(9)
  data <- data.frame(
    a = stats::rpois(40, 30), b = stats::rpois(40, 20), c = stats::rpois(40, 9),
    kind = sample(c("u", "v"), 40, TRUE), block = rep(1:4, each = 10), group = 1:2
  )
  # Through `...`, the fit's call does not show the arguments.
  compared <- function(...) prw_compare(..., permutations = 19)$fit
  numbers <- cbind(a, b, c) ~ group
  fits <- list(
    factors = compared(a + kind ~ group, data),
    shares = compared(numbers, data, composition = TRUE),
    strata = compared(numbers, data, strata = data$block),
    covariates = compared(numbers, data, adjust = ~block),
    strata = prw_test(numbers, data, strata = block, permutations = 19)$fit,
    whitened = `$<-`(compared(numbers, data), "geometry", list(whitening = diag(3)))
  )
  fits$effects <- `$<-`(fits[[5]], "altered", NULL)
  for (at in seq_along(fits)) {
    expect_error(moved(fits[[at]], data), names(fits)[at], class = "prw_error_unmovable")
  }
  expect_named(moved(compared(numbers, data), data), names(data))
})

test_that("bad requests to move are refused by name", {
  fit <- named_fit()
  x <- named_pair()$x
  expect_error(moved(fit, NULL), "`newdata`", class = "prw_error_argument")
  expect_error(predict(fit, x, type = "other"), "`type`", class = "prw_error_argument")
  expect_error(predict(fit, x, fraction = 0.5), "`fraction`", class = "prw_error_argument")
  for (bad in list(-0.1, 2, NA, c(0, 1), "1")) {
    expect_error(moved(fit, x, fraction = bad), "`fraction`", class = "prw_error_argument")
  }
  for (bad in list("z", NA, NULL, c("x", "y"), list("x"))) {
    expect_error(moved(fit, x, to = bad), "`to`", class = "prw_error_argument")
  }
  expect_error(moved(fit, replace(x, 1, Inf)), class = "prw_error_nonfinite")
  expect_error(moved(fit, sign(t(fit$projection)) * 1.7e308), class = "prw_error_range")
})

test_that("the smoother and the mixture equal their definitions", {
  set.seed(10)
  knots <- list(
    points = normal_rows(37, 3), weights = stats::runif(37), softening = stats::runif(37), order = 3
  )
  values <- normal_rows(37, 2)
  points <- normal_rows(70, 3)
  weights <- t(knots$weights / (pair_costs(knots$points, points) + knots$softening)^3)
  for (set in instruction_sets()) {
    withr::local_options(prw.instruction_set = set)
    context <- list(settings = run_settings(prw_control(), NULL))
    expect_equal(shepard(knots, values, points, context), weights %*% values / rowSums(weights))
  }
  expect_equal(least_mixture(diag(c(1, 2, 4))), c(4, 2, 1) / 7, tolerance = 1e-5)
  expect_equal(least_mixture(rbind(c(1, 2), c(2, 5))), c(1, 0))
})
