#' Data that prw accepts
#'
#' Every function of the package reads its samples by these rules.
#'
#' @section Samples:
#' Rows are observations and columns are variables. A sample can be a matrix, a data frame (also a
#' tibble or a data.table, and with matrix columns), a matrix of the Matrix package, or a vector,
#' which is one variable. A sparse matrix is made dense, up to 4 GB.
#'
#' Columns can be double, integer, logical (read as 0 and 1) or `integer64` (below \eqn{2^{53}}).
#' Factors, text, dates, time differences, complex numbers and lists have no single numeric
#' reading, so they are refused by name. Only [prw_compare()] takes factors and text.
#'
#' A one-way [table()] of numbers stands for those numbers, with its counts as their weights. In a
#' test, each count is that many rows.
#'
#' @section Matching columns:
#' When both samples have column names, columns are matched by name, and a name that only one of
#' them has is an error. Repeated or empty names are accepted only when the samples have the same
#' names in the same order. When a sample has no column names, columns are matched by position.
#'
#' @section Missing values:
#' `NA` and `NaN` are an error unless `na.rm = TRUE`, which drops the rows that hold them, with
#' their weights. Row numbers in a result always refer to the rows that you gave. Infinite values
#' are an error. So are values like 1e20 in both samples, which often stand for missing data, if
#' their rounding errors would swamp the distance. The message names their rows.
#'
#' @section Weights:
#' Give one finite, non-negative weight per row, in the order of the rows. Weights that are
#' named after the rows are matched by name. Each sample's weights are normalised to sum to 1.
#' A row of weight zero has no effect on the distance.
#'
#' @section Scaling:
#' `scale = TRUE` divides each column by its standard deviation over the stacked samples, which is
#' `apply(rbind(x, y), 2, sd)` when there are no weights. A column that is constant, up to
#' rounding, is left as it is. This standard deviation includes the difference between the samples,
#' so a shift in one column, however large, never gives a distance above 2 between samples of one
#' size. `scale = "within"` divides by the standard deviation within the samples instead, so that a
#' shift reads as Cohen's d. A column that is constant within each sample gets the former.
#'
#' If a sample's weights are all whole numbers, they count repeated rows, and the divisors are those
#' of the data written out in full. Any other weights are relative: they are rescaled to average 1
#' over the sample's rows of positive weight, so equal weights such as `1 / n` act like no weights.
#'
#' @section Errors:
#' Errors have class `prw_error`, and one that gives the cause:
#'
#' | class | cause |
#' |---|---|
#' | `prw_error_type` | a sample or a column is not numeric |
#' | `prw_error_missing` | missing values |
#' | `prw_error_nonfinite` | infinite values |
#' | `prw_error_empty` | no rows or no columns |
#' | `prw_error_columns` | the samples' columns do not match |
#' | `prw_error_k` | `k` is not a whole number from 1 to the number of columns |
#' | `prw_error_weights` | invalid weights |
#' | `prw_error_groups` | fewer than two groups, or a group of one row |
#' | `prw_error_constant` | no column varies |
#' | `prw_error_infeasible` | forbidden pairs leave no plan |
#' | `prw_error_file` | a file of word vectors is absent, damaged or in another format |
#' | `prw_error_argument` | any other invalid argument |
#' | `prw_error_memory` | the request needs too much memory |
#' | `prw_error_range` | values too extreme for double precision |
#'
#' Input that is only suspicious is used as given, with a warning of class `prw_warning` and one of:
#'
#' | class | cause |
#' |---|---|
#' | `prw_warning_identifier` | a column looks like row numbers or identifiers |
#' | `prw_warning_distances` | a sample looks like a matrix of distances |
#' | `prw_warning_table` | a table's counts are read as observations |
#' | `prw_warning_sparse_cost` | the absent entries of a sparse cost are read as free moves |
#' | `prw_warning_names` | weights or labels are named after the rows, but go by position |
#' | `prw_warning_formula` | the left side of a formula is read as arithmetic |
#' | `prw_warning_weights` | a test's weights differ between groups, or look like counts |
#' | `prw_warning_strata` | `strata` look like `clusters` |
#' | `prw_warning_few_clusters` | there are too few clusters to reach 0.05 |
#' | `prw_warning_blank` | a group's label is blank; [prw_compare()] takes that as missing |
#' | `prw_warning_dropped` | a group lost over a fifth of its rows |
#' | `prw_warning_file` | a file of word vectors is shorter than its header says |
#' | `prw_warning_convergence` | a solver stopped short |
#'
#' @examples
#' # Columns are matched by name, whatever their order.
#' prw_distance(iris[1:50, 1:4], iris[51:100, 4:1])
#'
#' # A factor is refused by name.
#' tryCatch(prw_distance(iris[1:50, ], iris[51:100, ]), prw_error_type = conditionMessage)
#' @name prw_input
NULL

prepare_samples <- function(x, y, weights_x = NULL, weights_y = NULL, scale = FALSE,
                            na.rm = FALSE, call, names = c("x", "y")) {
  refuse_labels_as_sample(x, y, call)
  as_pair(prepare_sample_list(
    list(x, y), list(weights_x, weights_y), scale, na.rm, call, names,
    weight_names = c("weights_x", "weights_y")
  ))
}

# Two samples from prepare_sample_list(), with the fields of each apart.
as_pair <- function(data) {
  list(
    x = data$samples[[1]], y = data$samples[[2]],
    weights_x = data$weights[[1]], weights_y = data$weights[[2]],
    rows_x = data$rows[[1]], rows_y = data$rows[[2]],
    n_x = data$n[[1]], n_y = data$n[[2]],
    variables = data$variables, scale = data$scale, groups = names(data$rows),
    row_names_x = data$row_names[[1]], row_names_y = data$row_names[[2]]
  )
}

# `names` and `weight_names` are what messages call each sample and its weights. The result has,
# for each sample: `samples` (finite double matrices with the same columns), `weights` (not
# normalised), `rows` (the user's numbers of the kept rows), and `n` and `row_names` (of all the
# user's rows). `variables` and `scale` (the divisors applied) are shared, and can be NULL.
# `unwanted` flags further rows of each sample to drop. `levels` are from code_categories().
# With `gaps`, missing values are kept unless `na.rm`, and columns with no values are marked as `empty`.
# `lost` counts each column's missing values in the rows that were dropped.
prepare_sample_list <- function(samples, weights = NULL, scale = FALSE, na.rm = FALSE, call,
                                names = sprintf("x[[%d]]", seq_along(samples)),
                                weight_names = sprintf("weights[[%d]]", seq_along(samples)),
                                unwanted = NULL, levels = NULL, gaps = FALSE) {
  scale <- check_scale(scale, call)
  na.rm <- check_flag(na.rm, "na.rm", call)
  if (length(samples) == 0) {
    abort("There are no samples.", "prw_error_empty", call)
  }
  if (!is.null(weights) && (!is.list(weights) || length(weights) != length(samples))) {
    expected <- sprintf("a list with one entry for each of the %d samples", length(samples))
    abort_argument(weights, "weights", expected, call, "prw_error_weights")
  }
  each <- function(f) lapply(stats::setNames(seq_along(samples), base::names(samples)), f)

  counted <- each(function(i) read_counts(samples[[i]], weights[[i]], names[i], call))
  weights <- lapply(counted, `[[`, "weights")
  full <- each(function(i) as_sample(counted[[i]]$sample, names[i], call))
  warn_if_distances(full, names, call)
  aligned <- align_columns(full, names, call)
  full <- aligned$samples
  empty <- if (gaps) empty_columns(full, call)
  if (length(empty) > 0) full <- lapply(full, `[<-`, , empty, 0)
  rows <- each(function(i) {
    if (any(unwanted[[i]])) full[[i]][unwanted[[i]], ] <- NA
    setdiff(usable_rows(full[[i]], na.rm, names[i], call, gaps), which(as.logical(unwanted[[i]])))
  })
  kept_weights <- each(function(i) {
    sample <- full[[i]]
    check_weights(weights[[i]], nrow(sample), weight_names[i], call, rows[[i]], rownames(sample))
  })
  kept <- each(function(i) take_rows(full[[i]], rows[[i]]))
  warn_if_identifiers(kept, aligned$variables, levels, call)

  divisors <- NULL
  if (!isFALSE(scale)) {
    groups <- if (scale == "within") rep(seq_along(kept), lengths(rows))
    divisors <- stats::setNames(pooled_sd(kept, kept_weights, groups), aligned$variables)
    kept <- each(function(i) scale_sample(kept[[i]], divisors, names[i], call))
  }
  list(
    samples = kept, weights = kept_weights, rows = rows, n = vapply(full, nrow, integer(1)),
    row_names = lapply(full, rownames), variables = aligned$variables, scale = divisors,
    empty = empty, lost = Reduce(`+`, Map(gaps_outside, full, rows))
  )
}

take_rows <- function(x, rows) {
  if (length(rows) == nrow(x)) x else x[rows, , drop = FALSE]
}

# Only a row of negligible weight can lie far enough from the rest to overflow.
scale_sample <- function(x, divisors, name, call) {
  x <- divide_columns(x, unname(divisors))
  if (!all_finite(x)) {
    message <- sprintf("`%s` has values too large to divide by the standard deviation.", name)
    abort(message, "prw_error_range", call)
  }
  x
}
