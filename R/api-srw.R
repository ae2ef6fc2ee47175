#' The subspace robust Wasserstein distance
#'
#' Computes the convex relaxation of [prw_distance()] that is due to Paty and Cuturi. It has no
#' local maxima, so the answer comes between two proven bounds that meet to `tolerance`. It is never
#' below the PRW distance, and never above the Wasserstein distance.
#'
#' Let \eqn{V} be the second moment of the moves \eqn{x_i - y_j} under a transport plan. The squared
#' distance is the minimum over plans of the sum of the `k` largest eigenvalues of \eqn{V}, so each
#' plan gives an upper bound. It is also the maximum of the transport cost under
#' \eqn{(x_i - y_j)' \Omega (x_i - y_j)}, over symmetric matrices \eqn{\Omega} with eigenvalues in
#' \eqn{[0, 1]} that add up to `k`, so each such matrix gives a lower bound. If the best one has
#' rank `k`, it is a projection, and the two distances are equal.
#'
#' The solver is a proximal bundle method with one exact transport per iteration. It needs few when
#' the samples differ along a few directions, and can need hundreds when they differ by noise alone.
#' Its largest eigenproblem has the order of the number of columns or of rows, whichever is less.
#'
#' @param x,y The samples, with observations in rows. See [prw_input] for the accepted forms.
#' @inheritParams prw_distance
#' @param k The dimension of the subspace, from 1 to the number of columns. The default is 1 for
#'   data with one column.
#' @param tolerance The relative duality gap at which to stop.
#' @param max_iterations The most iterations.
#' @param control Settings from [prw_control()]. Only `threads`, `time_limit`, `memory` and
#'   `verbose` apply. The time is checked after each iteration.
#'
#' @return A list of class `prw_srw`.
#' \describe{
#' \item{`distance`}{The distance, `sqrt(cost)`.}
#' \item{`cost`}{The exact transport cost under \eqn{\Omega}: a proven lower bound on the squared
#'   distance.}
#' \item{`cost_upper`}{The sum of the `k` largest eigenvalues of \eqn{V} for `plan`: a proven upper
#'   bound.}
#' \item{`gap`}{The relative duality gap, `1 - cost / cost_upper`, or 0 if both are 0.}
#' \item{`axes`, `axis_weights`}{The eigenvectors of \eqn{\Omega}, with a row for each variable, and
#'   its positive eigenvalues in falling order. The largest loading of each axis is positive.}
#' \item{`plan`}{A mixture of exact plans: a data frame of `from`, `to` and `mass`.}
#' \item{`scale`}{The divisors of `scale = TRUE`, or `NULL`.}
#' \item{`converged`, `status`}{Whether `gap` is within `tolerance`, and `"converged"`,
#'   `"iteration limit"`, `"time limit"` or `"stalled"`. If not, there is a warning of class
#'   `prw_warning_convergence`, and the bounds still hold.}
#' \item{`trace`}{A data frame of `cost` and `cost_upper` after each `iteration`.}
#' \item{`k`, `call`, `format_version`}{What was asked, and the version of this layout.}
#' }
#'
#' @references Paty, F.-P. and Cuturi, M. (2019). Subspace robust Wasserstein distances.
#'   *Proceedings of the 36th International Conference on Machine Learning*.
#'
#' @seealso `tighten` in [prw_control()], which lowers the upper bound of a PRW fit in this way.
#' @examples
#' x <- as.matrix(iris[51:100, 1:4])
#' y <- as.matrix(iris[101:150, 1:4])
#' fit <- srw_distance(x, y, k = 1)
#' fit
#' c(prw = prw_distance(x, y, k = 1)$cost, srw = fit$cost, wasserstein = ot_exact(x, y)$cost)
#'
#' # Check both bounds.
#' root <- sweep(fit$axes, 2, sqrt(fit$axis_weights), "*")
#' moves <- sqrt(fit$plan$mass) * (x[fit$plan$from, ] - y[fit$plan$to, ])
#' c(ot_exact(x %*% root, y %*% root)$cost, eigen(crossprod(moves))$values[1])
#' @export
srw_distance <- function(x, y, k = 2, weights_x = NULL, weights_y = NULL, scale = FALSE,
                         tolerance = 1e-3, max_iterations = 1000, control = prw_control(),
                         na.rm = FALSE) {
  call <- sys.call()
  tolerance <- check_number(tolerance, "tolerance", call, 0, 1, open = c("min", "max"))
  max_iterations <- check_count(max_iterations, "max_iterations", call)
  control <- check_control(control, call)
  data <- prepare_samples(x, y, weights_x, weights_y, scale, na.rm, call)
  k <- check_k(if (missing(k)) min(k, ncol(data$x)) else k, ncol(data$x), call)
  settings <- c(
    list(k = k, tolerance = tolerance, max_iterations = max_iterations, seed = 1),
    run_settings(control, call)
  )
  check_relaxation_memory(data, control, call)
  solved <- native(
    .Call(C_prw_relax, data$x, data$y, data$weights_x, data$weights_y, settings), call
  )
  fit <- new_srw(solved, data, k, call)
  refuse_unresolved_pair(fit$cost, solved$blur, data, call)
  if (!fit$converged) {
    warn(c(
      sprintf("The solver stopped (%s) at a relative gap of %.2g,", fit$status, fit$gap),
      "which is over `tolerance`. The bounds still hold."
    ), "prw_warning_convergence", call)
  }
  fit
}

relative_gap <- function(lower, upper) {
  if (upper > 0) 1 - lower / upper else 0
}

check_relaxation_memory <- function(data, control, call) {
  bytes <- 8 * min(ncol(data$x), as.double(nrow(data$x)) + nrow(data$y))^2
  if (bytes > max(control$memory, 1e6)) {
    abort_over_budget(bytes, "The second moment of a plan", call)
  }
}

new_srw <- function(solved, data, k, call) {
  d <- ncol(data$x)
  axes <- with_positive_peaks(matrix(solved$axes, d))
  labels <- paste0("SRW", seq_len(ncol(axes)))
  dimnames(axes) <- list(data$variables %||% paste0("V", seq_len(d)), labels)
  plan <- plan_frame(solved, data$rows_x, data$rows_y)
  history <- matrix(solved$history, ncol = 2, byrow = TRUE)
  bounds <- history[nrow(history), ]
  status <- solver_outcomes[solved$outcome + 1]
  structure(
    list(
      distance = sqrt(bounds[1]), cost = bounds[1], cost_upper = bounds[2],
      gap = relative_gap(bounds[1], bounds[2]), axes = axes,
      axis_weights = stats::setNames(solved$weights, labels), plan = plan, scale = data$scale,
      converged = status == "converged", status = status,
      trace = data.frame(
        iteration = seq_len(nrow(history)), cost = history[, 1], cost_upper = history[, 2]
      ),
      k = k, call = without_data(call), format_version = fit_format_version
    ),
    class = "prw_srw"
  )
}

#' @export
print.prw_srw <- function(x, digits = max(3, getOption("digits") - 2), ...) {
  digits <- check_count(digits, "digits", sys.call(), max = 22)
  write_wrapped(c(
    sprintf(
      "Subspace robust Wasserstein distance (k = %d): %s", x$k, format(x$distance, digits = digits)
    ),
    sprintf(
      "Bounds: %s; the relative gap in the cost is %.2g",
      format_bracket(x$distance, sqrt(x$cost_upper), digits), x$gap
    ),
    paste("Weights of the axes:", enumerate(sprintf("%.3g", x$axis_weights))),
    convergence_note(x)
  ))
  invisible(x)
}
