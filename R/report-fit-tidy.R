#' A PRW fit as a data frame
#'
#' Methods for the `tidy()` and `glance()` generics of the generics package, which broom also
#' exports. They are available once either package is loaded.
#'
#' @param x A result of [prw_distance()].
#' @param ... Ignored.
#'
#' @return `tidy()` returns one row per variable, by falling share: the `variable`, its `share` of
#'   the transport cost (see [summary.prw()]), and its loadings `PRW1`, `PRW2` and so on.
#'
#'   `glance()` returns one row: `distance`, its upper bound `distance_upper`, their squares `cost`
#'   and `cost_upper`, `global`, `k`, the numbers of rows of positive weight `n_x` and `n_y`,
#'   `n_variables`, `method`, `converged` and `status`.
#'
#' @examples
#' if (requireNamespace("generics", quietly = TRUE)) {
#'   fit <- prw_distance(iris[51:100, 1:4], iris[101:150, 1:4])
#'   print(generics::tidy(fit))
#'   print(generics::glance(fit))
#' }
#' @exportS3Method generics::tidy
tidy.prw <- function(x, ...) { # nolint: object_name_linter.
  variable_table(x)
}

#' @rdname tidy.prw
#' @exportS3Method generics::glance
glance.prw <- function(x, ...) { # nolint: object_name_linter.
  sizes <- sample_sizes(x)
  data.frame(
    distance = x$distance, distance_upper = sqrt(x$cost_upper), cost = x$cost,
    cost_upper = x$cost_upper, global = x$global, k = x$k, n_x = sizes[[1]], n_y = sizes[[2]],
    n_variables = nrow(x$projection), method = x$method, converged = x$converged, status = x$status
  )
}
