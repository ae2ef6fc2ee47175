#' A PRW fit as a data frame
#'
#' Methods for the `tidy()` and `glance()` generics of the generics package, which broom also
#' exports. They are available once either package is loaded.
#'
#' @param x A result of [prw_distance()].
#' @param component What `tidy()` returns: the `"distance"` or the `"variables"`. The default is the
#'   first for a fit with `debias = TRUE`, and otherwise the second.
#' @param conf.level The confidence level. The default is the fit's own.
#' @param ... Ignored.
#'
#' @return For the distance, `tidy()` returns one row: the `estimate`, `conf.low` and `conf.high`,
#'   the `distance` between the samples, and `k`.
#'
#'   For the variables it returns a row for each, by falling share: the `variable`, its `share` of
#'   the transport cost (see [summary.prw()]), and its loadings `PRW1`, `PRW2` and so on. With
#'   `debias`, `share.low` and `share.high` follow.
#'
#'   `glance()` returns one row: `distance`, its upper bound `distance_upper`, their squares `cost`
#'   and `cost_upper`, `global`, `k`, the numbers of rows of positive weight `n_x` and `n_y`,
#'   `n_variables`, `method`, `converged` and `status`. It ends with the `estimate`, `conf.low` and
#'   `conf.high`, which are `NA` without `debias`.
#'
#' @examples
#' if (requireNamespace("generics", quietly = TRUE)) {
#'   fit <- prw_distance(iris[51:100, 1:4], iris[101:150, 1:4])
#'   print(generics::tidy(fit))
#'   print(generics::glance(fit))
#' }
#' @exportS3Method generics::tidy
tidy.prw <- function(x, component = NULL, ..., # nolint: object_name_linter.
                     conf.level = attr(x$conf.int, "conf.level")) {
  call <- sys.call()
  component <- component %||% if (is.null(x$estimate)) "variables" else "distance"
  if (check_choice(component, c("distance", "variables"), "component", call) == "variables") {
    return(ranged_variables(x))
  }
  data.frame(fit_intervals(list(x), conf.level, "conf.level", call), distance = x$distance, k = x$k)
}

#' @rdname tidy.prw
#' @exportS3Method generics::glance
glance.prw <- function(x, ...) { # nolint: object_name_linter.
  sizes <- sample_sizes(x)
  data.frame(
    distance = x$distance, distance_upper = sqrt(x$cost_upper), cost = x$cost,
    cost_upper = x$cost_upper, global = x$global, k = x$k, n_x = sizes[[1]], n_y = sizes[[2]],
    n_variables = nrow(x$projection), method = x$method, converged = x$converged, status = x$status,
    estimate = x$estimate %||% NA_real_, conf.low = x$conf.int[1] %||% NA_real_,
    conf.high = x$conf.int[2] %||% NA_real_
  )
}
