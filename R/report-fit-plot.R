#' Plot a PRW fit
#'
#' Shows where two samples differ, which variables make the difference, or how the solver got there.
#'
#' * `"samples"` draws both projected samples to the same scale on each axis, with grey lines where
#'   the optimal plan moves mass. Heavier rows get larger points, and rows of weight zero are left
#'   out. For a single axis it draws the two weighted densities.
#' * `"loadings"` draws the loadings of the variables with the largest shares of the transport
#'   cost (see [summary.prw()]).
#' * `"convergence"` follows the winning start on a log scale: the norm of the gradient, the
#'   regularisation `eta`, and how far each exact cost was short of the final one (all three divided
#'   by the final cost), and the residual of the plan's marginals. Zeros are not drawn. A fit can
#'   converge with a gradient that has not fallen, and a note under the plot then says why: the
#'   search had already brought it close to a peak, or the exact cost stopped rising at a kink.
#'
#' Large fits are thinned by a fixed rule that uses no random numbers, and a note under the plot
#' says so. Points and lines are chosen by their mass, and the outermost points are always drawn.
#'
#' @param x A result of [prw_distance()].
#' @param type What to draw.
#' @param ... Graphical parameters, which override the defaults: `main`, `sub`, `xlab`, `ylab`,
#'   `xlim`, `ylim`, `asp` and so on. `col`, `pch`, `cex`, `lty` and `lwd` take one value for each
#'   entry of the legend.
#' @param choices The axes to show, by number: one or two for `"samples"`, and any number for
#'   `"loadings"`. The default is the first two.
#' @param labels Names of the two samples in the legend, if not those that the fit knows.
#' @param max_points,max_lines The most points to draw from each sample, and the most transport
#'   lines. `Inf` draws them all, and `max_lines = 0` draws no lines.
#' @param top Number of variables whose loadings are shown.
#'
#' @return `x`, invisibly.
#'
#' @examples
#' fit <- prw_distance(iris[51:100, 1:4], iris[101:150, 1:4], k = 3)
#' plot(fit, labels = c("versicolor", "virginica"))
#' plot(fit, choices = c(1, 3), max_lines = 0)
#' plot(fit, choices = 1)
#' plot(fit, "loadings")
#' plot(fit, "convergence")
#' @export
plot.prw <- function(x, type = c("samples", "loadings", "convergence"), ...,
                     choices = seq_len(min(x$k, 2)), labels = NULL,
                     max_points = 10000, max_lines = 300, top = 15) {
  call <- sys.call()
  type <- check_choice(type, c("samples", "loadings", "convergence"), "type", call)
  check_axis_choices(choices, x$k, if (type == "samples") 2 else x$k, call)
  labels <- labels %||% fit_groups(x)
  if (length(labels) != 2) {
    abort_argument(labels, "labels", "two names, one for each sample", call)
  }
  limits <- floor(c(
    points = check_number(max_points, "max_points", call, min = 4, infinite = TRUE),
    lines = check_number(max_lines, "max_lines", call, min = 0, infinite = TRUE),
    variables = check_number(top, "top", call, min = 1, infinite = TRUE)
  ))

  if (type == "loadings") {
    plot_loadings(x, choices, limits[["variables"]], ...)
  } else if (type == "convergence") {
    plot_convergence(x, ...)
  } else if (length(choices) == 1) {
    plot_densities(x, choices, labels, ...)
  } else {
    plot_scatter(x, choices, labels, limits, ...)
  }
  invisible(x)
}

check_axis_choices <- function(choices, k, most, call) {
  valid <- is.numeric(choices) && length(choices) %in% seq_len(most) &&
    all(choices %in% seq_len(k)) && !anyDuplicated(choices)
  if (!valid) {
    message <- sprintf("`choices` must be up to %d different axis numbers from 1 to %d.", most, k)
    abort(message, "prw_error_argument", call)
  }
}
