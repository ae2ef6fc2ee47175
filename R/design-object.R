# A design: the labels of a study's rows, and how they may be shuffled. It holds no values. For each
# row of positive weight it has
#   `group`       its label, from 1
#   `weights`
#   `rows`        the user's number for it
#   `blocks`      the user's strata, or else a factor of `adjust`, whose effect is removed; or NULL
#   `cells`       the blocks, divided by those `factors` of `adjust` that the rows can bear; or NULL
#   `clusters`    or NULL
#   `strata`      within which labels are shuffled
#   `covariates`  the model matrix of the other terms of `adjust`, or NULL
#   `idle`        whether it parts two runs and is not tested, or NULL: see in_runs()
# If it is weighted, `weights_p_value` says whether the weights, as given, go with the group.

# `kept` is logical, or row numbers in any order.
design_rows <- function(design, kept) {
  by_row <- c("weights", "group", "rows", "blocks", "cells", "clusters", "strata", "idle")
  by_row <- intersect(by_row, names(design))
  design[by_row] <- lapply(design[by_row], `[`, kept)
  if (!is.null(design$covariates)) design$covariates <- design$covariates[kept, , drop = FALSE]
  design
}

# The rows of some `groups`, which are numbered in that order.
design_groups <- function(design, groups) {
  design <- design_rows(design, design$group %in% groups)
  design$group <- match(design$group, groups)
  design
}

# What gets a label: the cluster of each row, or else the row. Numbered from 1 as they appear.
design_units <- function(design) {
  if (is.null(design$clusters)) seq_along(design$group) else numbered(design$clusters)
}

is_weighted <- function(design) {
  any(design$weights != design$weights[1])
}

has_terms <- function(design) {
  !is.null(design$blocks %||% design$covariates)
}

in_mixed_stratum <- function(design, strata = design$strata) {
  strata %in% strata[design$group != design$group[match(strata, strata)]]
}

# The order of the rows by their `values`, since the given order is that of the labels.
value_order <- function(values, design, ties = seq_along(design$group)) {
  d <- if (anyDuplicated(values[, 1])) ncol(values) else 1
  columns <- lapply(seq_len(d), function(j) values[, j])
  do.call(order, c(columns, list(design$weights, design$strata, ties)))
}

# The standard deviation of each column over all rows, or with "within" that within the groups,
# which a statistic must not see. Columns that are `exempt` get 1. NULL if there is no `scale`, and
# the `scale` itself if that has the divisors.
column_divisors <- function(values, design, scale, exempt = FALSE) {
  if (is.numeric(scale)) {
    scale
  } else if (!isFALSE(scale)) {
    groups <- if (identical(scale, "within")) design$group
    replace(pooled_sd(list(values), list(design$weights), groups), exempt, 1)
  }
}

# Why a pair of groups has no test, or could not have been found to differ.
pair_notes <- c(
  apart = "no shared stratum", terms = "too few rows for the covariates",
  determined = "covariates that determine the group", small = "fewer than two rows",
  unmatched = "fewer than two rows of the reference", constant = "no variable that varies",
  few = "too few rows to reach 0.05", clusters = "too few clusters to reach 0.05",
  shuffles = "too few permutations to reach 0.05"
)
