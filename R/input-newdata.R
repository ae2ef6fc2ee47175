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
