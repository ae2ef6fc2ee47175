# Times ot_exact() and prw_distance() beside CRAN's transport and Debian's python3-pot. transport
# needs CRAN's RcppEigen, as Debian 12's is too old. From the repository root, on an idle machine:
#
#   Rscript bench/peers.R path/to/mnist_features.rds
library(prw)
source("bench/timing.R")

run_pot <- function(task, x, y, ...) {
  files <- c(tempfile(), tempfile())
  on.exit(unlink(files))
  writeBin(as.vector(t(x)), files[1])
  writeBin(as.vector(t(y)), files[2])
  arguments <- c("bench/peers.py", task, files, ncol(x), ...)
  printed <- system2("/usr/bin/python3", arguments, stdout = TRUE, stderr = FALSE)
  scan(text = printed[length(printed)], quiet = TRUE)
}

# POT's time leaves out its cost matrix.
compare_exact <- function(name, x, y, times) {
  as_pattern <- function(rows) transport::wpp(rows, rep(1 / nrow(rows), nrow(rows)))
  ours <- median_seconds(ot_exact(x, y), 5)
  pot <- apply(replicate(times, run_pot("emd", x, y)), 1, stats::median)
  cran_cost <- NULL
  cran <- stats::median(replicate(times, seconds(
    cran_cost <<- transport::wasserstein(as_pattern(x), as_pattern(y), p = 2)^2
  )))
  cat(sprintf(
    "%-10s %6d: ours %.3g s, transport %.3g s, POT %.3g s, ratio %.0f, costs differ by %.0e\n",
    name, nrow(x), ours, cran, pot[1], min(cran, pot[1]) / ours,
    max(abs(c(pot[2], cran_cost) / ot_exact(x, y)$cost - 1))
  ))
}

compare_prw <- function(pair) {
  x <- pair[[1]]
  y <- pair[[2]]
  describe_pot <- function(...) {
    result <- run_pot("prw", x, y, ...)
    basis <- matrix(result[-1], ncol = 2)
    cost <- if (anyNA(basis)) NaN else ot_exact(x %*% basis, y %*% basis)$cost
    sprintf("%.3f in %.3g s", cost, result[1])
  }
  cat(sprintf(
    "digits %s: ours %.3f in %.3g s; POT by default %s; POT tuned %s\n",
    paste(names(pair), collapse = "/"), prw_distance(x, y)$cost, median_seconds(prw_distance(x, y)),
    describe_pot(0.004), describe_pot(0.004, 8, 0.1, 5000)
  ))
}

set.seed(1)
for (n in c(1000, 10000)) {
  times <- if (n <= 1000) 5 else 1
  draw <- function(random, ...) matrix(random(2 * n, ...), n)
  compare_exact("uniform", draw(stats::runif), draw(stats::runif), times)
  compare_exact("normal, t", draw(stats::rnorm), draw(stats::rt, 3) + 1, times)
}
digits <- readRDS(commandArgs(TRUE)[1])
compare_prw(digits[c("0", "1")])
compare_prw(digits[c("2", "5")])
