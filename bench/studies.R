# Shared by the simulation studies of the tests.
library(prw)
source("bench/planted.R")
source("bench/real_data.R")
source("tests/testthat/helper-views.R")

# The arguments are a pattern that chooses among a study's cases, and the number of runs of each.
study_arguments <- commandArgs(TRUE)

# With PRW_RIVALS=false the studies of power run only prw_compare(), on the same draws.
with_rivals <- Sys.getenv("PRW_RIVALS") != "false"

chosen <- function(cases) {
  cases[grepl(c(study_arguments, "")[1], names(cases))]
}

run_count <- function(usual) {
  if (length(study_arguments) > 1) as.integer(study_arguments[2]) else usual
}

# A row of `run()` for each of `count` seeds, on one core each.
simulate <- function(count, run) {
  rows <- parallel::mclapply(seq_len(count), function(seed) {
    options(prw.threads = 1)
    set.seed(seed)
    suppressWarnings(run())
  }, mc.cores = parallel::detectCores())
  failed <- Find(function(row) inherits(row, "try-error"), rows)
  if (!is.null(failed)) stop(failed)
  do.call(rbind, rows)
}

normal <- function(n, d) {
  matrix(stats::rnorm(n * d), n)
}

# A p-value does not use the fit, so the briefest will do. The early stop changes no decision at
# 0.05.
p_value_of <- function(test, ..., permutations = 199) {
  brief <- prw_control(starts = 1, max_iterations = 1)
  test(
    ..., permutations = permutations, stop_after = (permutations + 1) / 20 + 1, control = brief
  )$p.value
}

# The same for prw_compare(), without the stages that follow its test.
design_p_value <- function(values, group, ..., permutations = 199) {
  given <- list(values = values, group = group)
  stop_after <- (permutations + 1) / 20 + 1
  tested_only(
    values ~ group, given, ..., permutations = permutations, stop_after = stop_after
  )$p_value
}

compared_p_value <- function(x, y, ...) {
  design_p_value(rbind(x, y), rep(1:2, c(nrow(x), nrow(y))), ...)
}
