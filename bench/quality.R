# How close the default call comes to the best known maxima. From the repository root:
#
#   Rscript bench/quality.R digits path/to/mnist_features.rds path/to/mnist_reference.csv
#   Rscript bench/quality.R real
#   Rscript bench/quality.R invariance
#
# The CSV has the digits `x` and `y` of each pair, and its `best_known` cost. bench/real_data.R says
# what the other two need.
library(prw)
source("bench/real_data.R")
arguments <- commandArgs(TRUE)

fit_of <- function(x, y, ...) suppressWarnings(prw_distance(x, y, ...))

cost_of <- function(x, y, ...) fit_of(x, y, ...)$cost

on_cores <- function(items, run) {
  unlist(parallel::mclapply(items, run, mc.cores = parallel::detectCores(), mc.preschedule = FALSE))
}

report <- function(what, errors) {
  cat(sprintf(
    "%s: %d cases, %d within 1e-4, %d within 1e-3, worst %.1e\n",
    what, length(errors), sum(errors <= 1e-4), sum(errors <= 1e-3), max(errors)
  ))
  if (any(errors > 1e-4)) print(signif(sort(errors[errors > 1e-4]), 2))
}

report_gaps <- function(what, gaps) {
  cat(sprintf(
    "%s: the bounds are %.2f%% apart at the median, and %.2f%% at most\n", what,
    100 * stats::median(gaps), 100 * max(gaps)
  ))
}

gap_of <- function(fit) fit$cost_upper / fit$cost - 1

on_digits <- function() {
  digits <- readRDS(arguments[2])
  known <- utils::read.csv(arguments[3])
  fit_all <- function(...) {
    Map(function(x, y) fit_of(x, y, ...), digits[known$x + 1], digits[known$y + 1])
  }
  shortfall <- function(fits) {
    costs <- vapply(fits, `[[`, 0, "cost")
    stats::setNames(1 - costs / known$best_known, paste(known$x, known$y, sep = "/"))
  }
  fits <- fit_all()
  report("Default", shortfall(fits))
  report("One start", shortfall(fit_all(control = prw_control(starts = 1))))
  report_gaps("Default", vapply(fits, gap_of, 0))
}

on_real_data <- function(cases) {
  grid <- real_data_grid(cases)
  tight <- prw_control(starts = 50, tolerance = 1e-7, seed = 2)
  found <- on_cores(seq_len(nrow(grid)), function(row) {
    case <- cases[[grid$name[row]]]
    fit <- function(...) fit_of(case$x, case$y, grid$k[row], scale = grid$scale[row], ...)
    default <- fit()
    c(1 - default$cost / fit(control = tight)$cost, gap_of(default))
  })
  found <- matrix(found, nrow = 2, dimnames = list(c("shortfall", "gap"), rownames(grid)))
  is_words <- startsWith(grid$name, "words")
  report("Real data", found["shortfall", !is_words])
  report("Word clouds", found["shortfall", is_words])
  report_gaps("A true difference", found["gap", !startsWith(grid$name, "null")])
  report_gaps("Word clouds", found["gap", is_words])
}

on_transformed_data <- function(cases) {
  changes <- on_cores(cases, function(case) {
    set.seed(1)
    x <- case$x
    y <- case$y
    # Two reflections make a rotation without a d x d matrix.
    mirrors <- qr.Q(qr(matrix(stats::rnorm(2 * ncol(x)), ncol = 2)))
    rotate <- function(rows) rows - 2 * tcrossprod(rows %*% mirrors, mirrors)
    costs <- c(
      cost_of(x * 1e-6, y * 1e-6) * 1e12, cost_of(x * 1e6, y * 1e6) / 1e12,
      cost_of(x + 1e8, y + 1e8), cost_of(rotate(x), rotate(y)), cost_of(y, x)
    )
    max(abs(costs / cost_of(x, y) - 1))
  })
  report("Largest change", changes)
}

switch(match.arg(arguments[1], c("digits", "real", "invariance")),
  digits = on_digits(),
  real = on_real_data(real_data_cases()),
  invariance = on_transformed_data(real_data_cases())
)
