test_that("exact transport equals a linear program, for samples and for a matrix", {
  skip_if_not_installed("lpSolve")
  set.seed(1)
  for (case in 1:40) {
    n <- sample(30, 1)
    m <- sample(30, 1)
    d <- sample(c(1, 2, 3, 20), 1)
    digits <- sample(c(0, 8), 1)
    x <- round(normal_rows(n, d), digits)
    y <- round(normal_rows(m, d, 2), digits)
    a <- if (case %% 2 == 0) rexp(n) else rep(1, n)
    b <- sample(1:3, m, replace = TRUE)
    cost <- pair_costs(x, y)
    expected <- linear_program_cost(cost, a, b)
    from_matrix <- ot_exact(cost = cost, weights_x = a, weights_y = b)
    for (solved in list(ot_exact(x, y, a, b), from_matrix)) {
      expect_equal(solved$cost, expected, tolerance = 1e-9)
      expect_certified(solved, cost, a, b)
    }
  }
})

test_that("exact transport on a line is the distance between quantiles", {
  set.seed(2)
  x <- rexp(3000)
  y <- rnorm(1000)
  expect_equal(ot_exact(x, y)$distance, sqrt(mean((sort(x) - rep(sort(y), each = 3))^2)))
})

test_that("large problems are proven optimal over all pairs", {
  set.seed(3)
  lattice <- as.matrix(expand.grid(1:25, 1:25))
  cases <- list(
    list(normal_rows(900, 2), matrix(rt(1400, 2), ncol = 2)),
    list(normal_rows(1500, 3), normal_rows(11, 3)),
    list(lattice, lattice[625:1, ] + 0.5),
    list(rbind(normal_rows(200, 2), normal_rows(200, 2) + 1e6), rbind(
      normal_rows(200, 2), normal_rows(200, 2) + 1e6
    ))
  )
  for (case in cases) {
    expect_certified(ot_exact(case[[1]], case[[2]]), pair_costs(case[[1]], case[[2]]))
  }
})

test_that("costs may be negative or all equal, and weights may be zero", {
  set.seed(4)
  cost <- matrix(rnorm(35), 5)
  a <- c(0, 1, 2, 0, 1)
  b <- c(1, 0, 1, 1, 0, 3, 1)
  expect_certified(ot_exact(cost = cost, weights_x = a, weights_y = b), cost, a, b)
  expect_equal(ot_exact(cost = matrix(3, 40, 30))$cost, 3)
  plan <- ot_sinkhorn(cost = cost, weights_x = a, weights_y = b)$plan
  expect_equal(rowSums(plan), a / 4)
  expect_equal(colSums(plan), b / 7)
})

test_that("the simplex can start from the entropic solution", {
  set.seed(5)
  x <- normal_rows(60, 3)
  y <- normal_rows(45, 3, 2)
  warm <- ot_exact(x, y, start = ot_sinkhorn(x, y))
  expect_certified(warm, pair_costs(x, y))
  expect_error(ot_exact(y, x, start = warm), "same rows", class = "prw_error_argument")
})

test_that("Sinkhorn matches the plain iteration, and its potentials give its plan", {
  set.seed(6)
  x <- normal_rows(21, 3)
  y <- normal_rows(34, 3) + 1
  a <- normalise(runif(21))
  cost <- pair_costs(x, y)
  solved <- ot_sinkhorn(x, y, a, eta = 0.7, tolerance = 1e-11)
  expect_true(solved$converged)
  expect_equal(solved$plan, plain_sinkhorn(cost, 0.7, a)$plan, tolerance = 1e-8)
  expect_equal(solved$cost, sum(solved$plan * cost))
  gibbs <- exp((outer(solved$potentials$x, solved$potentials$y, "+") - cost) / 0.7)
  expect_equal(solved$plan, a * gibbs / 34, tolerance = 1e-8)
})

test_that("Sinkhorn gives a feasible plan at any eta, between the exact and the independent", {
  set.seed(7)
  cost <- pair_costs(normal_rows(25, 2), normal_rows(18, 2) + 3)
  exact <- ot_exact(cost = cost)$cost
  for (eta in 10^c(-320, -30, -8, -4, -2, 0, 30, 308)) {
    solved <- suppressWarnings(ot_sinkhorn(cost = cost, eta = eta))
    expect_gte(min(solved$plan), 0)
    expect_equal(c(rowSums(solved$plan) * 25, colSums(solved$plan) * 18), rep(1, 43))
    expect_gte(solved$cost, exact * (1 - 1e-12))
    if (eta <= 1e-4) expect_equal(solved$cost, exact, tolerance = 1e-3)
    if (eta >= 1e30) expect_equal(solved$cost, mean(cost))
  }
  expect_warning(ot_sinkhorn(cost = cost, max_sweeps = 1), class = "prw_warning_convergence")
})

test_that("dropped rows keep the user's numbering", {
  x <- c(0, NA, 10)
  y <- c(11, 1, NA)
  expect_equal(
    ot_exact(x, y, na.rm = TRUE)$plan, data.frame(from = c(1L, 3L), to = 2:1, mass = 0.5)
  )
  expect_equal(ot_sinkhorn(x, y, na.rm = TRUE)$plan[, 2], c(0.5, 0, 0))
})

test_that("bad transport problems are refused", {
  expect_error(ot_exact(diag(2)), "`cost = `", class = "prw_error_argument")
  expect_error(ot_exact(1:2, 1:2, cost = diag(2)), class = "prw_error_argument")
  expect_error(ot_exact(cost = matrix(c(1, NA), 1)), class = "prw_error_missing")
  expect_error(ot_exact(cost = matrix(c(1, Inf), 1)), class = "prw_error_nonfinite")
  expect_error(ot_exact(cost = matrix(1e300)), class = "prw_error_range")
  expect_error(ot_exact(cost = diag(2), weights_y = 1), class = "prw_error_weights")
  expect_error(ot_sinkhorn(1:2, 1:2, eta = 0), "`eta`", class = "prw_error_argument")
  for (size in c(1e-200, 1e200)) {
    expect_error(ot_exact(1:2 * size, 3:4 * size), class = "prw_error_range")
    expect_error(ot_sinkhorn(1:2 * size, 3:4 * size), class = "prw_error_range")
  }
  expect_error(ot_sinkhorn(numeric(1e5), numeric(1e5), p = 1), "160 GB", class = "prw_error_memory")
})

test_that("a transport result prints its cost", {
  expect_output(print(ot_exact(0, 3)), "Exact.*1 and 1 points.*Cost: 9.*Distance: 3")
  expect_output(print(ot_sinkhorn(cost = matrix(2), eta = 5)), "eta = 5.*Cost: 2$")
})

test_that("every power from 1 to 7 agrees with a linear program, with weights and ties", {
  skip_if_not_installed("lpSolve")
  set.seed(1)
  for (case in 1:40) {
    d <- sample(c(1, 2, 3, 12), 1)
    digits <- sample(c(0, 8), 1)
    x <- round(normal_rows(sample(2:25, 1), d), digits)
    y <- round(normal_rows(sample(25, 1), d) + stats::rbinom(1, 1, 0.5), digits)
    a <- c(0, stats::runif(nrow(x) - 1))
    b <- sample(3, nrow(y), replace = TRUE)
    p <- c(1:7, 1.01, 1.5, 4.3)[case %% 10 + 1]
    cost <- pair_costs(x, y)^(p / 2)
    solved <- ot_exact(x, y, a, b, p = p, control = list(memory = sample(c(0, 1e6), 1)))
    expect_equal(solved$distance, linear_program_cost(cost, a, b)^(1 / p))
    expect_certified(solved, cost, a, b)
  }
})

test_that("the tree of bounds misses no pair at any power, on any instruction set", {
  set.seed(2)
  lattice <- as.matrix(expand.grid(1:25, 1:25))
  cases <- list(
    list(normal_rows(700, 2), matrix(rt(1200, 2), ncol = 2)),
    list(normal_rows(700, 5), normal_rows(600, 5) + 1),
    list(lattice, lattice[625:1, ] + 1),
    list(cbind(1:600, 7), cbind(700:1 + 0.5, 7)),
    list(normal_rows(600, 2) + c(0, 1e4), normal_rows(600, 2) + c(0, 1e4)),
    list(1e-30 * normal_rows(600, 3), 1e-30 * normal_rows(90, 3))
  )
  sets <- rep_len(instruction_sets(), 4)
  before <- options(prw.instruction_set = NULL)
  on.exit(options(before))
  for (case in cases) {
    for (at in 1:4) {
      p <- c(1, 1.3, 3, 6)[at]
      options(prw.instruction_set = sample(sets, 1))
      solved <- ot_exact(case[[1]], case[[2]], p = p)
      expect_certified(solved, pair_costs(case[[1]], case[[2]])^(p / 2))
    }
  }
})

test_that("auctions start the simplex at other powers too", {
  set.seed(3)
  x <- normal_rows(1700, 3)
  y <- normal_rows(1600, 3, 1.5) + 0.3
  for (p in c(1, 3)) expect_certified(ot_exact(x, y, p = p), pair_costs(x, y)^(p / 2))
})

test_that("a power is checked, and reaches Sinkhorn and the print", {
  set.seed(4)
  x <- normal_rows(9, 2)
  y <- normal_rows(7, 2) + 1
  cost <- pair_costs(x, y)^1.5
  solved <- ot_sinkhorn(x, y, eta = 2, p = 3)
  expect_equal(solved$plan, plain_sinkhorn(cost, 2)$plan, tolerance = 1e-6)
  expect_output(print(solved), "p = 3")
  expect_error(ot_exact(x, y, p = 0.5), "`p`", class = "prw_error_argument")
  expect_error(ot_exact(x, y, p = 1000), "`p` = 1000", class = "prw_error_range")
  expect_error(ot_exact(cost = cost, p = 2), "cost\\^2", class = "prw_error_argument")
  expect_equal(ot_exact(x, y, p = 300)$cost, ot_exact(cost = cost^100)$cost)
})

test_that("a table of numbers is a weighted sample", {
  raw <- list(c(1, 1, 1, 2, 3), c(7, 8, 9, 9, 9))
  x <- table(raw[[1]])
  y <- table(raw[[2]])
  for (distance in list(
    ot_exact(x, y)$distance, ot_exact(prop.table(x), stats::xtabs(~ raw[[2]]))$distance,
    prw_distance(x, raw[[2]])$distance, srw_distance(x, y)$distance, c(prw_pairwise(list(x, y)))
  )) {
    expect_equal(distance, sqrt(46.8))
  }
  expect_identical(test_outcome(seeded_test(x, y)), test_outcome(seeded_test(raw[[1]], raw[[2]])))
  expect_identical(seeded_comparison(list(x, y))$p.value, seeded_comparison(raw)$p.value)
  expect_error(ot_exact(x, y, 1:3), "entries are its weights", class = "prw_error_weights")
  expect_error(prw_test(prop.table(x), y), "counts", class = "prw_error_weights")
  expect_warning(ot_exact(table(c("a", "b", "b")), y), class = "prw_warning_table")
  expect_warning(ot_exact(table(raw), diag(3)), class = "prw_warning_table")
})

test_that("weights follow the names of a cost, which can be a dist", {
  cost <- matrix(c(0, 1, 1, 0), 2, dimnames = rep(list(c("a", "b")), 2))
  for (given in list(cost, stats::as.dist(cost), as.data.frame(cost))) {
    expect_identical(ot_exact(NULL, NULL, c(a = 0.9, b = 0.1), c(b = 0.1, a = 0.9), given)$cost, 0)
  }
  expect_equal(ot_sinkhorn(NULL, NULL, c(1, 0, 0), c(0, 0, 1), stats::dist(c(1, 2, 7)))$cost, 6)
})

test_that("a sparse cost draws a warning, and an entropic distance says that it is biased", {
  expect_output(print(ot_sinkhorn(1:5, 1:5)), "biased upward")
  skip_if_not_installed("Matrix")
  sparse <- Matrix::sparseMatrix(1:3, 1:3, x = 2)
  expect_warning(ot_exact(cost = sparse), "Inf", class = "prw_warning_sparse_cost")
  expect_silent(ot_exact(cost = Matrix::Matrix(1 - diag(3), sparse = TRUE)))
})

test_that("pivots that move no mass reach the optimum of a large assignment", {
  # Points on a line, turned into the plane, have the sorted matching as their optimal plan.
  set.seed(1)
  along <- list(stats::rnorm(20000), stats::rexp(20000))
  turned <- lapply(along, outer, c(0.6, 0.8))
  expected <- mean((sort(along[[1]]) - sort(along[[2]]))^2)
  expect_equal(ot_exact(turned[[1]], turned[[2]])$cost, expected, tolerance = 1e-10)
  # The map to the gradient of a convex function is optimal too.
  x <- matrix(stats::rnorm(40000), ncol = 2)
  y <- x + x^3 / 4 + rowSums(x)
  expect_equal(ot_exact(x, y[sample(20000), ])$cost, 2 * mean((y - x)^2), tolerance = 1e-10)
})
