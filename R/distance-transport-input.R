# The weights and rows as prepare_samples() gives them, and the `costs` between the kept rows: a
# matrix, or a list of the samples `x` and `y` and the power `p`. `p` is NULL if it was not given.
prepare_transport <- function(x, y, weights_x, weights_y, cost, na.rm, p, call) {
  given <- !c(is.null(x), is.null(y), is.null(cost))
  p <- check_number(p, "p", call, min = 1, null = TRUE)
  if (identical(given, c(TRUE, TRUE, FALSE))) {
    data <- prepare_samples(x, y, weights_x, weights_y, FALSE, na.rm, call)
    data$costs <- list(x = data$x, y = data$y, p = p %||% 2)
    return(data)
  }
  if (!identical(given, c(FALSE, FALSE, TRUE))) {
    message <- "Give either two samples, as `x` and `y`, or a cost matrix, as `cost = `."
    abort(message, "prw_error_argument", call)
  }
  if (isTRUE(p != 1)) {
    message <- "`p` applies to samples, and `cost` is used as it is. Give `cost = cost^%g` instead."
    abort(sprintf(message, p), "prw_error_argument", call)
  }
  cost <- read_cost(cost, call)
  rows <- seq_len(nrow(cost))
  columns <- seq_len(ncol(cost))
  list(
    costs = cost, n_x = nrow(cost), n_y = ncol(cost), rows_x = rows, rows_y = columns,
    weights_x = check_weights(weights_x, nrow(cost), "weights_x", call, rows, rownames(cost)),
    weights_y = check_weights(weights_y, ncol(cost), "weights_y", call, columns, colnames(cost)),
    row_names_x = rownames(cost), row_names_y = colnames(cost)
  )
}

read_cost <- function(cost, call) {
  if (inherits(cost, "dist")) {
    cost <- if (is.null(attr(cost, "Labels"))) unname(as.matrix(cost)) else as.matrix(cost)
  }
  sparse <- isS4(cost) && inherits(cost, "sparseMatrix")
  cost <- as_sample(cost, "cost", call)
  if (sparse && sum(cost == 0, na.rm = TRUE) > sum(diag(cost) == 0, na.rm = TRUE)) {
    warn(c(
      "`cost` is sparse, and each absent entry is read as a move that costs nothing.",
      "To forbid those moves, give a dense matrix with Inf in their place."
    ), "prw_warning_sparse_cost", call)
  }
  forbids <- max(cost, -Inf, na.rm = TRUE) == Inf
  finite <- if (forbids) replace(cost, cost == Inf, 0) else cost
  usable_rows(finite, NA, "cost", call)
  if (max(-min(finite), max(finite)) > largest_cost) {
    message <- "`cost` must have entries between -1e280 and 1e280, or Inf for a forbidden pair."
    abort(message, "prw_error_range", call)
  }
  cost
}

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
