# Large sparse tables, for prw_compare(). Only their most variable columns are made dense at once.
# Those pass through the input layer, and the others are read a block at a time.

# A sparse table stays so above this many entries, if it has more columns than the dense part would.
least_sparse_entries <- 4e6
dense_columns <- 300
is_sparse <- function(x) {
  isS4(x) && inherits(x, "sparseMatrix")
}

stays_sparse <- function(x) {
  is_sparse(x) && ncol(x) > dense_columns && prod(as.double(dim(x))) > least_sparse_entries
}

# Returns the `dense` part of `x`, and as `sparse` the slots of the whole, its column `names`, and
# which are the `core` that the dense part has.
split_sparse <- function(x, name, call) {
  refuse_if_too_large(x, name, call)
  x <- methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
  if (!all_finite(x@x)) {
    abort(c(
      sprintf("`%s` is a large sparse matrix with missing or infinite values.", name),
      "Leave out the rows or the columns that have them."
    ), if (anyNA(x@x)) "prw_error_missing" else "prw_error_nonfinite", call)
  }
  sparse <- list(
    rows = x@i, ends = x@p, entries = x@x, height = nrow(x),
    names = variable_labels(variable_names(colnames(x)), ncol(x))
  )
  variances <- vapply(seq_len(ncol(x)), function(j) {
    own <- sparse$entries[entries_of(sparse, j)]
    sum(own^2) - sum(own)^2 / nrow(x)
  }, 0)
  sparse$core <- sort(order(-variances)[seq_len(dense_columns)])
  dense <- sparse_columns(sparse, sparse$core)
  list(dense = with_dimnames(dense, rownames(x), sparse$names[sparse$core]), sparse = sparse)
}

entries_of <- function(sparse, columns) {
  sequence(sparse$ends[columns + 1] - sparse$ends[columns], sparse$ends[columns] + 1L)
}

sparse_columns <- function(sparse, columns, entries = sparse$entries) {
  at <- entries_of(sparse, columns)
  dense <- matrix(0, sparse$height, length(columns))
  counts <- sparse$ends[columns + 1] - sparse$ends[columns]
  dense[sparse$rows[at] + 1 + sparse$height * rep(seq_along(columns) - 1, counts)] <- entries[at]
  dense
}

# Only some `rows` of the whole, in their order.
sparse_rows <- function(sparse, rows) {
  place <- replace(integer(sparse$height), rows, seq_along(rows))[sparse$rows + 1L]
  kept <- which(place > 0)
  utils::modifyList(sparse, list(
    rows = place[kept] - 1L, ends = findInterval(sparse$ends, kept), entries = sparse$entries[kept],
    height = length(rows)
  ))
}

# Samples that are all sparse, as one matrix with the columns of the first; otherwise NULL.
stack_sparse <- function(samples, names, call) {
  if (!all(vapply(samples, is_sparse, NA))) {
    return(NULL)
  }
  places <- lapply(
    samples, function(sample) rbind(stats::setNames(seq_len(ncol(sample)), colnames(sample)))
  )
  aligned <- align_columns(places, names, call)
  stacked <- Reduce(
    Matrix::rbind2,
    Map(function(sample, at) sample[, c(at), drop = FALSE], samples, aligned$samples)
  )
  if (stays_sparse(stacked)) `colnames<-`(stacked, aligned$variables)
}

sparse_totals <- function(sparse, entries = sparse$entries) {
  sums <- rowsum(entries, sparse$rows)
  replace(numeric(sparse$height), as.integer(rownames(sums)) + 1L, sums)
}
