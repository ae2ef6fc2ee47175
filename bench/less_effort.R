# The time of a call that asks for less, as a multiple of the default call's. From the repository
# root, on an idle machine:
#
#   Rscript bench/less_effort.R
#
# bench/large_data.R says what the images need.
library(prw)
source("bench/large_data.R")
source("bench/timing.R")
images <- digit_images()

controls <- list(
  default = prw_control(), one_start = prw_control(starts = 1),
  four_starts = prw_control(starts = 4), loose = prw_control(tolerance = 1e-3),
  both = prw_control(starts = 1, tolerance = 1e-2)
)
cells <- expand.grid(k = c(2, 5, 10), rows = c(3e3, 3e4), data = c("images", "noise"))
ratios <- t(vapply(seq_len(nrow(cells)), function(at) {
  set.seed(1)
  samples <- Map(function(side, size) {
    if (cells$data[at] == "images") side[seq_len(size), ] else matrix(stats::rnorm(size * 50), size)
  }, images, round(cells$rows[at] / c(1, 1.1)))
  times <- vapply(controls, function(control) {
    seconds(suppressWarnings(prw_distance(samples$x, samples$y, cells$k[at], control = control)))
  }, 0)
  c(seconds = times[[1]], times[-1] / times[[1]])
}, numeric(length(controls))))
print(cbind(cells, round(ratios, 2)))
cat("The largest ratio is", round(max(ratios[, -1]), 2), "\n")
