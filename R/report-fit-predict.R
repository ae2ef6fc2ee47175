#' Project or move new rows with a PRW fit
#'
#' By default, centres and scales `newdata` as the fitted samples were, and multiplies it by the
#' projection. With `type = "moved"`, carries the rows from the distribution of one sample to that
#' of the other, as is done to correct a batch or to interpolate between two times.
#'
#' @section Moving rows:
#' Only a row's place within the projection changes. It keeps all that lies outside, so a change in
#' more than `k` directions is removed only in part, and [prw_profile()] helps to choose `k`. With
#' `k = ncol(x)` this is the ordinary optimal transport map. The map removes every difference within
#' the projection, including a real one in the shares of cell types or classes. It knows nothing of
#' bounds or of whole numbers, so a count can become negative.
#'
#' The map is estimated from the fit's plan, in three steps that need no tuning.
#'
#' 1. Each fitted row gets the mean of its moves in the plan, which is the barycentric projection.
#'    Beyond 1,024 rows, neighbours are merged. Chance matching flattens the linear part of these
#'    moves, so it is drawn towards that of the map between two normal distributions.
#' 2. There are eight candidates: a shift and an affine map, each alone or with the rest of the
#'    moves smoothed at one of three widths by Shepard's inverse-distance weights.
#' 3. Half of the map is the mean of the two least smoothed candidates. The other half is chosen by
#'    stacking: it is the mixture that best predicts the moves of half the rows from a plan for the
#'    rest.
#'
#' So the map is smooth, and beyond the fitted rows its moves level off. With `k = 1` it keeps the
#' rows in their order. It is the same on every call, and does not use R's random numbers.
#' Estimating it takes up to a few seconds, so move all rows in one call. After that, time and
#' memory grow in proportion to the rows.
#'
#' A fit from [prw_compare()] or [prw_test()] cannot move rows if it is on coded factors, on shares,
#' on transformed columns, or on what is left after `strata` or `adjust`. The error has class
#' `prw_error_unmovable`. Such a fit still gives scores, but the effects of strata and covariates
#' are not removed from new rows.
#'
#' @param object A result of [prw_distance()].
#' @param newdata Rows in any form listed in [prw_input]. If both it and the fitted data
#'   have column names, columns are found by name. Otherwise they are
#'   taken by position. A vector is one row, unless the fit has a single variable.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param type `"scores"` projects the rows, and `"moved"` moves them.
#' @param fraction How much of the way to move, from 0 to 1.
#' @param to The sample to move towards: `"y"`, which is the second group of a formula, or `"x"`.
#'   The rows should be like those of the other one. The name of a group will do too.
#' @param control Settings from [prw_control()]. Only `threads` applies.
#'
#' @return The scores are a matrix with a row for each row of `newdata` and a column for each axis.
#'   Without `newdata`, they are the fit's `scores`: a list of two such matrices, `x` and `y`.
#'
#'   Moved rows are `newdata` with new values in the fitted columns, in the data's own units. Other
#'   columns stay as they were. A data frame or a vector keeps its form, and anything else becomes a
#'   matrix.
#'
#'   A row with a missing value in a fitted column gives `NA` in all of them.
#'
#' @references
#' Muzellec, B. and Cuturi, M. (2019). Subspace detours: building transport plans that are optimal
#' on subspace projections. *NeurIPS*.
#'
#' Shepard, D. (1968). A two-dimensional interpolation function for irregularly-spaced data.
#' *Proceedings of the 23rd ACM National Conference*, 517-524.
#'
#' Breiman, L. (1996). Stacked regressions. *Machine Learning*, 24, 49-64.
#'
#' @examples
#' fit <- prw_distance(iris[51:100, 1:4], iris[101:150, 1:4])
#' predict(fit, iris[c(1, 51, 101), ])
#'
#' moved <- predict(fit, iris[51:100, ], type = "moved")
#' rbind(before = colMeans(iris[51:100, 1:4]), after = colMeans(moved[1:4]))
#' colMeans(iris[101:150, 1:4])
#' @export
predict.prw <- function(object, newdata = NULL, ..., type = c("scores", "moved"), fraction = 1,
                        to = c("y", "x"), control = prw_control()) {
  call <- sys.call()
  check_dots_empty(..., call = call)
  if (check_choice(type, c("scores", "moved"), "type", call) == "moved") {
    fraction <- check_number(fraction, "fraction", call, 0, 1)
    context <- list(settings = run_settings(check_control(control, call), call), call = call)
    return(move_rows(object, newdata, fraction, source_sample(to, object, call), context))
  }
  if (!missing(fraction) || !missing(to)) {
    abort("`fraction` and `to` need `type = \"moved\"`.", "prw_error_argument", call)
  }
  if (is.null(newdata)) {
    return(object$scores)
  }
  new_scores(object, read_new_rows(object, newdata, call))
}

read_new_rows <- function(fit, newdata, call) {
  refuse_container(newdata, "newdata", call)
  newdata <- plain_table(newdata)
  rows <- if (is.null(fit$coding)) {
    as_new_sample(newdata, fit$variables, nrow(fit$projection), "newdata", call)
  } else {
    code_new_rows(newdata, fit$coding, call)
  }
  if (!all_finite(rows)) {
    refuse_infinite(is.infinite(rows), "newdata", call)
  }
  rows
}

new_scores <- function(fit, rows) {
  project_rows(apply_geometry(rows, fit$geometry), fit$center, fit$scale, fit$projection)
}

# "x" or "y": the sample that `to` does not name.
source_sample <- function(to, fit, call) {
  if (identical(to, c("y", "x"))) {
    return("x")
  }
  groups <- fit$groups
  if (isTRUE(to %in% c("x", "y")) && identical(groups[c("x", "y") != to], to)) {
    message <- "`to = \"%s\"` could mean a sample or the group of that name. Rename the groups."
    abort(sprintf(message, to), "prw_error_argument", call)
  }
  choices <- c("x", "y", groups)
  if (!is.atomic(to) || !isTRUE(to %in% choices)) {
    listed <- enumerate(quote_text(unique(choices)), last = "or")
    abort_argument(to, "to", paste("one of", listed), call)
  }
  c("y", "x", "y", "x")[match(to, choices)]
}

move_rows <- function(fit, newdata, fraction, source, context) {
  call <- context$call
  refuse_unmovable(fit, call)
  if (is.null(newdata)) {
    message <- "A fit does not keep its rows, so give those to be moved as `newdata`."
    abort(message, "prw_error_argument", call)
  }
  rows <- read_new_rows(fit, newdata, call)
  scores <- new_scores(fit, rows)
  map <- fit_map(fit, source, context)
  complete <- which(is.finite(rowSums(scores)))
  moves <- matrix(NA_real_, nrow(scores), ncol(scores))
  if (length(complete) > 0) {
    moves[complete, ] <- fraction * map_moves(map, take_rows(scores, complete), context)
  }
  moved <- rows + tcrossprod(moves, unname(fit$projection) * as.vector(fit$scale %||% 1))
  if (!all_finite(moved)) {
    refuse_overflow(moved, rows, call)
    moved[is.na(moved)] <- NA_real_
  }
  with_new_values(plain_table(newdata), moved, fit$variables, "newdata", call)
}

refuse_overflow <- function(moved, rows, call) {
  lost <- which(rowSums(!is.finite(moved)) > 0 & rowSums(is.na(rows)) == 0)
  if (length(lost) > 0) {
    message <- sprintf("`newdata` has values too large to move, in %s.", enumerate_as("row", lost))
    abort(message, "prw_error_range", call)
  }
}

refuse_unmovable <- function(fit, call) {
  # Fits from before `altered` was recorded say so only in their call.
  asked <- function(names) {
    any(!vapply(as.list(fit$call)[names], function(value) is.null(value) || isFALSE(value), NA))
  }
  fitted_on <- if (!is.null(fit$coding)) {
    "a table whose factors or times were coded as numbers, or that lost a column"
  } else if (any(c("limits", "whitening") %in% names(fit$geometry))) {
    "columns that were whitened, or whose far values were drawn in"
  } else if ("shares" %in% fit$altered || asked("composition")) {
    "the shares of each row's total"
  } else if ("design" %in% fit$altered || asked(c("strata", "adjust"))) {
    "what is left of the rows once the effects of strata or covariates are removed"
  }
  if (!is.null(fitted_on)) {
    abort(c(
      sprintf("This fit is on %s, so moved rows would have no meaning.", fitted_on),
      "Fit `prw_distance()` to the numeric columns that are to be moved."
    ), c("prw_error_unmovable", "prw_error_argument"), call)
  }
}
