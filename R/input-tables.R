# A table() of numbers holds counts of its names, and not observations.

# Returns the `sample` and its `weights`. With `repeated`, counts become rows, as a test needs.
read_counts <- function(sample, weights, name, call, repeated = FALSE) {
  kept <- list(sample = sample, weights = weights)
  if (!inherits(sample, c("table", "ftable"))) {
    return(kept)
  }
  values <- lapply(dimnames(sample), function(labels) suppressWarnings(as.numeric(labels)))
  of_numbers <- length(values) > 0 && identical(is.na(unlist(values)), is.na(unlist(dimnames(sample))))
  if (length(dim(sample)) > 1 || !of_numbers) {
    if (of_numbers || length(dim(sample)) == 1) {
      warn(c(
        sprintf("`%s` is a table, and its counts are read as the observations.", name),
        "If they count points, give the points as the sample and the counts as its weights:",
        "see as.data.frame(). If not, unclass() it."
      ), "prw_warning_table", call)
    }
    return(kept)
  }
  counts <- check_weights(as.vector(sample), length(sample), name, call)
  if (!is.null(weights) || (repeated && any(counts != round(counts) | sum(counts) > 1e8))) {
    abort(c(
      sprintf("`%s` is a table, so its entries are its weights.", name),
      if (is.null(weights)) "A test needs them as counts, of at most 100 million." else "Give no others."
    ), "prw_error_weights", call)
  }
  values <- replace(values[[1]], counts == 0 & is.na(values[[1]]), 0)
  if (repeated) list(sample = rep(values, counts)) else list(sample = values, weights = counts)
}
