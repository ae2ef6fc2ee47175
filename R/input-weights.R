# Returns the weights of `rows` (all n by default) as doubles. They are not normalised, because
# the exact solver works from their ratios.
check_weights <- function(weights, n, name, call, rows = seq_len(n)) {
  if (is.null(weights)) {
    return(rep(1, length(rows)))
  }
  refuse <- function(...) abort(paste0("`", name, "` ", ..., "."), "prw_error_weights", call)
  weights <- weight_vector(weights, refuse)
  if (length(weights) != n) {
    refuse("has ", count_of(length(weights), "value"), " for ", count_of(n, "row"))
  }
  weights <- weights[rows]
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

# Weights go by position. table() sorts its counts by name, which would pair them with the wrong
# rows unnoticed.
check_weight_order <- function(weights, row_names, name, call) {
  labels <- names(weights)
  if (!is.null(labels) && setequal(labels, row_names) && any(labels != row_names)) {
    abort(c(
      sprintf("`%s` is named after the rows, but in another order.", name),
      "Index it by the row names, or unname() it to keep its order."
    ), "prw_error_weights", call)
  }
}
