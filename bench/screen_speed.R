# The speed of prw_screen(), and of the pairs of prw_compare(). Needs the energy and future.apply
# packages. From the repository root, on an idle Linux machine:
#
#   Rscript bench/screen_speed.R [OTHER_LIBRARY]
#
# OTHER_LIBRARY is a folder with another build of prw, whose pairs are then timed too.
library(prw)
source("bench/timing.R")

# One group in twenty has five of its 50 columns shifted.
screen_data <- function(groups, shift) {
  set.seed(1)
  group <- rep(c("control", sprintf("g%05d", seq_len(groups))), c(2000, rep(100, groups)))
  values <- matrix(stats::rnorm(50 * length(group)), ncol = 50)
  changed <- group %in% sprintf("g%05d", seq_len(groups / 20))
  values[changed, 1:5] <- values[changed, 1:5] + shift
  list(values = values, group = group, changed = unique(group[changed]))
}

timed_screen <- function(groups, shift) {
  data <- screen_data(groups, shift)
  elapsed <- seconds(found <- prw_screen(values ~ group, data, reference = "control"))
  true <- found$group %in% data$changed
  cat(sprintf(
    "%5d groups, shift %.2f: %5.1f s, peak %4.0f MB. Of %d hits, %d by p.adjusted, %d by q.\n",
    groups, shift, elapsed, peak_megabytes(), sum(true), sum(found$p.adjusted[true] <= 0.05),
    sum(found$q.value[true] <= 0.05)
  ))
  invisible(list(seconds = elapsed, found = found))
}

# The smaller shift is the worst case: too weak for the bound, and strong enough for long runs.
for (shift in c(0.35, 1)) {
  few <- timed_screen(100, shift)
  many <- timed_screen(1000, shift)
  cat(sprintf("  Ten times the groups take %.1f times as long.\n", many$seconds / few$seconds))
}

data <- screen_data(20, 1)
for (shuffles in c(199, 999)) {
  each <- median_seconds(energy::eqdist.etest(data$values[1:2100, ], c(2000, 100), R = shuffles), 3)
  cat(sprintf(
    "Energy, %d shuffles: %.2f s a group, so the screen is %.0f times faster.\n", shuffles, each,
    1000 * each / many$seconds
  ))
}

future::plan(future::multisession, workers = 2)
cat("With two workers:\n")
spread <- timed_screen(1000, 1)
cat("  Identical:", identical(spread$found, many$found), "\n")
future::plan(future::sequential)

pairs_seconds <- function(library) {
  code <- c(
    "set.seed(1); group <- gl(10, 200); values <- matrix(rnorm(60000), 2000)",
    "values[, 1] <- values[, 1] + 0.1 * as.integer(group)",
    sprintf("invisible(loadNamespace('prw', lib.loc = c(%s, .libPaths())))", deparse(library)),
    "cat(system.time(prw::prw_compare(values ~ group))[['elapsed']])"
  )
  as.numeric(system2("Rscript", c("-e", shQuote(paste(code, collapse = "; "))), stdout = TRUE))
}
times <- c(pairs_seconds(NULL), vapply(commandArgs(TRUE), pairs_seconds, 0, USE.NAMES = FALSE))
cat("Ten groups of 200 x 30 with all pairs, in seconds:", times, "\n")
