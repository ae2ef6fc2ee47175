#' The loadings of a fit or a test
#'
#' The loadings say how much of each variable goes into each axis of the projection. They apply to
#' the columns after any scaling.
#'
#' @param object A result of [prw_distance()], [prw_test()], [prw_compare()], [srw_distance()],
#'   [prw_profile()], [ot_exact()] or [ot_sinkhorn()].
#' @param k For a profile, the dimension whose fit is wanted. The default is the largest.
#' @param ... Ignored.
#'
#' @return A matrix with a row for each variable and a column for each axis. For three or more
#'   groups the axes are those of [plot.prw_comparison()]. Plain transport has no axes, and gives
#'   its dual potentials.
#' @examples
#' coef(prw_distance(. ~ Species, iris, subset = Species != "setosa"))
#' @export
coef.prw <- function(object, ...) {
  object$projection
}

#' @rdname coef.prw
#' @export
coef.prw_test <- function(object, ...) {
  object$fit$projection
}

#' @rdname coef.prw
#' @export
coef.prw_comparison <- function(object, ...) {
  object$display$loadings
}

#' @rdname coef.prw
#' @export
coef.prw_srw <- function(object, ...) {
  object$axes
}

#' @rdname coef.prw
#' @export
coef.prw_profile <- function(object, k = max(object$k), ...) {
  if (!is_number(k) || !k %in% object$k) {
    expected <- paste("one of", enumerate(object$k, last = "or"))
    abort_argument(k, "k", expected, sys.call(), "prw_error_k")
  }
  object$fits[[match(k, object$k)]]$projection
}

#' @rdname coef.prw
#' @export
coef.prw_transport <- function(object, ...) {
  object$potentials
}
