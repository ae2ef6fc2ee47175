#' The rows of a comparison, with their regions
#'
#' Says of each row that [prw_compare()] used whether it lies in a region where the groups differ,
#' which group is the more common around it, and where it lies on the fitted axes. It is a method
#' for the generics or the broom package.
#'
#' @param x A result of [prw_compare()].
#' @param data Optionally the table that the rows came from, whose columns are then put first. For
#'   separate samples, it is those samples stacked in their order.
#' @param ... Must be empty.
#'
#' @return A data frame with a row for each row that was used, in the order of the input.
#' \describe{
#' \item{`.row`}{The row's number in `data`, or in the stacked samples.}
#' \item{`.group`}{Its group, as a factor.}
#' \item{`.region`}{The number of its row in `x$regions`, or `NA` if it is in none.}
#' \item{`.excess`}{The logarithm of the second group's density over the first's, near the row. With
#'   three or more groups, it is that of the row's own group over all the others. It allows for the
#'   groups' sizes and for the design. It is a noisy average over the row's nearest neighbours and
#'   theirs, so use it to look, and not to test.}
#' \item{`.PRW1`, `.PRW2`}{The row's coordinates in `plot(x, "groups")`. A single variable has only
#'   the first.}
#' }
#'
#' @examples
#' # A new kind of row makes up a tenth of the second sample.
#' set.seed(1)
#' x <- matrix(rnorm(900), 300)
#' y <- matrix(rnorm(900), 300)
#' y[1:30, ] <- y[1:30, ] / 3 + 2
#' found <- prw_compare(x, y, permutations = 199)
#' found$regions
#' plot(found, "regions")
#' if (requireNamespace("generics", quietly = TRUE)) generics::augment(found)[299:302, ]
#' @exportS3Method generics::augment
augment.prw_comparison <- function(x, data = NULL, ...) { # nolint: object_name_linter.
  call <- sys.call()
  check_dots_empty(..., call = call)
  refuse_if_unlocated(x, call)
  if (is.null(data)) {
    return(x$rows)
  }
  height <- attr(x$rows, "height")
  if (length(dim(data)) != 2 || nrow(data) != height) {
    expected <- sprintf("the table of %s that was compared", count_of(height, "row"))
    abort_argument(data, "data", expected, call)
  }
  cbind(as.data.frame(data)[x$rows$.row, , drop = FALSE], x$rows)
}
