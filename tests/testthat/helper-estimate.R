# The parts of the estimate that `debias = TRUE` gives, without the time of a fit.
pair_parts <- function(x, y, ..., k = 2, control = prw_control()) {
  data <- prepare_samples(x, y, ..., call = user_call)
  estimate_pair(data, estimate_request(k, control), control, user_call)$parts
}

pair_estimate <- function(...) {
  unlist(estimate_intervals(pair_parts(...), 0.95))
}
