# Some rows or groups of a pool.

# `kept` is logical, or row numbers in any order.
pool_rows <- function(pool, kept) {
  if (is.logical(kept) && all(kept)) {
    return(pool)
  }
  for (field in intersect(c("values", "covariates", "gaps", "evened", "codes"), names(pool))) {
    pool[[field]] <- pool[[field]][kept, , drop = FALSE]
  }
  by_row <- c(
    "weights", "group", "rows", "blocks", "cells", "clusters", "strata", "idle", "source", "place"
  )
  by_row <- intersect(by_row, names(pool))
  pool[by_row] <- lapply(pool[by_row], function(field) field[kept])
  pool
}

# Some `groups` of a pool, numbered in that order.
pool_groups <- function(pool, groups) {
  pool <- pool_rows(pool, pool$group %in% groups)
  pool$group <- match(pool$group, groups)
  pool
}

# Without all that has a column for each variable, which is slow to copy.
pool_design <- function(pool) {
  pool[setdiff(names(pool), c("values", "gaps", "evened", "codes", "sparse"))]
}

# What gets a label: the cluster of each row, or else the row. Numbered from 1 as they appear.
pool_units <- function(pool) {
  if (is.null(pool$clusters)) seq_along(pool$group) else match(pool$clusters, unique(pool$clusters))
}

is_weighted <- function(pool) {
  any(pool$weights != pool$weights[1])
}

# By value, since the given order is that of the labels.
sort_pool <- function(pool) {
  pool_rows(pool, value_order(pool))
}

value_order <- function(pool, ties = seq_along(pool$group)) {
  d <- if (anyDuplicated(pool$values[, 1])) ncol(pool$values) else 1
  columns <- lapply(seq_len(d), function(j) pool$values[, j])
  do.call(order, c(columns, list(pool$weights, pool$strata, ties)))
}

# The statistics break ties by the order of the rows, and take the first rows for a sample of all.
# This order says nothing of the labels, and only that of equal rows depends on the seed.
neutral_order <- function(pool) {
  n <- length(pool$group)
  value_order(pool, stats::runif(n))[order(scatter_key(seq_len(n)))]
}

pair_notes <- c(
  apart = "no shared stratum", terms = "too few rows for the covariates",
  determined = "covariates that determine the group", small = "fewer than two rows",
  unmatched = "fewer than two rows of the reference", constant = "no variable that varies",
  few = "too few rows to reach 0.05", clusters = "too few clusters to reach 0.05",
  shuffles = "too few permutations to reach 0.05"
)
