# Reads further rows for a fit of `d` columns, whose names are `variables` (or NULL). Columns are
# chosen before they are converted, so that those the fit does not use can be of any type. The
# result can have no rows, and missing values.
as_new_sample <- function(x, variables, d, name, call) {
  if (is.data.frame(x)) {
    columns <- frame_columns(x)
    chosen <- find_columns(names(columns), length(columns), variables, d, name, call)
    return(bind_columns(columns[chosen], nrow(x), frame_row_names(x), name, call))
  }
  if (length(dim(x)) != 2) {
    x <- as_sample(x, name, call)
    if (d > 1) x <- t(x)
  }
  chosen <- find_columns(colnames(x), ncol(x), variables, d, name, call)
  if (!identical(chosen, seq_len(ncol(x)))) {
    x <- x[, chosen, drop = FALSE]
  }
  if (nrow(x) == 0) matrix(0, 0, d) else as_sample(x, name, call)
}

find_columns <- function(given, count, variables, d, name, call) {
  given <- variable_names(given)
  if (is.null(variables) || is.null(given) || identical(given, variables)) {
    if (count != d) {
      message <- sprintf("`%s` has %s, but the fit has %d.", name, count_of(count, "column"), d)
      abort(message, "prw_error_columns", call)
    }
    return(seq_len(d))
  }
  check_distinct_names(variables, "the fit", call)
  absent <- setdiff(variables, given)
  if (length(absent) > 0) {
    message <- sprintf("`%s` lacks the %s.", name, enumerate_as("column", backtick(absent)))
    abort(message, "prw_error_columns", call)
  }
  check_distinct_names(given[given %in% variables], backtick(name), call)
  match(variables, given)
}

# `x` with new `values` in the columns that as_new_sample() read.
with_new_values <- function(x, values, variables, name, call) {
  locate <- function(given, count) find_columns(given, count, variables, ncol(values), name, call)
  if (is.data.frame(x)) {
    names <- names(frame_columns(x))
    return(replace_frame_columns(x, locate(names, length(names)), unname(values)))
  }
  if (length(dim(x)) != 2) {
    moved <- stats::setNames(as.double(x), names(x))
    return(replace(moved, if (ncol(values) > 1) locate(names(x), length(x)) else TRUE, values))
  }
  chosen <- locate(colnames(x), ncol(x))
  if (identical(chosen, seq_len(ncol(x)))) {
    return(with_dimnames(values, rownames(x), colnames(x)))
  }
  if (nrow(x) == 0) {
    return(matrix(0, 0, ncol(x), dimnames = dimnames(x)))
  }
  whole <- as_sample(x, name, call)
  whole[, chosen] <- values
  whole
}

# `places` count the columns as frame_columns() spreads them out.
replace_frame_columns <- function(x, places, values) {
  widths <- vapply(x, spread_width, numeric(1))
  owners <- rep(seq_along(x), widths)[places]
  within <- sequence(widths)[places]
  columns <- unclass(x)
  for (owner in unique(owners)) {
    own <- which(owners == owner)
    columns[[owner]] <- if (is.data.frame(columns[[owner]])) {
      replace_frame_columns(columns[[owner]], within[own], values[, own, drop = FALSE])
    } else if (length(dim(columns[[owner]])) == 2) {
      `[<-`(columns[[owner]], , within[own], values[, own])
    } else {
      values[, own]
    }
  }
  # A data.table's keys and indices describe the old values.
  structure(columns, class = class(x), sorted = NULL, index = NULL)
}

spread_width <- function(column) {
  if (length(dim(column)) == 2) length(spread_column(column, "")) else 1
}
