# A table() of numbers holds counts of its names, and not observations.

# Returns the `sample` and its `weights`. With `repeated`, counts become rows, as a test needs.
read_counts <- function(sample, weights, name, call, repeated = FALSE) {
  values <- if (inherits(sample, "table")) table_values(sample, name, call)
  if (is.null(values)) {
    return(list(sample = sample, weights = weights))
  }
  counts <- check_weights(as.vector(sample), length(sample), name, call)
  if (!is.null(weights) || (repeated && any(counts != round(counts) | sum(counts) > 1e8))) {
    abort(c(
      sprintf("`%s` is a table, so its entries are its weights.", name),
      if (is.null(weights)) {
        "A test needs them as counts, of at most 100 million."
      } else {
        "Give no others."
      }
    ), "prw_error_weights", call)
  }
  values <- replace(values, counts == 0 & is.na(values), 0)
  if (repeated) list(sample = rep(values, counts)) else list(sample = values, weights = counts)
}

# The numbers that a one-way table counts. Any other table is read as a matrix, and gives NULL.
table_values <- function(table, name, call) {
  labels <- unlist(dimnames(table), use.names = FALSE)
  values <- suppressWarnings(as.numeric(valid_text(as.character(labels))))
  signs <- c(length(labels) > 0 && all(is.na(values) == is.na(labels)), length(dim(table)) == 1)
  if (all(signs)) {
    return(values)
  }
  if (any(signs)) {
    warn(c(
      sprintf("`%s` is a table, and its counts are read as the observations.", name),
      "If they count points, give the points as the sample and the counts as its weights:",
      "see as.data.frame(). If not, unclass() it."
    ), "prw_warning_table", call)
  }
  NULL
}
