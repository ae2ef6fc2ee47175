# Times prw_test() and prw_pairwise(). From the repository root, on an idle machine:
#
#   Rscript bench/test_speed.R [path/to/mnist_features.rds]
#
# The file holds Jiang and Liu's digit features as a list of ten matrices. Without it, the digits
# that come with the package are used.
library(prw)
source("bench/timing.R")

report <- function(what, times) {
  spread <- if (length(times) > 1) sprintf(" (%.2f to %.2f)", min(times), max(times)) else ""
  cat(sprintf("%-58s %6.2f s%s\n", what, median(times), spread))
}

time_small_test <- function() {
  times <- vapply(1:11, function(seed) {
    set.seed(seed)
    x <- matrix(rnorm(100 * 50), 100)
    y <- matrix(rnorm(100 * 50), 100) %*% diag(c(2, rep(1, 49)))
    cube <- fragmented_hypercube(100, 20)
    Sys.sleep(0.5) # OpenBLAS's threads spin for a while after the baseline
    c(
      seconds(prw_test(x, y)), seconds(prw_test(x, y, control = prw_control(threads = 1))),
      seconds(for (call in 1:3) hypercube_baseline(cube))
    )
  }, numeric(3))
  report("prw_test(), 100 x 50, 999 permutations", times[1, ])
  report("  the same on one thread", times[2, ])
  report("3 calls of baseline_realm(), 100 x 20 hypercube", times[3, ])
}

time_digit_pairs <- function(digits) {
  distance_of <- function(pair) prw_distance(pair[[1]], pair[[2]])$distance
  times <- replicate(3, {
    elapsed <- c(
      seconds(together <- prw_pairwise(digits)), seconds(singly <- combn(digits, 2, distance_of))
    )
    stopifnot(identical(as.vector(together), as.vector(singly)))
    elapsed
  })
  report("prw_pairwise(), 45 digit pairs", times[1, ])
  report("45 calls of prw_distance(), with identical values", times[2, ])
}

time_large_samples <- function() {
  set.seed(1)
  cube <- fragmented_hypercube(1e5, 50)
  report("split test, 100,000 x 50 a side", seconds(prw_test(cube$x, cube$y, method = "split")))
  cube$z <- fragmented_hypercube(1e5, 50, k_star = 1)$y
  report("prw_pairwise(), 3 samples of 100,000 x 50", seconds(prw_pairwise(cube)))
}

path <- commandArgs(TRUE)[1]
time_small_test()
time_digit_pairs(if (is.na(path)) prw_example_data("mnist") else readRDS(path))
time_large_samples()
