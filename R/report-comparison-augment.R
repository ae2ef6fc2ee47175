#' The rows of a comparison, with their regions
#'
#' Says of each row that [prw_compare()] used whether it lies in a region where the groups differ,
#' which group is the more common around it, and where it lies on the fitted axes. It is a method
#' for the generics or the broom package.
#'
#' @param x A result of [prw_compare()].
#' @param data Optionally the table that the rows came from, whose columns are then put first. For
#'   separate samples, it is those samples stacked in their order. A container gives its table of
#'   samples. A table whose rows have been put in another order is refused.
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
#' \item{`.PRW1`, `.PRW2`}{The row's coordinates in `plot(x, "groups")`. Two groups have as many as
#'   `k`, and a single variable has only the first.}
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
  beside_data(x$rows, data, attr(x$rows, "height"), attr(x$rows, "fingerprint"), call)
}

#' The rows of a fit, with their scores
#'
#' Gives the rows of both samples in one table, ready for ggplot2. It is a method for the generics
#' or the broom package.
#'
#' @param x A result of [prw_distance()].
#' @inheritParams augment.prw_comparison
#'
#' @return A data frame with a row for each row of the formula's data, or of `x` and then `y`. It
#'   has the `.row`, its `.group` as a factor, its `.weight` within that group, its `.potential`,
#'   and its scores `.PRW1`, `.PRW2` and so on. A row that the fit did not use has `NA` for all but
#'   the first.
#'
#' @examples
#' fit <- prw_distance(. ~ Species, iris, subset = Species != "setosa")
#' if (requireNamespace("generics", quietly = TRUE)) generics::augment(fit, iris)[50:52, ]
#' @exportS3Method generics::augment
augment.prw <- function(x, data = NULL, ...) { # nolint: object_name_linter.
  call <- sys.call()
  check_dots_empty(..., call = call)
  used <- lapply(x$potentials, Negate(is.na))
  side <- rep(1:2, lengths(used))
  taken <- replace(seq_along(side), !unlist(used), NA)
  # The two samples of a formula each have a place for every row of its data.
  if (!is.null(x$groups) && diff(lengths(used)) == 0 && !any(used$x & used$y)) {
    taken <- pmax(taken[side == 1], taken[side == 2], na.rm = TRUE)
  }
  scores <- unname(rbind(x$scores$x, x$scores$y))
  rows <- data.frame(
    .row = seq_along(taken), .group = factor(side[taken], 1:2, fit_groups(x)),
    .weight = unlist(x$weights, use.names = FALSE)[taken],
    .potential = unlist(x$potentials, use.names = FALSE)[taken],
    `colnames<-`(scores[taken, , drop = FALSE], paste0(".PRW", seq_len(x$k)))
  )
  beside_data(rows, data, length(taken), x$fingerprint, call)
}

# The `rows` of a result after their own of the user's `data`, which can be NULL. That must have
# `height` rows, in the order that they had when they were `printed` by fingerprint().
beside_data <- function(rows, data, height, printed, call) {
  if (is.null(data)) {
    return(rows)
  }
  table <- plain_table(if (is_container(data)) container_parts(data, FALSE, call)$samples else data)
  if (length(dim(table)) != 2 || nrow(table) != height) {
    expected <- sprintf("the table of %s that was compared", count_of(height, "row"))
    abort_argument(data, "data", expected, call)
  }
  table <- as.data.frame(if (isS4(table)) as_sample(table, "data", call) else table)
  if (is_reordered(table, printed)) {
    abort(c(
      "`data` has the rows that were compared, but in another order.",
      "Give it as it was, and sort the result."
    ), "prw_error_argument", call)
  }
  cbind(table[rows$.row, !names(table) %in% names(rows), drop = FALSE], rows)
}
