# Rows so far out that rounding swamps what the others differ by. Fill values for missing data, such
# as 1e20, do that when both samples have them. In one sample alone they make a cost as large as
# themselves, which is found to full precision.

# Rows that differ by less than this share of their size are copies, and set no scale.
copy_error <- 1e-10

# `blur` is the rounding error of a typical move, from C.
is_blurred <- function(cost, blur) {
  blur > 1e-4 * sqrt(cost)
}

# `samples` is a list of matrices, and `rows` has the user's numbers for theirs.
refuse_if_unresolved <- function(cost, blur, samples, rows, names, call) {
  if (!is_blurred(cost, blur)) {
    return(invisible(NULL))
  }
  pooled <- do.call(rbind, unname(samples))
  # A fill value is large in itself, even where most rows have it.
  sizes <- column_peaks(t(pooled))
  distances <- column_peaks(t(pooled) - pooled[which.min(sizes), ])
  ranked <- sort(unique(distances[distances > copy_error * min(sizes)]))
  gap <- which(ranked[-1] > 1e4 * ranked[-length(ranked)] & ranked[-1] > 1e6 * sqrt(cost))
  if (length(gap) == 0) {
    return(invisible(NULL))
  }
  far <- split(distances > ranked[max(gap)], rep(seq_along(rows), lengths(rows)))
  places <- unlist(Map(function(own, flagged, name) {
    if (any(flagged)) sprintf("%s of %s", enumerate_as("row", own[flagged]), name)
  }, rows, far, names))
  abort(c(
    sprintf(
      "Some values lie %s from the others, in %s.", format(max(ranked), digits = 2),
      enumerate(places)
    ),
    "Beside them, the difference between the samples is lost in rounding.",
    "If they stand for missing data, replace them with NA."
  ), c("prw_error_far_rows", "prw_error_range"), call)
}

# For `data` from prepare_samples().
refuse_unresolved_pair <- function(cost, blur, data, call) {
  rows <- data[c("rows_x", "rows_y")]
  refuse_if_unresolved(cost, blur, data[c("x", "y")], rows, pair_names(data), call)
}

# What messages call its two samples.
pair_names <- function(data) {
  if (is.null(data$groups)) c("`x`", "`y`") else quote_text(data$groups)
}
