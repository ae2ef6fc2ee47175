#' Optimal transport, exact and entropic
#'
#' The two transport solvers that [prw_distance()] is built on. Give either two samples, whose cost
#' is the Euclidean distance to the power `p`, or a matrix as `cost`.
#'
#' `ot_exact()` is a network simplex. For samples it needs no matrix of costs at any `p`, so in few
#' dimensions it handles hundreds of thousands of points.
#' Weights are resolved to about 1e-25 of their sum, but groups of them that balance up to rounding,
#' as 0.1 + 0.2 and 0.3 do, balance exactly.
#'
#' `ot_sinkhorn()` minimises the cost plus `eta` times the Kullback-Leibler divergence of the plan
#' from the product of the weights. It cannot overflow at any `eta`, though a small one takes more
#' sweeps. The plan is then rounded, so that it has the right marginals even if it did not converge.
#' Rounding puts no mass on pairs that are forbidden or prohibitively dear. The entropic distance is
#' biased upward, and is above 0 for a sample against itself.
#'
#' The entropic plan is dense. It is returned if it fits in half of the `memory` of [prw_control()],
#' which by default allows about 5,500 rows a side. Larger samples with `p = 2` get the cost and the
#' potentials, in time that grows with the number of pairs, and `as.matrix(result, rows = )`
#' computes any rows of their plan. That plan is not rounded, so it misses its marginals by the
#' `residual`. Other problems that are too large are refused.
#'
#' @param x,y The samples, with observations in rows. See [prw_input] for the accepted forms. For
#'   `as.matrix()`, `x` is a result.
#' @inheritParams prw_distance
#' @param cost In place of `x` and `y`: a matrix of costs with a row for each source and a column
#'   for each target, or a [dist]. `weights_x` is then for its rows, and `weights_y` for its
#'   columns. `Inf` forbids a pair, and there is an error of class `prw_error_infeasible` if no plan
#'   is left.
#' @param p The power of the distance between rows, at least 1. With 1 the result is the earth
#'   mover's distance. A `cost` is used as it is.
#' @param start A result of `ot_sinkhorn()` for the same problem, to start from.
#' @param eta The regularisation, in the units of the cost. The default is 2% of the mean cost above
#'   the least, without those that are over 50 times the median. Below about 1e-12 of the costs it
#'   makes no difference, and is raised.
#' @param tolerance The total error in the marginals at which to stop.
#' @param max_sweeps The most sweeps at the final `eta`.
#' @param control Settings from [prw_control()]. Only `threads` and `memory` apply.
#'
#' @return A list of class `prw_transport`, with the `cost` of the `plan`, the dual `potentials` (a
#'   list of `x` and `y`), and for samples `p` and the `distance`, which is `cost^(1 / p)`.
#'
#'   From `ot_exact()`, `plan` is a data frame of `from`, `to` and `mass`. The potentials prove it
#'   optimal: `x[i] + y[j]` is at most the cost of `(i, j)`, and their weighted sums add up to
#'   `cost`.
#'
#'   From `ot_sinkhorn()`, `plan` is a matrix, and its cost is at least the exact one. Before
#'   rounding, its entries are the product of the weights and `exp((x[i] + y[j] - cost) / eta)`. The
#'   list also has `eta`, `sweeps`, the `residual` of the marginals before rounding, and
#'   `converged`. If the plan is too large to hold, `plan` is `NULL`, and the list keeps the
#'   `samples` with their weights.
#'
#'   `as.matrix()` gives any plan, or some of its rows, as a matrix. If a high `p` makes the cost
#'   too small to be held, `ot_exact()` still finds the `distance`, with a warning of class
#'   `prw_warning_range`.
#'
#' @seealso [predict.prw()] moves rows from one sample's distribution to the other's.
#' @examples
#' x <- iris[1:50, 1:4]
#' y <- iris[51:100, 1:4]
#' ot_exact(x, y)
#' ot_sinkhorn(x, y, eta = 0.1)
#' ot_exact(table(c(1, 1, 1, 2, 3)), table(c(7, 8, 9, 9, 9)), p = 1)
#'
#' ot_exact(cost = rbind(c(0, 2, 3), c(2, 0, 1)), weights_x = c(1, 2))$plan
#' @export
ot_exact <- function(x = NULL, y = NULL, weights_x = NULL, weights_y = NULL, cost = NULL,
                     start = NULL, control = prw_control(), na.rm = FALSE, p = 2) {
  call <- sys.call()
  control <- check_control(control, call)
  data <- prepare_transport(x, y, weights_x, weights_y, cost, na.rm, if (!missing(p)) p, call)
  # So few rows need no threads, and counting the processors would be a tenth of the call.
  settings <- run_settings(control, call, if (data$n_x + data$n_y < 100) 1L)
  new_transport(solve_exact(data, settings, call, start_potentials(start, data, call)), data)
}

#' @rdname ot_exact
#' @export
ot_sinkhorn <- function(x = NULL, y = NULL, weights_x = NULL, weights_y = NULL, cost = NULL,
                        eta = NULL, tolerance = 1e-7, max_sweeps = 10000, control = prw_control(),
                        na.rm = FALSE, p = 2) {
  call <- sys.call()
  settings <- c(run_settings(check_control(control, call), call), list(
    eta = check_number(eta, "eta", call, min = 0, open = "min", null = TRUE),
    tolerance = check_number(tolerance, "tolerance", call, min = 0, open = "min"),
    max_iterations = check_count(max_sweeps, "max_sweeps", call)
  ))
  data <- prepare_transport(x, y, weights_x, weights_y, cost, na.rm, if (!missing(p)) p, call)
  bytes <- 8 * as.double(data$n_x) * data$n_y * (1 + is.null(cost))
  settings$dense <- bytes <= settings$memory
  if (!settings$dense && (!is.null(cost) || data$costs$p != 2)) {
    sizes <- paste(format_count(data$n_x), "by", format_count(data$n_y))
    what <- paste("Only samples with `p` = 2 can do without a dense plan, and one of", sizes)
    abort_over_budget(bytes, what, call)
  }
  solved <- with_memory(solve_entropic(data, settings, call), if (settings$dense) bytes, call)
  if (!solved$converged) {
    warn(c(
      sprintf("Sinkhorn stopped with an error of %.2g in the marginals.", solved$residual),
      if (settings$dense) "The plan was rounded to be feasible.", "Raise `eta` or `max_sweeps`."
    ), "prw_warning_convergence", call)
  }
  new_transport(solved, data)
}

new_transport <- function(solved, data) {
  if (length(data$rows_x) + length(data$rows_y) < data$n_x + data$n_y) {
    solved$potentials <- on_user_rows(solved$potentials, data)
  }
  distance <- if (!is.matrix(data$costs)) {
    list(distance = solved$distance %||% root_of(solved$cost, data$costs$p), p = data$costs$p)
  }
  solved$distance <- NULL
  result <- c(distance, solved, format_version = fit_format_version)
  class(result) <- "prw_transport"
  result
}

root_of <- function(cost, p) {
  if (p == 2) sqrt(cost) else cost^(1 / p)
}
