# Returns the weights of `rows` (all n by default) as doubles. They are not normalised, because
# the exact solver works from their ratios.
check_weights <- function(weights, n, name, call, rows = seq_len(n), row_names = NULL) {
  if (is.null(weights)) {
    return(rep(1, length(rows)))
  }
  refuse <- function(...) abort(paste0("`", name, "` ", ..., "."), "prw_error_weights", call)
  labels <- if (is.data.frame(weights)) frame_row_names(weights) else rownames(weights)
  labels <- labels %||% if (!is.list(weights)) names(weights)
  weights <- weight_vector(weights, refuse)
  if (length(weights) != n) {
    refuse("has ", count_of(length(weights), "value"), " for ", count_of(n, "row"))
  }
  weights <- weights[weight_order(labels, row_names, n, name, call)[rows]]
  at <- function(flagged) enumerate_as("row", rows[flagged])
  if (anyNA(weights)) refuse("is missing for ", at(is.na(weights)))
  if (any(weights < 0)) refuse("is negative for ", at(weights < 0))
  if (any(weights == Inf)) refuse("is infinite for ", at(weights == Inf))
  if (all(weights == 0)) refuse("is zero for every ", if (length(rows) < n) "complete ", "row")
  # A power of two keeps the ratios exact.
  if (is.finite(sum(weights))) weights else weights / 2^64
}

weight_vector <- function(weights, refuse) {
  if (NCOL(weights) != 1) {
    refuse("must be a vector, but it has ", count_of(NCOL(weights), "column"))
  }
  if (is.data.frame(weights)) {
    return(weight_vector(weights[[1]], refuse))
  }
  problem <- type_problem(weights)
  if (!is.null(problem)) {
    refuse("must be numeric, but it ", problem)
  }
  as_numbers(weights)
}

# The place among the weights of each row's own. table() sorts its counts by name, so weights that
# are named after the rows go by name. Others go by position.
weight_order <- function(labels, row_names, n, name, call) {
  if (is.null(labels) || is.null(row_names) || identical(labels, row_names)) {
    return(seq_len(n))
  }
  places <- match(row_names, labels)
  if (!anyNA(places) && !anyDuplicated(places)) {
    return(places)
  }
  if (any(labels != row_names & labels %in% row_names, na.rm = TRUE)) {
    warn(c(
      sprintf("`%s` is named after some of the rows, but not after each of them once,", name),
      "so it is matched by position. Put it in the order of the rows, and unname() it."
    ), "prw_warning_names", call)
  }
  seq_len(n)
}
