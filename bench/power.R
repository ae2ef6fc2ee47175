# The power of prw_test() beside the energy test and a Gaussian MMD, on the same data sets. Needs
# the energy package. From the repository root:
#
#   Rscript bench/power.R [pattern]
#
# `pattern` runs only the alternatives whose names match it.
library(prw)

repeats <- 300
level <- 0.05
permutations <- 199
n <- 100
d <- 50

change_columns <- function(columns, change) {
  function(y) {
    y[, columns] <- change(y[, columns])
    y
  }
}

# Each changes a standard normal sample.
alternatives <- list(
  "one sd doubles" = change_columns(1, function(z) 2 * z),
  "five correlate at 0.7" = change_columns(1:5, function(z) sqrt(0.3) * z + sqrt(0.7) * rnorm(n)),
  "one mean shifts by 0.8" = change_columns(1, function(z) z + 0.8),
  "every mean shifts by 0.1" = function(y) y + 0.1,
  "every sd grows by 15%" = function(y) 1.15 * y
)

# The kernel's bandwidth is the median distance between the pooled rows.
mmd_p_value <- function(x, y) {
  distances <- dist(rbind(x, y))
  kernel <- exp(-as.matrix(distances)^2 / (2 * median(distances)^2))
  signs <- rep(c(1 / nrow(x), -1 / nrow(y)), c(nrow(x), nrow(y)))
  labellings <- cbind(signs, replicate(permutations, sample(signs)))
  statistics <- colSums(labellings * (kernel %*% labellings))
  mean(statistics >= statistics[1])
}

# This early stop changes no decision at `level`.
prw_p_value <- function(x, y, ...) {
  stop_after <- round(level * (permutations + 1))
  prw_test(x, y, permutations = permutations, stop_after = stop_after, ...)$p.value
}

tests <- list(
  # This p-value does not use the full fit, so one start for that is enough.
  prw = function(x, y) prw_p_value(x, y, control = prw_control(starts = 1)),
  prw_split = function(x, y) prw_p_value(x, y, method = "split"),
  energy = function(x, y) {
    energy::eqdist.etest(rbind(x, y), c(nrow(x), nrow(y)), R = permutations)$p.value
  },
  mmd = mmd_p_value
)

power_against <- function(alternative) {
  set.seed(1)
  rowMeans(replicate(repeats, {
    x <- matrix(rnorm(n * d), n)
    y <- alternative(matrix(rnorm(n * d), n))
    vapply(tests, function(test) test(x, y) <= level, NA)
  }))
}

chosen <- grepl(c(commandArgs(TRUE), "")[1], names(alternatives))
print(round(t(vapply(alternatives[chosen], power_against, numeric(length(tests)))), 2))
cat("Standard errors are at most", round(0.5 / sqrt(repeats), 2), "\n")
