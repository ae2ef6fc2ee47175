# Tables and columns of other packages, as plain ones. Those packages are loaded by whoever holds
# such an object.

# A table gets its observations in rows. Anything that is not known here is left as it is, and so is
# a sparse matrix that no function would take, as it could need minutes to read.
plain_table <- function(x) {
  if (!isS4(x)) {
    plain_duration(x)
  } else if (inherits(x, "otu_table")) {
    counts <- matrix(x@.Data, nrow(x), dimnames = dimnames(x))
    if (x@taxa_are_rows) t(counts) else counts
  } else if (inherits(x, "sample_data")) {
    data.frame(x, check.names = FALSE)
  } else if (inherits(x, "DataFrame")) {
    columns <- lapply(stats::setNames(nm = colnames(x)), function(name) plain_table(x[[name]]))
    structure(columns, class = "data.frame", row.names = unique_names(rownames(x), nrow(x)))
  } else if (inherits(x, "Rle")) {
    S4Vectors::decode(x)
  } else if (is_foreign_sparse(x) && !is_too_large(x)) {
    methods::as(x, if (inherits(x, "IterableMatrix")) "dgCMatrix" else "CsparseMatrix")
  } else {
    plain_duration(x)
  }
}

# The sparse matrices of SparseArray, DelayedArray and BPCells.
is_foreign_sparse <- function(x) {
  length(dim(x)) == 2 && (inherits(x, c("SparseArray", "IterableMatrix")) ||
                            inherits(x, "DelayedArray") && DelayedArray::is_sparse(x))
}

unique_names <- function(names, count) {
  if (is.null(names) || anyDuplicated(names)) .set_row_names(count) else names
}

# The durations of lubridate and data.table as R's own. Anything else is left as it is.
plain_duration <- function(column) {
  if (inherits(column, "ITime")) {
    return(.difftime(as.double(unclass(column)), "secs"))
  }
  if (!isS4(column) || !inherits(column, c("Duration", "Period", "Interval"))) {
    return(column)
  }
  seconds <- column@.Data
  if (inherits(column, "Period")) {
    days <- column@day + 365.25 * (column@year + column@month / 12)
    seconds <- seconds + 60 * (column@minute + 60 * (column@hour + 24 * days))
  }
  .difftime(as.vector(seconds), "secs")
}

# A comparison keeps a byte for every entry of a sparse matrix, and two while it is built.
most_sparse_entries <- 1.5e9

is_too_large <- function(x) {
  prod(as.double(dim(x))) > most_sparse_entries
}

refuse_if_too_large <- function(x, name, call) {
  if (is_too_large(x)) {
    abort(c(
      sprintf(
        "`%s` is a sparse matrix of %s,", name, paste(format_count(dim(x)), collapse = " x ")
      ),
      sprintf("and the limit is %s entries.", format_count(most_sparse_entries)),
      "Compare a reduction, as with `assay = \"PCA\"`, or keep only the most variable columns."
    ), "prw_error_memory", call)
  }
}
