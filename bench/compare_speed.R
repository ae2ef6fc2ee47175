# Times prw_compare(), with 999 permutations, beside the calls that it stands in for. Needs the
# energy and ALL packages. From the repository root, on an idle Linux machine:
#
#   Rscript bench/compare_speed.R [pattern]
source("bench/studies.R")
source("bench/timing.R")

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

# A peak is that of the process, so name one large case alone to get its own.
cases <- alist(
  rows_100000 = beside(
    fragmented_hypercube(1e5, 50), 1, prw_distance = function(pair) prw_distance(pair$x, pair$y)
  ),
  rows_100 = beside(one_spread(100), 5, prw_test = distance_test, test_alone = test_alone),
  rows_500 = beside(one_spread(500), 3, test_alone = test_alone),
  rows_2000 = beside(one_spread(2000), 1, test_alone = test_alone, energy = energy_test),
  sparse_6000 = sparse_assay(6000), sparse_60000 = sparse_assay(60000),
  genes = beside(genes(), 3, prw_test = distance_test, test_alone = test_alone)
)
for (name in names(chosen(cases))) {
  set.seed(1)
  times <- eval(cases[[name]])
  cat(sprintf("%-12s %s\n", name, toString(sprintf("%s %.2f s", names(times), times))))
  if (grepl("100000|sparse", name)) cat(sprintf("%-12s peak %.0f MB\n", "", peak_megabytes()))
}
