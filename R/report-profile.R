#' Print, plot and tidy a profile over k
#'
#' `plot()` shows the distance and its upper bound against `k`, or the gain in cost from each added
#' axis, in which a drop is easier to see. With `debias = TRUE` it shows the estimates and their
#' intervals beside the distance, and marks the number of directions that the data support. `tidy()`
#' and `glance()` are for the generics or the broom package.
#'
#' @param x A result of [prw_profile()].
#' @param type What to draw.
#' @param digits Number of significant digits.
#' @param ... For `plot()`, graphical parameters, which override the defaults. Otherwise ignored.
#'
#' @return `print()` and `plot()` return `x`, invisibly. `tidy()` returns a row for each `k`, with
#'   its `distance`, `distance_upper`, `gain` and `converged`, and with `debias` its `estimate`,
#'   `conf.low` and `conf.high`. `glance()` returns one row: `k_min`, `k_max`, the `distance` at
#'   `k_max`, the numbers of rows of positive weight `n_x` and `n_y`, `n_variables`, whether every
#'   fit `converged`, and `supported`, which is `NA` without `debias`.
#'
#' @examples
#' profile <- prw_profile(iris[51:100, 1:4], iris[101:150, 1:4])
#' plot(profile)
#' plot(profile, "gain")
#' if (requireNamespace("generics", quietly = TRUE)) generics::tidy(profile)
#' @export
plot.prw_profile <- function(x, type = c("distance", "gain"), ...) {
  type <- check_choice(type, c("distance", "gain"), "type", sys.call())
  if (type == "distance" && !is.null(x$estimate)) {
    plot_estimates(x, ...)
  } else if (type == "distance") {
    series <- cbind("distance" = x$distance, "upper bound" = x$distance_upper)
    plot_against_k(x$k, series, c("Distance by dimension", "PRW distance"), ...)
  } else {
    plot_against_k(x$k, cbind(x$gain), c("Gain from each axis", "Added squared distance"), ...)
  }
  invisible(x)
}

plot_estimates <- function(x, ..., ylim = range(0, x$distance, x$conf.high),
                           sub = supported_note(x), col = plot_colours(), pch = c(16, 1)) {
  series <- cbind(x$estimate, x$distance)
  colnames(series) <- c(
    sprintf("estimate, with %s interval", level_phrase(x)), "between the samples"
  )
  titles <- c("Distance by dimension", "PRW distance")
  plot_against_k(x$k, series, titles, ..., ylim = ylim, sub = sub, col = col, pch = pch)
  graphics::segments(x$k, x$conf.low, x$k, x$conf.high, col = translucent(col[1], 0.6), lwd = 2)
  graphics::abline(v = x$supported + 0.5, col = guide_colour, lty = 3)
}

supported_note <- function(x) {
  if (x$supported == 0) {
    return("The data show no direction in which the populations differ.")
  }
  sprintf(
    "The data show a difference in %s%s.", if (x$supported == max(x$k)) "at least " else "",
    count_of(x$supported, "direction")
  )
}

plot_against_k <- function(k, series, titles, ..., main = titles[1],
                           xlab = "Dimension of the projection, k", ylab = titles[2],
                           ylim = range(0, series), xaxt = "s", col = plot_colours(), lty = 1:2,
                           lwd = 2, pch = c(16, 2)) {
  graphics::matplot(
    k, series,
    type = "o", main = main, xlab = xlab, ylab = ylab, ylim = ylim, xaxt = "n", col = col,
    lty = lty, lwd = lwd, pch = pch, ...
  )
  # The usual ticks would fall between whole numbers.
  graphics::axis(1, at = k, xaxt = xaxt)
  if (ncol(series) > 1) {
    top_legend(colnames(series), col = col, lty = lty, lwd = lwd, pch = pch)
  }
}

#' @rdname plot.prw_profile
#' @export
print.prw_profile <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  digits <- check_count(digits, "digits", sys.call(), max = 22)
  table <- tidy.prw_profile(x)
  # A gain at the level of rounding would put the whole column in scientific notation.
  table$gain <- zapsmall(table$gain, digits + 1)
  write_wrapped("Projection robust Wasserstein distance by dimension")
  shown <- if (is.null(x$estimate)) names(table)[1:4] else c("k", estimate_columns, "distance")
  print(table[c(shown, if (!all(x$converged)) "converged")], digits = digits, row.names = FALSE)
  if (!is.null(x$estimate)) {
    write_wrapped(c(
      sprintf("The estimates are for the populations, with %s intervals.", level_phrase(x)),
      supported_note(x)
    ))
  }
  invisible(x)
}

#' @rdname plot.prw_profile
#' @exportS3Method generics::tidy
tidy.prw_profile <- function(x, ...) { # nolint: object_name_linter.
  columns <- c("k", "distance", "distance_upper", "gain", "converged", estimate_columns)
  list2DF(unclass(x)[intersect(columns, names(x))])
}

#' @rdname plot.prw_profile
#' @exportS3Method generics::glance
glance.prw_profile <- function(x, ...) { # nolint: object_name_linter.
  data.frame(
    k_min = min(x$k), k_max = max(x$k), distance = max(x$distance),
    glance.prw(x$fits[[1]])[c("n_x", "n_y", "n_variables")], converged = all(x$converged),
    supported = x$supported %||% NA_integer_
  )
}
