# The speed of prw_test(), prw_compare() and prw_screen(). From the repository root, on an idle
# Linux machine:
#
#   Rscript bench/test_speed.R [STUDY ...]
#
# The studies are test, split, screen and the `comparisons` below. A peak of memory is that of the
# process, so name a large case alone to get its own. They need the energy, future.apply and ALL
# packages.
source("bench/studies.R")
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

time_split_test <- function() {
  cube <- fragmented_hypercube(1e5, 50)
  report("split test, 100,000 x 50 a side", seconds(prw_test(cube$x, cube$y, method = "split")))
}

one_spread <- function(n) list(x = normal(n, 50), y = normal(n, 50) %*% diag(c(2, rep(1, 49))))

# The test without the variables, the regions, the estimate and the fit.
test_alone <- function(pair) {
  given <- list(values = rbind(pair$x, pair$y), group = rep(1:2, c(nrow(pair$x), nrow(pair$y))))
  tested_only(values ~ group, given, permutations = 999)
}

beside <- function(pair, times, ...) {
  calls <- list(prw_compare = function(pair) prw_compare(pair$x, pair$y), ...)
  vapply(calls, function(call) median_seconds(call(pair), times), 0)
}

distance_test <- function(pair) prw_test(pair$x, pair$y)

energy_test <- function(pair) {
  energy::eqdist.etest(rbind(pair$x, pair$y), c(nrow(pair$x), nrow(pair$y)), R = 999)
}

genes <- function() {
  values <- t(Biobase::exprs(package_data("ALL", "ALL")))
  list(x = values[1:50, ], y = values[51:100, ])
}

# Counts of 12,000 genes, 7% filled, beside 50 dense columns of the same cells.
sparse_assay <- function(cells) {
  counts <- Matrix::rsparsematrix(cells, 12000, 0.07, rand.x = function(n) stats::rpois(n, 1) + 1)
  given <- list(counts = counts, dense = normal(cells, 50), group = gl(2, cells / 2))
  c(
    sparse = median_seconds(prw_compare(counts ~ group, given), 1),
    dense_50 = median_seconds(prw_compare(dense ~ group, given), 1)
  )
}

comparisons <- alist(
  rows_100000 = beside(
    fragmented_hypercube(1e5, 50), 1, prw_distance = function(pair) prw_distance(pair$x, pair$y)
  ),
  rows_100 = beside(one_spread(100), 5, prw_test = distance_test, test_alone = test_alone),
  rows_500 = beside(one_spread(500), 3, test_alone = test_alone),
  rows_2000 = beside(one_spread(2000), 1, test_alone = test_alone, energy = energy_test),
  sparse_6000 = sparse_assay(6000), sparse_60000 = sparse_assay(60000),
  genes = beside(genes(), 3, prw_test = distance_test, test_alone = test_alone)
)

time_comparison <- function(case) {
  force(case)
  function() {
    times <- eval(case)
    cat(sprintf("%s %.2f s,", names(times), times), sprintf("peak %.0f MB\n", peak_megabytes()))
  }
}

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

time_screens <- function() {
  # The smaller shift is the worst case: too weak for the bound, and strong enough for long runs.
  for (shift in c(0.35, 1)) {
    few <- timed_screen(100, shift)
    many <- timed_screen(1000, shift)
    cat(sprintf("  Ten times the groups take %.1f times as long.\n", many$seconds / few$seconds))
  }

  one_pair <- screen_data(20, 1)$values[1:2100, ]
  for (shuffles in c(199, 999)) {
    each <- median_seconds(energy::eqdist.etest(one_pair, c(2000, 100), R = shuffles), 3)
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
}

run_studies(c(
  test = time_small_test, split = time_split_test, lapply(comparisons, time_comparison),
  screen = time_screens
), study_arguments)
