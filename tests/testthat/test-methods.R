fixed_step_methods <- c("irgd", "rbcd", "rabcd", "rgas", "ragas")

small_cube <- function(n = 40, d = 6) {
  set.seed(3)
  pair <- fragmented_hypercube(n, d)
  list(x = pair$x, y = pair$y[-(1:5), ] + 0.3)
}

as_published <- function(pair, method, ...) {
  prw_distance(pair$x, pair$y, method = method, control = prw_control(preset = "paper", ...))
}

cut_short <- function(fit) {
  suppressWarnings(fit, classes = "prw_warning_convergence")
}

subspace_distance <- function(a, b) {
  norm(tcrossprod(unname(a)) - tcrossprod(unname(b)), "F")
}

# The fixed-step methods, dense and in double precision.
plain_steps <- function(pair, basis, method, eta, step, steps) {
  n <- nrow(pair$x)
  m <- nrow(pair$y)
  moves <- pair$x[rep(1:n, m), ] - pair$y[rep(1:m, each = n), ]
  tangent <- function(a) a - basis %*% (crossprod(basis, a) + crossprod(a, basis)) / 2
  is_block <- method %in% c("rbcd", "rabcd")
  v <- rep(1, m)
  running <- list(rows = 0, columns = 0)
  peak <- lapply(running, function(zero) 1e-6 * max(rowSums(moves^2))^2)
  for (t in seq_len(steps)) {
    kernel <- matrix(exp(-rowSums((moves %*% basis)^2) / eta), n)
    for (sweep in seq_len(if (is_block) 1 else 2000)) {
      u <- 1 / (n * drop(kernel %*% v))
      v <- 1 / (m * drop(crossprod(kernel, u)))
    }
    direction <- tangent(2 * crossprod(moves, as.vector(kernel * outer(u, v)) * moves) %*% basis)
    if (method %in% c("rabcd", "ragas")) {
      squares <- list(rowMeans(direction^2), colMeans(direction^2))
      running <- Map(function(past, now) 0.8 * past + 0.2 * now, running, squares)
      peak <- Map(pmax, peak, running)
      direction <- tangent(direction * outer(peak$rows, peak$columns)^(-1 / 4))
    }
    basis <- qr.Q(qr(basis + (if (is_block) step / eta else step) * direction))
  }
  basis
}

test_that("the first steps of each fixed-step method match a plain implementation", {
  pair <- small_cube(20, 4)
  start <- qr.Q(qr(matrix(sin((1:8)^2), 4)))
  for (method in fixed_step_methods) {
    fit <- cut_short(as_published(
      pair, method, eta = 2, step = 0.03, theta = 0, start = start, max_iterations = 4
    ))
    expected <- plain_steps(pair, start, method, eta = 2, step = 0.03, steps = 4)
    expect_lt(
      subspace_distance(fit$projection, expected), 1e-4 * subspace_distance(start, expected),
      label = method
    )
    expect_identical(fit$status, "iteration limit")
  }
})

test_that("all methods reach one maximum at one eta, with their default steps", {
  pair <- small_cube()
  reference <- as_published(pair, "irbbs", eta = 0.5)
  for (method in fixed_step_methods) {
    fit <- as_published(pair, method, eta = 0.5)
    expect_true(fit$converged, label = method)
    expect_lt(subspace_distance(fit$projection, reference$projection), 1e-3, label = method)
    expect_equal(fit$cost, ot_exact(fit$scores$x, fit$scores$y)$cost)
  }
})

test_that("defaults from the data work in any units, and come close to ReALM", {
  pair <- small_cube()
  best <- prw_distance(pair$x, pair$y)$cost
  for (method in c("irbbs", fixed_step_methods)) {
    costs <- vapply(c(1, 1e-6, 1e6), function(unit) {
      prw_distance(unit * pair$x, unit * pair$y, method = method)$cost / unit^2
    }, 0)
    expect_equal(costs, rep(costs[1], 3), tolerance = 1e-4, label = method)
    expect_equal(costs[1], best, tolerance = 2e-3, label = method)
  }
})

test_that("a given step has the units of the paper's convention", {
  pair <- small_cube()
  # The power of the cost's unit that leaves the move unchanged.
  powers <- c(irgd = -1, rgas = -1, rbcd = 0, rabcd = 1, ragas = 0)
  for (method in names(powers)) {
    reached <- lapply(c(1, 30), function(unit) {
      cut_short(as_published(
        lapply(pair, `*`, unit), method, eta = unit^2, step = 0.01 * unit^(2 * powers[[method]]),
        start = diag(6)[, 2:3], max_iterations = 5
      ))$projection
    })
    moved <- subspace_distance(reached[[1]], diag(6)[, 2:3])
    expect_lt(subspace_distance(reached[[1]], reached[[2]]), 1e-3 * moved, label = method)
  }
})

test_that("theta trades gradients for sweeps, and not the answer", {
  pair <- small_cube(100, 20)
  fits <- lapply(c(0, 0.1, 10, Inf), function(theta) {
    as_published(pair, "irbbs", eta = 0.2, theta = theta)
  })
  costs <- vapply(fits, `[[`, 0, "cost")
  counts <- vapply(fits, `[[`, numeric(4), "counts")
  expect_equal(costs, rep(costs[1], 4), tolerance = 1e-6)
  expect_false(is.unsorted(rev(counts["sweeps", ] / counts["gradients", ]), strictly = TRUE))
  expect_gt(counts["gradients", 4], 3 * counts["gradients", 1])
  expect_equal(counts[["sweeps", 4]], counts[["gradients", 4]], tolerance = 0.05)
})

test_that("the random start depends on `seed` alone", {
  pair <- small_cube()
  run <- function(seed) as_published(pair, "rbcd", eta = 0.5, start = "random", seed = seed)$trace
  set.seed(1)
  before <- .Random.seed
  first <- run(7)
  expect_identical(.Random.seed, before)
  set.seed(2)
  expect_identical(run(7), first)
  expect_false(run(8)$objective[1] == first$objective[1])
})

test_that("the paper's ReALM follows its schedule, with and without multiplier updates", {
  pair <- small_cube(100, 20)
  realm <- function(...) as_published(pair, "realm", eta = 1, eta_factor = 0.5, ...)
  penalty <- realm(eta_min = 0.02, progress_factor = 0)
  expect_equal(unique(penalty$trace$eta), c(2^-(0:5), 0.02))
  expect_equal(penalty$counts[c("outer", "updates")], c(outer = 7, updates = 0))
  updated <- realm(eta_min = 0.055)
  expect_equal(unique(updated$trace$eta), c(2^-(0:4), 0.055))
  expect_equal(updated$counts[c("outer", "updates")], c(outer = 14, updates = 8))
  # Updates do the work of a smaller eta.
  expect_gt(updated$cost, realm(eta_min = 0.055, progress_factor = 0)$cost)
})

test_that("the paper's ReALM counts about what the plain R version does", {
  source(shared_file("baseline.R"), local = TRUE)
  set.seed(1)
  pair <- fragmented_hypercube(100, 20)
  plain <- baseline_realm(pair$x, pair$y, eta = 1, eta_min = 0.055, eta_factor = 0.5)
  fit <- as_published(pair, "realm", eta = 1, eta_min = 0.055, eta_factor = 0.5)
  expect_equal(fit$counts[c("outer", "updates")], plain$counts[c("outer", "updates")])
  expect_lt(max(abs(log(fit$counts / plain$counts))), log(1.5))
  expect_lt(subspace_distance(fit$projection, plain$projection), 1e-3)
})

test_that("the digits 0 and 1 give the first row of the paper's Table 2", {
  digits <- readRDS(shared_file("data", "mnist_features.rds"))
  pair <- list(x = digits[["0"]], y = digits[["1"]])
  irbbs <- as_published(pair, "irbbs", eta = 8, start = "random")
  rbcd <- as_published(pair, "rbcd", eta = 8, step = 0.004, start = "random")
  expect_equal(round(c(irbbs$cost, rbcd$cost), 1), c(974.6, 974.6))
  counts <- c(irbbs$counts[c("gradients", "sweeps")], rbcd$counts["gradients"])
  expect_lt(max(abs(log(counts / c(59, 506, 519)))), log(1.5))
})

test_that("the paper's experiments average the draws of each size", {
  source(system.file("paper", "experiments.R", package = "prw"), local = TRUE)
  cases <- hypercube_cases(hypercube_sizes[9:10, ], draws = 2)
  results <- run_cases(cases, table3_methods())
  expect_identical(results$case, rep(c("20/20", "50/50"), each = 2))
  costs <- vapply(cases[3:4], function(draw) {
    as_published(draw(), "realm", eta = 1, eta_min = 0.055, eta_factor = 0.5, start = "random")$cost
  }, 0)
  expect_equal(c(results$cost[4], results$cost_sd[4]), c(mean(costs), stats::sd(costs)))
})
