# The parts of the estimate that `debias = TRUE` gives, without the time of a fit.
pair_parts <- function(x, y, ..., k = 2, control = prw_control()) {
  internal <- asNamespace("prw")
  data <- internal$prepare_samples(x, y, ..., call = NULL)
  internal$estimate_pair(data, internal$estimate_request(k, control), control, NULL)$parts
}

pair_estimate <- function(...) {
  unlist(asNamespace("prw")$estimate_intervals(pair_parts(...), 0.95))
}
