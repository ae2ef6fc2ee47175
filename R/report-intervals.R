#' Confidence intervals for a distance
#'
#' The interval is for the PRW distance between the two populations: see [prw_estimate].
#'
#' @param object A result of [prw_distance()] or [prw_profile()], with `debias = TRUE`.
#' @param parm The rows to give, by number or by name. The default is all.
#' @param level The confidence level. The default is that of `object`.
#' @param ... Ignored.
#'
#' @return A matrix of the lower and the upper limit. It has one row, or for a profile a row for
#'   each `k`.
#' @examples
#' fit <- prw_distance(. ~ Species, iris, subset = Species != "setosa", debias = TRUE)
#' confint(fit, level = 0.9)
#' @export
confint.prw <- function(object, parm, level = attr(object$conf.int, "conf.level"), ...) {
  call <- sys.call()
  intervals <- fit_intervals(list(object), level, "level", call)
  limits_matrix(intervals, "distance", if (!missing(parm)) parm, level, call)
}

#' @rdname confint.prw
#' @export
confint.prw_profile <- function(object, parm, level = object$conf.level, ...) {
  call <- sys.call()
  intervals <- fit_intervals(object$fits, level, "level", call)
  limits_matrix(intervals, paste("k =", object$k), if (!missing(parm)) parm, level, call)
}

estimate_columns <- c("estimate", "conf.low", "conf.high")

# The estimates of a list of `fits`, and their limits at a `level` whose argument has this `name`.
fit_intervals <- function(fits, level, name, call) {
  if (is.null(fits[[1]]$estimate_parts)) {
    abort(
      "This distance has no confidence interval. Compute it again with `debias = TRUE`.",
      "prw_error_argument", call
    )
  }
  parts <- join_chunks(lapply(unname(fits), `[[`, "estimate_parts"))
  estimate_intervals(parts, check_level(level, name, call))
}

# The limits of some `intervals` as confint() gives them. `parm` chooses among their `names`, unless
# it is NULL.
limits_matrix <- function(intervals, names, parm, level, call) {
  percents <- format(50 * (1 + c(-level, level)), trim = TRUE, scientific = FALSE, digits = 3)
  limits <- cbind(intervals$conf.low, intervals$conf.high)
  dimnames(limits) <- list(names, paste(percents, "%"))
  if (is.null(parm)) {
    return(limits)
  }
  known <- if (is.numeric(parm)) abs(parm) %in% seq_along(names) else parm %in% names
  if (!all(known) || is.numeric(parm) && length(unique(sign(parm))) > 1) {
    expected <- paste("numbers or names of rows, such as", quote_text(names[1]))
    abort_argument(parm, "parm", expected, call)
  }
  limits[if (is.numeric(parm)) parm else as.character(parm), , drop = FALSE]
}
