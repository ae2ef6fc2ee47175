unheld <- function(...) ot_sinkhorn(..., control = list(memory = 1000))

test_that("without room for a plan, Sinkhorn gives the same cost, potentials and rows", {
  set.seed(1)
  for (case in 1:8) {
    d <- sample(c(1, 3, 70), 1)
    x <- normal_rows(sample(20:200, 1), d) + 1e3
    y <- normal_rows(sample(20:200, 1), d, 2) + 1e3 + case
    rownames(x) <- paste0("row", seq_len(nrow(x)))
    x[2, 1] <- NA
    a <- replace(stats::runif(nrow(x)), 5, 0)
    b <- replace(rep(1, nrow(y)), 3, 0)
    held <- ot_sinkhorn(x, y, a, b, na.rm = TRUE, tolerance = 1e-9)
    solved <- unheld(x, y, a, b, na.rm = TRUE, tolerance = 1e-9)
    expect_null(solved$plan)
    expect_true(solved$converged)
    expect_equal(solved[c("cost", "eta")], held[c("cost", "eta")], tolerance = 1e-7)
    sums <- function(result) outer(result$potentials$x, result$potentials$y, "+")
    expect_equal(sums(solved), sums(held), tolerance = 1e-7)
    expect_equal(as.matrix(solved), held$plan, tolerance = 1e-6)
    rows <- c(7, 2, 7, 5)
    expect_equal(as.matrix(solved, rows = rows), as.matrix(held, rows = rows), tolerance = 1e-6)
    expect_equal(summary(solved)$table[1:5, ], summary(held)$table[1:5, ], tolerance = 1e-6)
  }
})

test_that("the kernel of points gives what their matrix of costs gives", {
  set.seed(2)
  x <- normal_rows(300, 3)
  y <- matrix(stats::rt(600, 3), 200) + 5
  fields <- c("cost", "plan", "eta")
  expect_equal(
    ot_sinkhorn(x, y)[fields], ot_sinkhorn(cost = pair_costs(x, y))[fields], tolerance = 1e-6
  )
})

test_that("the residual is the error of the rows that are computed", {
  set.seed(3)
  x <- normal_rows(80, 2)
  y <- matrix(stats::rt(140, 3), 70)
  expect_warning(solved <- unheld(x, y, max_sweeps = 2), class = "prw_warning_convergence")
  plan <- as.matrix(solved)
  expect_equal(solved$residual, sum(abs(rowSums(plan) - 1 / 80), abs(colSums(plan) - 1 / 70)))
  expect_output(print(solved), "as.matrix\\(x, rows = \\).*misses its marginals")
})

test_that("rows of an exact plan can be asked for, and bad ones are refused", {
  solved <- ot_exact(c(3, 1, 2), c(5, 4))
  expect_equal(as.matrix(solved, rows = c(3, 1, 3)), rbind(c(1, 1), c(2, 0), c(1, 1)) / 6)
  expect_equal(dim(as.matrix(solved, rows = integer())), c(0, 2))
  for (rows in list(0, 4, 1.5, NA, "a", TRUE)) {
    expect_error(as.matrix(solved, rows = rows), "`rows`", class = "prw_error_argument")
  }
  expect_error(unheld(cost = diag(20)), "`p` = 2", class = "prw_error_memory")
})
