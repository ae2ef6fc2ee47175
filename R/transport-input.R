# Two samples as prepare_samples() gives them, or a matrix `cost` with the same other fields.
prepare_transport <- function(x, y, weights_x, weights_y, cost, na.rm, call) {
  given <- !c(is.null(x), is.null(y), is.null(cost))
  if (identical(given, c(TRUE, TRUE, FALSE))) {
    return(prepare_samples(x, y, weights_x, weights_y, FALSE, na.rm, call))
  }
  if (!identical(given, c(FALSE, FALSE, TRUE))) {
    message <- "Give either two samples, as `x` and `y`, or a cost matrix, as `cost = `."
    abort(message, "prw_error_argument", call)
  }
  cost <- as_sample(cost, "cost", call)
  rows <- usable_rows(cost, NA, "cost", call)
  if (max(-min(cost), max(cost)) > largest_cost) {
    abort("`cost` must have entries between -1e280 and 1e280.", "prw_error_range", call)
  }
  list(
    cost = cost, n_x = nrow(cost), n_y = ncol(cost), rows_x = rows, rows_y = seq_len(ncol(cost)),
    weights_x = check_weights(weights_x, nrow(cost), "weights_x", call),
    weights_y = check_weights(weights_y, ncol(cost), "weights_y", call),
    row_names_x = rownames(cost), row_names_y = colnames(cost)
  )
}

# Sums of many potentials of this size stay finite.
largest_cost <- 1e280

start_potentials <- function(start, data, call) {
  if (is.null(start)) {
    return(NULL)
  }
  fits <- inherits(start, "prw_transport") &&
    all(lengths(start$potentials) == c(data$n_x, data$n_y)) &&
    isTRUE(all(abs(start$potentials$x[data$rows_x]) <= 10 * largest_cost))
  if (!fits) {
    abort_argument(start, "start", "a result of `ot_sinkhorn()` for the same rows", call)
  }
  start$potentials$x[data$rows_x]
}

cost_matrix <- function(data, settings, call) {
  if (!is.null(data$cost)) {
    return(data$cost)
  }
  cost <- native(.Call(C_prw_squared_distances, data$x, data$y, settings), call)$distances
  largest <- max(cost)
  vanished <- largest < 1 / largest_cost && any(t(rbind(data$x, data$y)) != data$x[1, ])
  if (largest > largest_cost || vanished) {
    abort_range(call)
  }
  cost
}
