# Time and memory on large samples. From the repository root, on an idle Linux machine:
#
#   Rscript bench/growth.R [STUDY [PATTERN]]
#
# The studies are grid, which takes half an hour, effort and memory. PATTERN chooses among their
# cases, which are named as in "images/unequal/5" and "clusters_1e5". bench/large_data.R says what
# the images need.
library(prw)
source("bench/large_data.R")
source("bench/timing.R")
arguments <- commandArgs(TRUE)
# Only some cases need the images, which take a while to fetch.
fetched <- new.env()
delayedAssign("images", digit_images(), assign.env = fetched)

chosen <- function(names) grep(c(arguments[-1], "")[1], names, value = TRUE)

# `x` has `rows` rows. In the designs but the first, `y` has a tenth fewer.
problem <- function(data, design, rows) {
  set.seed(1)
  sizes <- c(x = rows, y = if (design == "equal") rows else round(rows / 1.1))
  samples <- Map(function(side, size) {
    if (data == "noise") {
      return(matrix(stats::rnorm(size * 50), size))
    }
    fetched$images[[side]][seq_len(size), ]
  }, names(sizes), sizes)
  weights <- list(weights_x = stats::rexp(sizes[1]), weights_y = stats::rexp(sizes[2]))
  c(samples, if (design == "weighted") weights)
}

cells <- expand.grid(
  k = c(1, 2, 3, 5, 10), data = c("images", "noise"), design = c("unequal", "weighted", "equal"),
  stringsAsFactors = FALSE
)
rownames(cells) <- paste(cells$data, cells$design, cells$k, sep = "/")

time_growth <- function(name) {
  cell <- cells[name, ]
  runs <- vapply(c(3e3, 3e4, 3e5), function(rows) {
    given <- c(problem(cell$data, cell$design, rows), k = cell$k)
    invisible(gc())
    elapsed <- seconds(fit <- suppressWarnings(do.call(prw_distance, given)))
    c(seconds = elapsed, converged = fit$converged, error = fit$plan_cost / fit$cost - 1)
  }, numeric(3))
  times <- runs["seconds", ]
  cat(sprintf(
    "%-19s %6.2f %6.2f %6.1f s, growth %4.1f and %4.1f, plan within %.1e, %d not converged\n",
    name, times[1], times[2], times[3], times[2] / times[1], times[3] / times[2],
    max(runs["error", ]), sum(!runs["converged", ])
  ))
}

# The time of a call that asks for less, as a multiple of the default call's.
time_less_effort <- function(name) {
  controls <- list(
    default = list(), one_start = list(starts = 1), four_starts = list(starts = 4),
    loose = list(tolerance = 1e-3), both = list(starts = 1, tolerance = 1e-2)
  )
  for (rows in c(3e3, 3e4)) {
    given <- c(problem(cells[name, "data"], "unequal", rows), k = cells[name, "k"])
    times <- vapply(controls, function(control) {
      seconds(suppressWarnings(do.call(prw_distance, c(given, list(control = control)))))
    }, 0)
    cat(name, rows, sprintf("%s %.2f", names(times)[-1], times[-1] / times[1]), "\n")
  }
}

hypercube <- function(n, m = n) {
  cube <- fragmented_hypercube(n, 50)
  if (m < n) cube$y <- cube$y[seq_len(m), ]
  cube
}

# Twelve clusters with Student's t noise, in different proportions on each side.
clusters <- function(n) {
  centres <- matrix(stats::rnorm(12 * 50), 12) * rep(c(3, 3, 2, rep(0.5, 47)), each = 12)
  draw <- function(shares) {
    cluster <- sample(12, n, replace = TRUE, prob = shares)
    vapply(1:50, function(l) centres[cluster, l] + stats::rt(n, 3) / 2, numeric(n))
  }
  list(x = draw(1:12), y = draw(12:1))
}

noise <- function(n, d) {
  list(x = matrix(stats::rnorm(n * d), n), y = matrix(stats::rnorm(n * d), n))
}

memory_cases <- alist(
  hypercube_1e4 = hypercube(1e4), hypercube_1e5 = hypercube(1e5),
  clusters_1e4 = clusters(1e4), clusters_1e5 = clusters(1e5),
  against_500_1e4 = hypercube(1e4, 500), against_500_1e5 = hypercube(1e5, 500),
  no_difference_1e4 = noise(1e4, 50), no_difference_1e5 = noise(1e5, 50),
  wide_5000 = spiked_gaussian(100, 5000, spike_sd = 50),
  wide_50000 = spiked_gaussian(100, 50000, spike_sd = 50),
  paths_hypercube = hypercube(5000), paths_clusters = clusters(5000),
  million = hypercube(1e6)
)

measure <- function(name) {
  set.seed(1)
  pair <- eval(memory_cases[[name]])
  invisible(gc())
  solve <- function(...) suppressWarnings(prw_distance(pair$x, pair$y, control = prw_control(...)))
  if (startsWith(name, "paths")) {
    dense <- solve(cells = Inf)$cost
    changes <- c(solve()$cost, solve(cells = Inf, memory = 0)$cost) / dense - 1
    return(sprintf("against dense: cells %.1e, streamed %.1e", changes[1], changes[2]))
  }
  elapsed <- seconds(fit <- solve())
  sprintf(
    "%.2f s, %.0f MB, cost %.5g to %.5g, %s",
    elapsed, peak_megabytes(), fit$cost, fit$cost_upper, fit$status
  )
}

studies <- list(
  grid = function() for (name in chosen(rownames(cells))) time_growth(name),
  effort = function() {
    for (name in grep("unequal/(2|5|10)", chosen(rownames(cells)), value = TRUE)) {
      time_less_effort(name)
    }
  },
  # Each case has a process of its own, whose peak includes R and the data.
  memory = function() {
    for (name in chosen(names(memory_cases))) {
      system2("Rscript", c("bench/growth.R", "--case", name))
    }
  }
)
if (identical(arguments[1], "--case")) {
  cat(sprintf("%-18s %s\n", arguments[2], measure(arguments[2])))
} else {
  run_studies(studies, utils::head(arguments, 1))
}
