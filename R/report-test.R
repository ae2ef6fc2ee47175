#' Print, summarise, plot and tidy a two-sample test
#'
#' `print()` adds the variables that lead the fit to R's usual lines for a test, and `summary()`
#' adds the whole [summary.prw()] of the fit. `plot()` shows the statistics of the shuffled
#' labellings beside the observed one, or the fit's samples or loadings as [plot.prw()] does.
#' `tidy()` and `glance()` are for the generics or the broom package.
#'
#' Every fit has leading variables, even between samples of one distribution. They mean something
#' only if the p-value is small.
#'
#' @param x,object A result of [prw_test()].
#' @param type What to draw.
#' @param ... For `plot()`, graphical parameters, which override the defaults. `col` takes the
#'   colours of the bars and of the line. For `print()`, `digits`.
#' @param breaks The bins of the histogram, as for [graphics::hist()].
#'
#' @return `print()` and `plot()` return `x`, invisibly. `summary()` returns a list of the `test`,
#'   its `p.value`, the summary of its `fit`, and that summary's `variables`. `tidy()` returns one
#'   row: `statistic`, `p.value`, `k`, `permutations`, `method` and `alternative`. `glance()` adds
#'   `exceedances`, `stopped_early`, the fit's `distance`, the numbers of rows `n_x` and `n_y`, and
#'   `n_variables`.
#'
#' @examples
#' set.seed(1)
#' test <- prw_test(cbind(mpg, hp, wt) ~ am, mtcars, scale = TRUE)
#' test
#' plot(test)
#' plot(test, "loadings")
#' if (requireNamespace("generics", quietly = TRUE)) generics::tidy(test)
#' @export
plot.prw_test <- function(x, type = c("null", "samples", "loadings"), ..., breaks = 30) {
  type <- check_choice(type, c("null", "samples", "loadings"), "type", sys.call())
  if (type == "null") {
    plot_null_distribution(x, graphics::hist(x$null_distribution, breaks, plot = FALSE), ...)
  } else {
    x$fit$groups <- x$groups
    plot.prw(x$fit, type, ...)
  }
  invisible(x)
}

plot_null_distribution <- function(test, bins, ..., main = null_title(test), xlab = "PRW statistic",
                                   ylab = "Permutations", col = plot_colours(6)[5:6], lty = 1,
                                   lwd = 3) {
  col <- rep_len(col, 2)
  usual <- list(main = main, xlab = xlab, ylab = ylab)
  open_plot(c(bins$breaks, test$statistic), c(0, bins$counts), usual, ...)
  # A border would hide bars that a distant observed value has made narrow.
  graphics::rect(
    utils::head(bins$breaks, -1), 0, bins$breaks[-1], bins$counts,
    col = col[1], border = ifelse(bins$counts > 0, col[1], NA)
  )
  graphics::abline(v = test$statistic, col = col[2], lty = lty, lwd = lwd)
  top_legend(
    c("shuffled labels", "observed"),
    col = col, pch = c(15, NA), pt.cex = 1.8, lty = c(NA, lty[1]), lwd = lwd[1]
  )
}

null_title <- function(test) {
  sprintf(
    "p = %s from %s", format(test$p.value, digits = 2, scientific = FALSE),
    count_of(test$parameter[["permutations"]], "permutation")
  )
}

#' @rdname plot.prw_test
#' @export
print.prw_test <- function(x, ...) {
  NextMethod()
  write_wrapped(c(
    permutation_notes(x),
    if (nrow(x$fit$projection) > 1) leading_variables(variable_table(x$fit)), influence_notes(x$fit)
  ))
  invisible(x)
}

#' @rdname plot.prw_test
#' @export
summary.prw_test <- function(object, ...) {
  object$fit$groups <- object$groups
  fit <- summary.prw(object$fit)
  structure(
    list(test = object, p.value = object$p.value, fit = fit, variables = fit$variables),
    class = "summary.prw_test"
  )
}

#' @export
print.summary.prw_test <- function(x, ...) {
  print(structure(x$test, class = "htest"))
  write_wrapped(permutation_notes(x$test))
  print(x$fit, ...)
  invisible(x)
}

#' @rdname plot.prw_test
#' @exportS3Method generics::tidy
tidy.prw_test <- function(x, ...) { # nolint: object_name_linter.
  data.frame(
    statistic = unname(x$statistic), p.value = x$p.value, as.list(x$parameter), method = x$method,
    alternative = x$alternative
  )
}

#' @rdname plot.prw_test
#' @exportS3Method generics::glance
glance.prw_test <- function(x, ...) { # nolint: object_name_linter.
  data.frame(
    tidy.prw_test(x),
    exceedances = x$exceedances, stopped_early = x$stopped_early, distance = x$fit$distance,
    n_x = x$sizes[[1]], n_y = x$sizes[[2]], n_variables = nrow(x$fit$projection)
  )
}
