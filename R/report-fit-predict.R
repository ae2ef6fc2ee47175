#' Project new rows onto the axes of a PRW fit
#'
#' Centres and scales `newdata` as the fitted samples were, and multiplies it by the projection.
#' The effects of `strata` or covariates, which a test removes from its own rows, are not removed.
#'
#' @param object A result of [prw_distance()].
#' @param newdata Rows to project, in any form listed in [prw_input]. If both it and the fitted data
#'   have column names, columns are found by name and any others are ignored. Otherwise they are
#'   taken by position. A vector is one row, unless the fit has a single variable.
#' @param ... Must be empty.
#'
#' @return A matrix with a row for each row of `newdata` and a column for each axis. A row with a
#'   missing value gives `NA`. Without `newdata`, the fit's `scores`: a list of two such matrices,
#'   `x` and `y`.
#'
#' @examples
#' fit <- prw_distance(iris[51:100, 1:4], iris[101:150, 1:4])
#' predict(fit, iris[c(1, 51, 101), ])
#' @export
predict.prw <- function(object, newdata = NULL, ...) {
  call <- sys.call()
  check_dots_empty(..., call = call)
  if (is.null(newdata)) {
    return(object$scores)
  }
  refuse_container(newdata, "newdata", call)
  newdata <- plain_table(newdata)
  rows <- if (is.null(object$coding)) {
    as_new_sample(newdata, object$variables, nrow(object$projection), "newdata", call)
  } else {
    code_new_rows(newdata, object$coding, call)
  }
  if (!all_finite(rows)) {
    refuse_infinite(is.infinite(rows), "newdata", call)
  }
  project_rows(
    apply_geometry(rows, object$geometry), object$center, object$scale, object$projection
  )
}
