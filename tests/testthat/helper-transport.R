# Independent answers and checks, in plain R.

normal_rows <- function(n, d, sd = 1) {
  matrix(stats::rnorm(n * d), n) * rep(sd, each = n)
}

pair_costs <- function(x, y) {
  Reduce(`+`, lapply(seq_len(ncol(x)), function(l) outer(x[, l], y[, l], "-")^2))
}

linear_program_cost <- function(cost, a = rep(1, nrow(cost)), b = rep(1, ncol(cost))) {
  lpSolve::lp.transport(
    cost, "min", rep("=", length(a)), a / sum(a), rep("=", length(b)), b / sum(b), integers = NULL
  )$objval
}

# The relative errors of a claimed optimum. If all are small, duality proves it.
certificate_errors <- function(result, cost, a, b) {
  a <- a / sum(a)
  b <- b / sum(b)
  plan <- result$plan
  u <- result$potentials$x
  v <- result$potentials$y
  size <- max(sum(plan$mass * abs(cost[cbind(plan$from, plan$to)])), 1e-300)
  # A potential is only as exact as a number of its own size.
  rounding <- 1e-14 * (outer(abs(u), abs(v), "+") + abs(cost))
  dual_rounding <- 1e-14 * (sum(a * abs(u)) + sum(b * abs(v)))
  sent <- function(rows, n) vapply(split(plan$mass, factor(rows, seq_len(n))), sum, 0)
  c(
    negative = -min(plan$mass, 0),
    marginals = max(abs(sent(plan$from, length(a)) - a), abs(sent(plan$to, length(b)) - b)),
    primal = abs(sum(plan$mass * cost[cbind(plan$from, plan$to)]) - result$cost) / size,
    feasible = max(outer(u, v, "+") - cost - rounding, 0) / size,
    dual = max(abs(sum(a * u) + sum(b * v) - result$cost) - dual_rounding, 0) / size
  )
}

expect_certified <- function(result, cost, a = rep(1, nrow(cost)), b = rep(1, ncol(cost)),
                             tolerance = 1e-9, info = NULL) {
  errors <- certificate_errors(result, cost, a, b)
  message <- paste(info, paste(names(errors), signif(errors, 2), collapse = ", "))
  testthat::expect(isTRUE(all(errors <= tolerance)), message)
}

# Projects from the first row, so that an offset costs no digits.
projected_costs <- function(x, y, projection) {
  project <- function(rows) sweep(rows, 2, x[1, ]) %*% projection
  pair_costs(project(x), project(y))
}

expect_valid_fit <- function(fit, x, y, a = rep(1, nrow(x)), b = rep(1, nrow(y))) {
  expect_certified(fit, projected_costs(x, y, fit$projection), a, b)
  testthat::expect_equal(crossprod(fit$projection), diag(fit$k), ignore_attr = TRUE)
  testthat::expect_gte(fit$cost_upper, fit$cost)
}

plain_sinkhorn <- function(cost, eta, a = rep(1, nrow(cost)), b = rep(1, ncol(cost))) {
  a <- a / sum(a)
  b <- b / sum(b)
  kernel <- exp(-cost / eta)
  v <- b
  for (sweep in 1:2000) {
    u <- a / drop(kernel %*% v)
    v <- b / drop(crossprod(kernel, u))
  }
  list(plan = kernel * outer(u, v), value = eta * (sum(a * log(u / a)) + sum(b * log(v / b))))
}

without_call <- function(fit) {
  fit[names(fit) != "call"]
}

# Runs `code` in a new R process that has this package loaded, and returns what it printed.
run_in_new_session <- function(code, shell_prefix = "") {
  script <- withr::local_tempfile(fileext = ".R")
  library_path <- dirname(getNamespaceInfo("prw", "path"))
  writeLines(c(sprintf("library(prw, lib.loc = %s)", deparse(library_path)), deparse(code)), script)
  rscript <- shQuote(file.path(R.home("bin"), "Rscript"))
  system(paste(shell_prefix, rscript, shQuote(script), "2>&1"), intern = TRUE, timeout = 120)
}

skip_unless_installed_on_unix <- function() {
  testthat::skip_on_cran()
  testthat::skip_on_os("windows")
  installed <- file.exists(file.path(getNamespaceInfo("prw", "path"), "Meta"))
  testthat::skip_if_not(installed, "the package is not installed")
}
