# Finds missing and infinite values, and says where they are.

# The numbers of the rows of a double matrix that can be used. With `drop_missing = NA` the caller
# has no `na.rm` argument, so the error does not suggest one. With `gaps`, missing values that are
# not dropped are kept.
usable_rows <- function(x, drop_missing, name, call, gaps = FALSE) {
  if (all_finite(x)) {
    return(seq_len(nrow(x)))
  }
  if (gaps && !isTRUE(drop_missing)) {
    refuse_infinite(is.infinite(x), name, call)
    return(seq_len(nrow(x)))
  }
  absent <- is.na(x)
  complete <- unname(rowSums(absent) == 0)
  if (!all(complete) && !isTRUE(drop_missing)) {
    abort(c(
      sprintf("`%s` has %s.", name, locate_cells(absent, "missing value")),
      empty_columns_hint(absent),
      if (isFALSE(drop_missing) && any(complete)) "Use `na.rm = TRUE` to drop incomplete rows."
    ), "prw_error_missing", call)
  }
  if (!any(complete)) {
    message <- sprintf("`%s` has no rows left once those with missing values are dropped.", name)
    abort(c(message, empty_columns_hint(absent)), "prw_error_empty", call)
  }
  refuse_infinite(is.infinite(x) & complete, name, call)
  which(complete)
}

refuse_infinite <- function(infinite, name, call) {
  if (any(infinite)) {
    message <- sprintf("`%s` has %s.", name, locate_cells(infinite, "infinite value"))
    abort(message, "prw_error_nonfinite", call)
  }
}

locate_cells <- function(flagged, noun) {
  rows <- enumerate_as("row", which(rowSums(flagged) > 0))
  columns <- enumerate_as("column", column_labels(colnames(flagged), which(colSums(flagged) > 0)))
  sprintf("%s, in %s of %s", count_of(sum(colSums(flagged)), noun), rows, columns)
}

# A separator at the end of each line of a file reads as a column with nothing in it.
empty_columns_hint <- function(absent) {
  empty <- which(colSums(absent) == nrow(absent))
  if (length(empty) > 0 && length(empty) < ncol(absent)) {
    labels <- column_labels(colnames(absent), empty)
    sprintf("There are no values at all in %s.", enumerate_as("column", labels))
  }
}

# The columns that have no value in any of the `samples`, with a warning. They are to be left out.
empty_columns <- function(samples, call) {
  if (!anyNA(samples, recursive = TRUE)) {
    return(integer())
  }
  empty <- unname(
    which(Reduce(`+`, lapply(samples, function(sample) colSums(!is.na(sample)))) == 0)
  )
  if (length(empty) == ncol(samples[[1]])) {
    abort(
      "Every value is missing, so there is nothing to compare.",
      c("prw_error_missing", "prw_error_empty"), call
    )
  }
  if (length(empty) > 0) {
    warn(c(
      enumerate_as("Column", column_labels(colnames(samples[[1]]), empty)),
      if (length(empty) > 1) {
        "have no values, and are left out."
      } else {
        "has no values, and is left out."
      }
    ), "prw_warning_empty", call)
  }
  empty
}

# The missing values of each column among the rows that are not `kept`.
gaps_outside <- function(x, kept) {
  unname(colSums(is.na(x[setdiff(seq_len(nrow(x)), kept), , drop = FALSE])))
}

# A text file keeps 15 digits. A sample that equals an earlier one but for such rounding gets its
# very values, so that the two are at distance 0.
with_exact_copies <- function(samples) {
  if (length(samples) == 2 && length(samples[[1]]) != length(samples[[2]])) {
    return(samples)
  }
  key_of <- function(sample) sprintf("%d %.8g", nrow(sample), sum(abs(sample[1, ]), na.rm = TRUE))
  keys <- vapply(samples, key_of, "")
  for (at in which(duplicated(keys))) {
    original <- samples[[match(keys[at], keys)]]
    if (!identical(samples[[at]], original) && is_rounded_copy(samples[[at]], original)) {
      samples[[at]][] <- original
    }
  }
  samples
}

# Under a large offset the last digits can be all that varies, and are then no rounding.
is_rounded_copy <- function(copy, original) {
  errors <- abs(copy - original)
  spread <- max(abs(diff(original)), 0, na.rm = TRUE)
  all(errors <= pmin(1e-14 * abs(original), 1e-9 * spread), na.rm = TRUE) &&
    all(is.na(copy) == is.na(original))
}
