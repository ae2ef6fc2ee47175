noise <- function(n, d) matrix(stats::rnorm(n * d), n)

noisy_pair <- function(n = 25, m = 20, d = 5, seed = 1) {
  set.seed(seed)
  list(x = noise(n, d), y = noise(m, d))
}

# Recomputes both bounds from the fields, with no help from the solver.
expect_proven <- function(fit, x, y, weights_x = rep(1, nrow(x)), weights_y = rep(1, nrow(y))) {
  testthat::expect_equal(unname(crossprod(fit$axes)), diag(ncol(fit$axes)))
  testthat::expect_true(all(fit$axis_weights > 0 & fit$axis_weights <= 1))
  testthat::expect_equal(sum(fit$axis_weights), fit$k)
  root <- sweep(fit$axes, 2, sqrt(fit$axis_weights), "*")
  exact <- ot_exact(x %*% root, y %*% root, weights_x, weights_y)
  testthat::expect_equal(fit$cost, exact$cost)

  marginal <- function(rows, n) vapply(seq_len(n), function(i) sum(fit$plan$mass[rows == i]), 0)
  testthat::expect_gt(min(fit$plan$mass), 0)
  testthat::expect_equal(marginal(fit$plan$from, nrow(x)), weights_x / sum(weights_x))
  testthat::expect_equal(marginal(fit$plan$to, nrow(y)), weights_y / sum(weights_y))
  moves <- x[fit$plan$from, , drop = FALSE] - y[fit$plan$to, , drop = FALSE]
  singular <- svd(sqrt(fit$plan$mass) * moves, 0, 0)$d
  testthat::expect_equal(fit$cost_upper, sum(utils::head(singular, fit$k)^2))
}

test_that("both bounds are proven, meet, and lie between PRW and Wasserstein", {
  for (seed in 1:20) {
    set.seed(seed)
    d <- sample(c(2:8, 40), 1)
    k <- sample(min(d, 4), 1)
    pair <- noisy_pair(sample(2:25, 1), sample(2:25, 1), d, seed)
    x <- if (seed %% 3 == 0) round(pair$x) else t(t(pair$x) * exp(stats::rnorm(d)))
    y <- if (seed %% 3 == 0) round(pair$y) else pair$y
    weights <- list(stats::rexp(nrow(x)), stats::rexp(nrow(y)))
    fit <- srw_distance(x, y, k, weights[[1]], weights[[2]], tolerance = 1e-5)
    expect_proven(fit, x, y, weights[[1]], weights[[2]])
    expect_lte(1 - fit$cost / fit$cost_upper, 1e-5)
    slack <- 1 + 1e-10
    prw <- suppressWarnings(prw_distance(x, y, k, weights[[1]], weights[[2]]))
    expect_lte(prw$cost, fit$cost_upper * slack)
    expect_lte(fit$cost_upper, ot_exact(x, y, weights[[1]], weights[[2]])$cost * slack)
  }
})

test_that("two points a side match a search over their one-parameter family of plans", {
  for (seed in 1:5) {
    pair <- noisy_pair(2, 2, 4, seed)
    moment <- function(to) crossprod(pair$x - pair$y[to, ]) / 2
    largest <- function(share) eigen(share * moment(1:2) + (1 - share) * moment(2:1))$values[1]
    best <- min(stats::optimize(largest, 0:1, tol = 1e-12)$objective, largest(0), largest(1))
    expect_equal(srw_distance(pair$x, pair$y, 1, tolerance = 1e-8)$cost, best, tolerance = 1e-7)
  }
})

test_that("two crossed pairs need a mixture of plans", {
  # Each matching moves along one diagonal, and has eigenvalues 2 and 0. Their mean has V = I.
  x <- rbind(c(1, 0), c(-1, 0))
  fit <- srw_distance(x, x[, 2:1], 1, tolerance = 1e-8)
  expect_equal(fit$cost, 1, tolerance = 1e-7)
  expect_equal(fit$plan$mass, rep(0.25, 4), tolerance = 1e-6)
})

test_that("a single point gives the leading eigenvalues, and k = d the Wasserstein cost", {
  pair <- noisy_pair()
  point <- pair$x[1, , drop = FALSE]
  values <- eigen(crossprod(sweep(pair$y, 2, point)) / nrow(pair$y))$values
  expect_equal(srw_distance(point, pair$y)$cost, sum(values[1:2]))
  expect_equal(srw_distance(point, point + 1)$cost, 5)
  expect_equal(srw_distance(pair$x, pair$y, k = 5)$cost, ot_exact(pair$x, pair$y)$cost)
  expect_equal(srw_distance(1:4, c(2, 9))$cost, ot_exact(1:4, c(2, 9))$cost)
})

test_that("identical samples give zero", {
  for (d in c(3, 60)) {
    x <- noisy_pair(d = d)$x
    fit <- srw_distance(x, x[rev(seq_len(nrow(x))), ])
    expect_identical(c(fit$cost, fit$cost_upper, fit$gap), c(0, 0, 0))
    expect_true(fit$converged)
  }
  expect_identical(srw_distance(matrix(7, 3, 2), matrix(7, 2, 2), 1)$cost_upper, 0)
})

test_that("samples that nearly coincide get the eigenvalues of their small differences", {
  for (seed in 1:10) {
    pair <- noisy_pair(4, 4, 5, seed)
    fit <- srw_distance(pair$x, pair$x + 1e-9 * pair$y)
    expect_equal(1e18 * fit$cost, sum(svd(pair$y)$d[1:2]^2) / 4, tolerance = 1e-5)
  }
})

test_that("the cost follows units, and ignores offsets, rotation, order and duplicates", {
  pair <- noisy_pair()
  cost <- function(x, y, ...) srw_distance(x, y, ..., tolerance = 1e-7)$cost
  expect_same <- function(value) expect_equal(value, reference, tolerance = 1e-6)
  reference <- cost(pair$x, pair$y)
  for (unit in c(1e-100, 1e100)) expect_same(cost(unit * pair$x, unit * pair$y) / unit^2)
  expect_same(cost(pair$x + 1e8, pair$y + 1e8))
  expect_same(cost(pair$y, pair$x))
  embedding <- t(qr.Q(qr(noise(3000, 5))))
  expect_same(cost(pair$x %*% embedding, pair$y %*% embedding))
  expect_equal(
    cost(pair$x[c(1, 1, 1:25), ], pair$y), cost(pair$x, pair$y, weights_x = c(3, rep(1, 24))),
    tolerance = 1e-6
  )
  divisors <- apply(rbind(pair$x, pair$y), 2, stats::sd)
  expect_equal(
    cost(pair$x, pair$y, scale = TRUE), cost(t(t(pair$x) / divisors), t(t(pair$y) / divisors)),
    tolerance = 1e-6
  )
})

test_that("rows with no weight or with missing values take no part, and keep their numbers", {
  pair <- noisy_pair()
  x <- rbind(NA, 1e200, pair$x)
  fit <- srw_distance(x, pair$y, weights_x = c(1, 0, rep(1, 25)), na.rm = TRUE)
  plain <- srw_distance(pair$x, pair$y)
  expect_identical(fit$cost, plain$cost)
  expect_identical(fit$plan$from, plain$plan$from + 2L)
})

test_that("wide data get a full trace, even when k is over the number of rows", {
  pair <- noisy_pair(3, 2, 50)
  fit <- srw_distance(pair$x, pair$y, k = 8)
  expect_proven(fit, pair$x, pair$y)
  expect_equal(fit$cost, ot_exact(pair$x, pair$y)$cost)
})

test_that("a bundle that overflows is merged without harm to the bounds", {
  pair <- noisy_pair(60, 50, 25)
  expect_warning(
    fit <- srw_distance(pair$x, pair$y, tolerance = 1e-9, max_iterations = 200), "iteration limit",
    class = "prw_warning_convergence"
  )
  expect_proven(fit, pair$x, pair$y)
  expect_lt(fit$gap, 0.01)
})

test_that("the time limit, verbose and threads are obeyed", {
  pair <- noisy_pair()
  expect_warning(
    stopped <- srw_distance(pair$x, pair$y, control = prw_control(time_limit = 0)), "time limit",
    class = "prw_warning_convergence"
  )
  expect_false(stopped$converged)
  expect_proven(stopped, pair$x, pair$y)
  expect_output(print(stopped), "Not converged")

  expect_silent(fit <- srw_distance(pair$x, pair$y, control = prw_control(threads = 1)))
  messages <- capture_messages(
    loud <- srw_distance(pair$x, pair$y, control = prw_control(threads = 2, verbose = TRUE))
  )
  expect_length(messages, nrow(fit$trace))
  expect_identical(loud$trace, fit$trace)
  expect_output(print(fit), format(fit$distance, digits = 5), fixed = TRUE)
})

test_that("bad input is a classed error that names the argument", {
  pair <- noisy_pair()
  refuses <- function(pattern, class, ...) {
    expect_error(srw_distance(pair$x, pair$y, ...), pattern, class = class)
  }
  refuses("`k`", "prw_error_k", k = 6)
  refuses("`tolerance`", "prw_error_argument", tolerance = 0)
  refuses("`max_iterations`", "prw_error_argument", max_iterations = 0)
  refuses("`weights_y`", "prw_error_weights", weights_y = 1:3)
  for (unit in c(1e-200, 1e200)) {
    expect_error(srw_distance(unit * pair$x, unit * pair$y), class = "prw_error_range")
  }
  expect_error(
    srw_distance(noise(200, 400), noise(200, 400), control = prw_control(memory = 1e6)),
    "`memory`", class = "prw_error_memory"
  )
})

test_that("tighten lowers the upper bound to the SRW cost, and changes nothing else", {
  for (d in c(5, 80)) {
    pair <- noisy_pair(d = d)
    x <- rbind(NA, 50, pair$x)
    fit <- function(...) {
      prw_distance(
        x, pair$y, weights_x = c(1, 0, rep(1, 25)), na.rm = TRUE, control = prw_control(...)
      )
    }
    loose <- fit()
    tight <- fit(tighten = TRUE)
    srw <- srw_distance(pair$x, pair$y, tolerance = 1e-5)
    expect_lt(tight$cost_upper, 0.99 * loose$cost_upper)
    expect_gte(tight$cost_upper, srw$cost)
    expect_lte(tight$cost_upper * (1 - 1e-3), srw$cost_upper)
    same <- setdiff(names(loose), c("cost_upper", "global"))
    expect_identical(tight[same], loose[same])
  }
})

test_that("tighten can prove a maximum global", {
  set.seed(6)
  pair <- fragmented_hypercube(30, 6)
  fit <- function(...) prw_distance(pair$x, pair$y, control = prw_control(...))
  expect_false(fit()$global)
  expect_true(fit(tighten = TRUE)$global)
})
