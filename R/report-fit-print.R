#' Print and summarise a PRW fit
#'
#' `print()` gives the distance, the bounds that are proven for it, and the leading variables.
#' `summary()` ranks every variable, and adds the axes and the solver's diagnostics.
#'
#' The share of variable `j` is `sum(projection[j, ]^2 * axis_cost) / cost`: each axis divides its
#' part of the transport cost among the variables by their squared loadings. Shares add up to 1,
#' or are all 0 when the cost is 0. They depend on the units of the columns, unless the fit used
#' `scale = TRUE`, and correlated variables split a share among them.
#'
#' The print says when one column's units, or a few rows, carry most of the cost, and what to try.
#'
#' With `debias = TRUE` the print leads with the estimate and its interval, and each share gets its
#' range over random halves of the rows. A wide range means that other samples would rank the
#' variables differently.
#'
#' The bounds are not a confidence interval. They say how far the solver can be from the best
#' projection of these very samples.
#' The solver finds a local maximum. It is proven global when the bounds meet. Bounds that stay
#' apart do not show that a better projection exists, since the upper one can be loose.
#'
#' @param x,object A result of [prw_distance()], or for `x` its summary.
#' @param digits Number of significant digits.
#' @param top Number of variables to print. `Inf` prints all of them.
#' @param ... Ignored.
#'
#' @return `print()` returns its argument invisibly. `summary()` returns a list of class
#'   `summary.prw`, with:
#'
#'   * `variables`: a data frame of each `variable`, its `share` and its loadings, by falling share,
#'     and with `debias` also `share.low` and `share.high`;
#'   * `axes`: a data frame of each `axis`, its `cost` and its `share`;
#'   * `sizes`: the number of rows of positive weight in each sample;
#'   * `scaled`, `groups` and `notes`: whether the columns were scaled, the names of the samples,
#'     and the remarks that are printed;
#'   * the fit's `distance`, `cost`, `cost_upper`, `global`, `stationarity`, `converged`, `status`,
#'     `counts`, `method` and `k`, and with `debias` its `estimate` and `conf.int`.
#'
#' @seealso [plot.prw()], [predict.prw()], [tidy.prw()]
#' @examples
#' fit <- prw_distance(iris[51:100, 1:4], iris[101:150, 1:4], scale = TRUE)
#' fit
#' summary(fit)
#' summary(fit)$variables
#' @export
summary.prw <- function(object, ...) {
  copied <- c(
    "distance", "cost", "cost_upper", "global", "stationarity", "converged", "status", "counts",
    "method", "k", if (!is.null(object$estimate)) c("estimate", "conf.int")
  )
  axes <- data.frame(
    axis = colnames(object$projection), cost = unname(object$axis_cost), share = axis_shares(object)
  )
  derived <- list(
    variables = ranged_variables(object), axes = axes, sizes = sample_sizes(object),
    scaled = !is.null(object$scale), groups = fit_groups(object),
    notes = c(plan_note(object), geometry_note(object$geometry), influence_notes(object))
  )
  structure(c(derived, unclass(object)[copied]), class = "summary.prw")
}

#' @rdname summary.prw
#' @export
print.prw <- function(x, digits = max(3, getOption("digits") - 2), ...) {
  digits <- check_count(digits, "digits", sys.call(), max = 22)
  overview <- summary.prw(x)
  write_wrapped(c(
    headline(overview, digits), leading_variables(overview$variables), meaning_notes(overview),
    overview$notes, convergence_note(overview)
  ))
  invisible(x)
}

#' @rdname summary.prw
#' @export
print.summary.prw <- function(x, digits = max(3, getOption("digits") - 2), top = 10, ...) {
  digits <- check_count(digits, "digits", sys.call(), max = 22)
  top <- check_count(if (identical(top, Inf)) nrow(x$variables) else top, "top", sys.call())
  write_wrapped(c(headline(x, digits), meaning_notes(x), x$notes, convergence_note(x)))
  if (x$cost > 0) {
    cat("\nVariables by share of the transport cost, with their loadings:\n")
    print_variables(x$variables, top)
    cat("\nAxes:\n")
    axes <- x$axes
    axes$share <- format_share(axes$share, 1)
    print(axes, digits = digits, row.names = FALSE)
  }
  listed <- function(names, values) paste(names, values, collapse = ", ")
  write_wrapped(c(
    "",
    paste("Cost (squared distance):", format_bracket(x$cost, x$cost_upper, digits)),
    paste("Stationarity:", listed(names(x$stationarity), sprintf("%.2g", x$stationarity))),
    sprintf("Solver: %s (%s)", x$method, x$status),
    paste("Counts:", listed(names(x$counts), format_count(x$counts)))
  ))
  invisible(x)
}

# A summary saved in format 1 has no `groups`.
headline <- function(overview, digits) {
  groups <- overview$groups
  named <- !is.null(groups) && !identical(groups, c("x", "y"))
  fitted <- format(overview$distance, digits = digits)
  title <- sprintf("Projection robust Wasserstein distance (k = %d)", overview$k)
  c(
    if (is.null(overview$estimate)) {
      paste0(title, ": ", fitted)
    } else {
      limits <- overview$conf.int
      estimate <- with_interval(c(overview$estimate, limits), attributes(limits), min(digits, 3))
      leads <- c("Estimate for the populations:", "Between the samples:")
      c(title, paste(leads, c(estimate, fitted)))
    },
    sprintf(
      "Data: %s and %s rows, %s",
      format_count(overview$sizes[[1]]), format_count(overview$sizes[[2]]),
      count_of(nrow(overview$variables), if (overview$scaled) "scaled variable" else "variable")
    ),
    if (named) paste("Groups:", enumerate(groups)),
    sprintf(
      "Bounds: %s; %s",
      format_bracket(overview$distance, sqrt(overview$cost_upper), digits), verdict(overview)
    )
  )
}

meaning_notes <- function(overview) {
  if (is.null(overview$estimate)) {
    paste(
      "The bounds concern the optimisation, and are not a confidence interval. Sampling noise",
      "adds to this distance: `debias = TRUE` estimates that of the populations, with an interval."
    )
  } else if (!is.null(overview$variables$share.low) && overview$cost > 0) {
    "The bounds concern the optimisation. The shares' ranges are over random halves of the rows."
  } else {
    "The bounds concern the optimisation."
  }
}

# The shortfall is that of the distance, rounded up so that the claim is true.
verdict <- function(overview) {
  if (isTRUE(overview$global)) {
    return("the maximum is proven global")
  }
  short <- 100 * (1 - overview$distance / sqrt(overview$cost_upper))
  if (short > 25) {
    return("the maximum is not proven global")
  }
  step <- 10^min(floor(log10(short)), 0)
  sprintf("within %s%% of the maximum", format(ceiling(short / step) * step, scientific = FALSE))
}

# A fit saved by an earlier release has no `exact`, and its plan is.
plan_note <- function(fit) {
  if (isFALSE(fit$exact)) {
    sprintf(
      paste(
        "The plan is not exact: the cost in this projection is from %s.",
        "For the exact plan, use `prw_control(plan_tolerance = 0)`."
      ),
      format_bracket(fit$cost, fit$plan_cost, 6)
    )
  }
}

geometry_note <- function(geometry) {
  c(
    if (!is.null(geometry$whitening)) {
      "The columns were whitened, to show a difference in how they go together."
    } else if (!is.null(geometry$limits)) {
      "Far values were drawn in, so that a few rows do not decide the fit."
    },
    if (!is.null(geometry$columns)) {
      "Only the leading variables were used, as noise in the others hides them."
    }
  )
}

format_bracket <- function(lower, upper, digits) {
  paste(format(c(lower, upper), digits = digits, trim = TRUE), collapse = " to ")
}

leading_variables <- function(variables) {
  if (variables$share[1] == 0) {
    return("The samples do not differ in this projection.")
  }
  count <- max(1, min(4, sum(variables$share >= 0.01)))
  leading <- variables[seq_len(count), ]
  decimals <- if (leading$share[1] < 0.01) 2 else 0
  shares <- format_share(leading$share, decimals)
  if (!is.null(leading$share.low)) {
    ends <- lapply(leading[c("share.low", "share.high")], format_share, decimals)
    shares <- sprintf("%s; %s to %s", shares, ends[[1]], ends[[2]])
  }
  entries <- sprintf("%s (%s)", leading$variable, shares)
  paste("Leading variables:", paste(entries, collapse = ", "))
}

convergence_note <- function(overview) {
  if (!isTRUE(overview$converged)) {
    sprintf("Not converged (%s): the bounds hold, but the distance may be low.", overview$status)
  }
}

print_variables <- function(variables, top) {
  shown <- utils::head(variables, top)
  shares <- startsWith(names(shown), "share")
  axes <- startsWith(names(shown), "PRW")
  shown[shares] <- lapply(shown[shares], format_share, 1)
  shown[axes] <- lapply(shown[axes], function(loading) format(round(loading, 3), nsmall = 3))
  print(shown, row.names = FALSE)
  if (nrow(variables) > top) {
    rest <- variables$share[-seq_len(top)]
    cat(sprintf(" and %s more, with %s\n", format_count(length(rest)), format_share(sum(rest), 1)))
  }
}
