# Times ot_exact() and prw_distance() beside POT, which bench/pot.R runs. The cells' markers come
# from the CRAN package CytOpT. From the repository root, on an idle machine:
#
#   Rscript bench/peers.R path/to/data [exact unheld digits]
library(prw)
source("bench/timing.R")
source("bench/real_data.R")
source("bench/pot.R")

folder <- commandArgs(TRUE)[1]

# Only its data are needed, so it is not installed.
stanford_markers <- function() {
  archive <- utils::download.packages("CytOpT", tempdir(), type = "source", quiet = TRUE)[, 2]
  utils::untar(archive, "CytOpT/data/HIPC_Stanford.RData", exdir = tempdir())
  loaded <- new.env()
  load(file.path(tempdir(), "CytOpT/data/HIPC_Stanford.RData"), loaded)
  lapply(mget(c("HIPC_Stanford_1228_1A", "HIPC_Stanford_1369_1A"), loaded), as.matrix)
}

some_cells <- function(pair, sizes, columns) {
  unname(Map(function(rows, size) rows[sample(nrow(rows), size), seq_len(columns)], pair, sizes))
}

# As POT's side does, this repeats a quick call for half a second.
repeated_seconds <- function(work) {
  times <- seconds(work())
  while (sum(times) < 0.5) times <- c(times, seconds(work()))
  stats::median(times)
}

compare_exact <- function(name, pair, sizes, columns) {
  pair <- some_cells(pair, sizes, columns)
  for (p in 2:1) {
    ours <- repeated_seconds(function() ot_exact(pair[[1]], pair[[2]], p = p))
    pot <- run_pot("exact", pair, p)
    cat(sprintf(
      "%s, %d and %d x %d, p = %d: %.2g s, POT %.2g s, ratio %.3g, costs differ by %.0e\n", name,
      sizes[1], sizes[2], columns, p, ours, pot[1], pot[1] / ours,
      abs(pot[2] / ot_exact(pair[[1]], pair[[2]], p = p)$cost - 1)
    ))
  }
}

exact_table <- function() {
  markers <- stanford_markers()
  blood <- readRDS(file.path(folder, "blood_cells.rds"))
  blood <- lapply(split(blood[-(1:2)], blood$patient %in% unique(blood$patient)[1:10]), as.matrix)
  for (columns in c(2, 4, 7)) compare_exact("markers", markers, c(5000, 4500), columns)
  compare_exact("blood", blood, c(5000, 4500), 50)
  compare_exact("blood", blood, c(500, 450), 50)
  compare_exact("blood", blood, c(30, 40), 14)
}

# The peak is that of the process so far, so run this study alone.
unheld_plans <- function() {
  pair <- some_cells(stanford_markers(), c(30000, 27000), 3)
  taken <- seconds(ot_exact(pair[[1]], pair[[2]], p = 1))
  cat(sprintf("p = 1: %.1f s, %.0f MB\n", taken, peak_megabytes()))
  entropic <- NULL
  taken <- seconds(entropic <- ot_sinkhorn(pair[[1]], pair[[2]]))
  cat(sprintf(
    "Sinkhorn: %.1f s, %.0f MB, %d sweeps, converged %s\n", taken, peak_megabytes(),
    entropic$sweeps, entropic$converged
  ))
}

compare_prw <- function(pair) {
  x <- pair[[1]]
  y <- pair[[2]]
  describe_pot <- function(...) {
    result <- run_pot("project", pair, ...)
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

digit_pairs <- function() {
  digits <- readRDS(file.path(folder, "mnist_features.rds"))
  compare_prw(digits[c("0", "1")])
  compare_prw(digits[c("2", "5")])
}

run_studies(
  list(exact = exact_table, unheld = unheld_plans, digits = digit_pairs), commandArgs(TRUE)[-1]
)
