# Lines up the columns of several samples: by name where they have names, otherwise by position.

# NULL when no column has a name.
variable_names <- function(column_names) {
  column_names <- valid_text(as.character(column_names))
  column_names[is.na(column_names)] <- ""
  if (any(nzchar(column_names))) column_names
}

# Returns the samples in the column order of the first one that has names, and those names.
align_columns <- function(samples, names, call) {
  variables <- lapply(samples, function(sample) variable_names(colnames(sample)))
  named <- lengths(variables) > 0
  lead <- which.max(named)
  for (i in seq_along(samples)[-lead]) {
    pair <- names[c(lead, i)]
    transposed <- function() looks_transposed(samples[[lead]], samples[[i]])
    if (!named[i]) {
      check_column_counts(ncol(samples[[lead]]), ncol(samples[[i]]), pair, call, transposed())
    } else if (!identical(variables[[i]], variables[[lead]])) {
      positions <- match_columns(variables[[lead]], variables[[i]], pair, call, transposed())
      if (!all(named)) {
        abort(c(
          sprintf("`%s` and `%s` order their columns differently,", pair[1], pair[2]),
          sprintf("so `%s` needs column names too.", names[!named][1])
        ), "prw_error_columns", call)
      }
      samples[[i]] <- samples[[i]][, positions, drop = FALSE]
    }
  }
  list(samples = samples, variables = variables[[lead]])
}

check_column_counts <- function(first, second, pair, call, transposed) {
  if (first != second) {
    abort(c(sprintf(
      "`%s` has %s but `%s` has %s. Rows are observations, and columns must be the same variables.",
      pair[1], count_of(first, "column"), pair[2], format_count(second)
    ), if (transposed) transpose_hint), "prw_error_columns", call)
  }
}

match_columns <- function(wanted, given, pair, call, transposed = FALSE) {
  only <- list(setdiff(wanted, c(given, "")), setdiff(given, c(wanted, "")))
  if (any(lengths(only) > 0)) {
    listed <- vapply(only, function(side) enumerate(backtick(side), limit = 10), character(1))
    lines <- c(
      sprintf("The column names of `%s` and `%s` do not match.", pair[1], pair[2]),
      sprintf("Only in `%s`: %s.", pair, listed)[lengths(only) > 0],
      if (transposed) {
        transpose_hint
      } else if (length(wanted) == length(given)) {
        "To match columns by position, unname() one of them."
      }
    )
    abort(paste(lines, collapse = "\n"), "prw_error_columns", call)
  }
  check_distinct_names(wanted, backtick(pair[1]), call)
  check_distinct_names(given, backtick(pair[2]), call)
  match(wanted, given)
}

check_distinct_names <- function(column_names, owner, call) {
  repeated <- unique(column_names[duplicated(column_names)])
  problem <- if (!all(nzchar(column_names))) {
    paste("has no name for", enumerate_as("column", which(!nzchar(column_names))))
  } else if (length(repeated) > 0) {
    paste("repeats the", enumerate_as("name", backtick(repeated)))
  }
  if (!is.null(problem)) {
    message <- sprintf("Columns cannot be matched by name, because %s %s.", owner, problem)
    abort(message, "prw_error_columns", call)
  }
}

# Columns without a name go by their number.
variable_labels <- function(variables, d) {
  labels <- variables %||% character(d)
  blank <- is.na(labels) | labels == ""
  replace(labels, blank, paste0("V", which(blank)))
}
