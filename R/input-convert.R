# Turns one sample, however it is held, into a double matrix. Values are not inspected here, so
# the result may hold NA or Inf: see usable_rows().
as_sample <- function(x, name, call) {
  refuse_container(x, name, call)
  x <- plain_table(x)
  refuse_censored(x, name, call)
  if (is_foreign_sparse(x)) refuse_if_too_large(x, name, call)
  x <- if (is.data.frame(x)) {
    frame_as_matrix(x, name, call)
  } else if (isS4(x) && inherits(x, "Matrix")) {
    sparse_as_matrix(x, name, call)
  } else {
    array_as_matrix(x, name, call)
  }
  if (any(dim(x) == 0)) {
    lacking <- if (nrow(x) == 0) "rows" else "columns"
    abort(sprintf("`%s` has no %s.", name, lacking), "prw_error_empty", call)
  }
  x
}

array_as_matrix <- function(x, name, call) {
  # Touching the attributes of a plain matrix would copy it.
  if (all(is.double(x), is.matrix(x), !is.object(x))) {
    return(x)
  }
  if (is.null(x) || !is.atomic(x) || length(dim(x)) > 2) {
    abort_argument(x, name, "a numeric matrix, data frame or vector", call, "prw_error_type")
  }
  problem <- type_problem(x)
  if (!is.null(problem)) {
    abort(sprintf("`%s` must be numeric, but it %s.", name, problem), "prw_error_type", call)
  }
  values <- as_numbers(x)
  dim(values) <- c(NROW(x), NCOL(x))
  with_dimnames(values, if (is.matrix(x)) rownames(x) else names(x), if (is.matrix(x)) colnames(x))
}

frame_as_matrix <- function(x, name, call) {
  bind_columns(frame_columns(x), nrow(x), frame_row_names(x), name, call)
}

frame_row_names <- function(x) {
  if (.row_names_info(x) > 0) row.names(x)
}

# The columns of a data frame as a plain list, with matrix and data frame columns spread out and
# named as as.matrix() names them. unclass() keeps data.table's own subsetting out of the way.
frame_columns <- function(x) {
  columns <- unclass(x)
  attributes(columns) <- list(names = names(x))
  classed <- vapply(columns, is.object, NA)
  columns[classed] <- lapply(columns[classed], plain_table)
  nested <- vapply(columns, function(column) length(dim(column)) == 2, logical(1))
  if (!any(nested)) {
    return(columns)
  }
  pieces <- lapply(seq_along(columns), function(j) {
    if (nested[j]) spread_column(columns[[j]], names(columns)[j]) else columns[j]
  })
  do.call(c, pieces)
}

spread_column <- function(column, prefix) {
  parts <- if (is.data.frame(column)) {
    frame_columns(column)
  } else {
    stats::setNames(lapply(seq_len(ncol(column)), function(j) column[, j]), colnames(column))
  }
  suffixes <- if (is.null(names(parts))) seq_along(parts) else names(parts)
  stats::setNames(parts, if (length(parts) == 1) prefix else sprintf("%s.%s", prefix, suffixes))
}

bind_columns <- function(columns, n, row_names, name, call) {
  problems <- lapply(columns, type_problem)
  refused <- which(lengths(problems) > 0)
  if (length(refused) > 0) {
    abort_column_types(column_labels(names(columns), refused), problems[refused], name, call)
  }
  values <- vapply(columns, as_numbers, numeric(n), USE.NAMES = FALSE)
  dim(values) <- c(n, length(columns))
  with_dimnames(values, row_names, names(columns))
}

abort_column_types <- function(labels, problems, name, call) {
  shown <- seq_len(min(length(labels), 3))
  lines <- c(
    sprintf("Every column of `%s` must be numeric.", name),
    sprintf("Column %s %s.", labels[shown], unlist(problems[shown])),
    if (length(labels) > 3) sprintf("Also not numeric: %s.", enumerate(labels[-shown]))
  )
  abort(paste(lines, collapse = "\n"), "prw_error_type", call)
}

# A sparse matrix can be tiny where its dense form would exhaust the machine.
sparse_as_matrix <- function(x, name, call) {
  if (!requireNamespace("Matrix", quietly = TRUE)) {
    abort(sprintf("Reading `%s` needs the Matrix package.", name), "prw_error_type", call)
  }
  gigabytes <- 8 * prod(as.double(dim(x))) / 1e9
  if (gigabytes > 4 && inherits(x, "sparseMatrix")) {
    abort(c(
      sprintf("`%s` is a sparse matrix of %s", name, paste(format_count(dim(x)), collapse = " x ")),
      sprintf("that needs %s GB in dense form,", format_count(round(gigabytes, 1))),
      "and the limit is 4 GB. Keep fewer columns, or call as.matrix() on it if you have the memory."
    ), "prw_error_memory", call)
  }
  array_as_matrix(Matrix::as.matrix(x), name, call)
}
