# Times prw_distance() beside the paper's algorithm in plain R. From the repository root, on an idle
# machine with OpenBLAS:
#
#   Rscript bench/speed.R path/to/mnist_features.rds [directory of the reference BLAS]
#
# The file holds Jiang and Liu's digit features as a list of ten matrices. With "pairs" in place of
# the directory, only k = 2 is timed.
library(prw)
source("bench/timing.R")
arguments <- commandArgs(TRUE)
digits <- readRDS(arguments[1])

# Each digit is in two pairs.
pairs <- lapply(1:10, function(i) digits[c(i, (i + 2) %% 10 + 1)])
paper <- prw_control(preset = "paper", eta = 200, eta_min = 3)

time_ours <- function(pair, control = prw_control(), times = 5, k = 2) {
  median_seconds(prw_distance(pair[[1]], pair[[2]], k, control = control), times)
}

# On some pairs it would take many minutes, so a ratio can be a lower bound.
time_baseline <- function(code, most = 60) {
  on.exit(Sys.sleep(0.5)) # OpenBLAS's threads spin for a while after a product
  setTimeLimit(elapsed = most)
  on.exit(setTimeLimit(), add = TRUE, after = FALSE)
  min(most, seconds(tryCatch(code, error = function(condition) {
    if (!grepl("time limit", conditionMessage(condition))) stop(condition)
  })))
}

# This script runs itself again under the other BLAS.
if (identical(arguments[2], "ours")) {
  cat(geometric_mean(vapply(pairs, time_ours, 0)), extSoftVersion()[["BLAS"]])
  quit()
}

print_ratios <- function(times) {
  ratios <- times[, "baseline"] / times[, -1, drop = FALSE]
  print(cbind(signif(times, 3), `colnames<-`(round(ratios), paste0(colnames(ratios), "_ratio"))))
  invisible(ratios)
}

times <- t(vapply(pairs, function(pair) {
  c(
    baseline = time_baseline(baseline$baseline_realm(pair[[1]], pair[[2]])),
    default = time_ours(pair),
    one_thread = time_ours(pair, prw_control(threads = 1)), paper = time_ours(pair, paper, 1)
  )
}, numeric(4)))
rownames(times) <- vapply(pairs, function(pair) paste(names(pair), collapse = "/"), "")
ratios <- print_ratios(times)
cat("Geometric means of the seconds, then of the ratios:\n")
print(signif(c(apply(times, 2, geometric_mean), apply(ratios, 2, geometric_mean)), 3))

if (identical(arguments[2], "pairs")) quit()

for (k in c(1, 3, 5, 10)) {
  times <- t(vapply(pairs[c(1, 3, 5, 7, 9)], function(pair) {
    c(
      baseline = time_baseline(baseline$baseline_realm(pair[[1]], pair[[2]], k)),
      default = time_ours(pair, k = k)
    )
  }, numeric(2)))
  ratio <- geometric_mean(print_ratios(times))
  cat("k =", k, "geometric means:", signif(c(apply(times, 2, geometric_mean), ratio), 3), "\n")
}
cat("prw_profile():", median_seconds(prw_profile(digits[["0"]], digits[["1"]]), 3), "s\n")

cube_times <- t(vapply(1:5, function(seed) {
  set.seed(seed)
  cube <- fragmented_hypercube(1000, 50)
  c(baseline = time_baseline(hypercube_baseline(cube)), default = time_ours(cube))
}, numeric(2)))
cat("Median ratio on the 1000 x 50 hypercube:", stats::median(print_ratios(cube_times)), "\n")

if (!is.na(arguments[2])) {
  for (path in c("", arguments[2])) {
    libraries <- shQuote(paste0(R.home("lib"), ":", path))
    printed <- system2(
      "Rscript", c("bench/speed.R", shQuote(arguments[1]), "ours"), stdout = TRUE,
      env = if (nzchar(path)) paste0("R_LD_LIBRARY_PATH=", libraries)
    )
    cat("Seconds and BLAS:", printed, "\n")
  }
}
