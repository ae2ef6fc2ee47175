# How the default call's time grows with the rows. From the repository root, on an idle machine:
#
#   Rscript bench/growth.R [PATTERN]
#
# PATTERN chooses among the cells, which are named as in "images/unequal/5". All of them take over
# half an hour. bench/large_data.R says what the images need.
library(prw)
source("bench/large_data.R")
source("bench/timing.R")
images <- digit_images()

# `x` has `rows` rows. In the designs but the first, `y` has a tenth fewer.
problem <- function(data, design, rows) {
  set.seed(1)
  sizes <- c(x = rows, y = if (design == "equal") rows else round(rows / 1.1))
  samples <- Map(function(side, size) {
    if (data == "images") side[seq_len(size), ] else matrix(stats::rnorm(size * 50), size)
  }, images, sizes)
  weights <- list(weights_x = stats::rexp(sizes[1]), weights_y = stats::rexp(sizes[2]))
  c(samples, if (design == "weighted") weights)
}

cells <- expand.grid(
  k = c(1, 2, 3, 5, 10), data = c("images", "noise"), design = c("unequal", "weighted", "equal"),
  stringsAsFactors = FALSE
)
rownames(cells) <- paste(cells$data, cells$design, cells$k, sep = "/")
for (name in grep(c(commandArgs(TRUE), "")[1], rownames(cells), value = TRUE)) {
  cell <- cells[name, ]
  runs <- vapply(c(3e3, 3e4, 3e5), function(rows) {
    arguments <- c(problem(cell$data, cell$design, rows), k = cell$k)
    invisible(gc())
    elapsed <- seconds(fit <- suppressWarnings(do.call(prw_distance, arguments)))
    c(seconds = elapsed, converged = fit$converged, error = fit$plan_cost / fit$cost - 1)
  }, numeric(3))
  times <- runs["seconds", ]
  cat(sprintf(
    "%-19s %6.2f %6.2f %6.1f s, growth %4.1f and %4.1f, plan within %.1e, %d not converged\n",
    name, times[1], times[2], times[3], times[2] / times[1], times[3] / times[2],
    max(runs["error", ]), sum(!runs["converged", ])
  ))
}
