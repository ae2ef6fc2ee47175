# The intervals and tables of a comparison, for programs.

#' @rdname summary.prw_comparison
#' @export
confint.prw_comparison <- function(object, parm, level = object$conf.level, ...) {
  call <- sys.call()
  level <- check_level(level, "level", call)
  if (is.null(object$effects)) {
    abort(
      "There are no distances, as the comparison had `pairs = FALSE`.", "prw_error_argument", call
    )
  }
  pairs <- group_pairs(length(object$groups))
  names <- paste(object$groups[pairs[1, ]], "-", object$groups[pairs[2, ]])
  if (missing(parm) || identical(parm, "distance")) parm <- NULL
  limits_matrix(distance_intervals(object$effects, level), names, parm, level, call)
}

#' @rdname summary.prw_comparison
#' @exportS3Method generics::tidy
tidy.prw_comparison <- function(x, component = "test", ..., # nolint: object_name_linter.
                                conf.level = x$conf.level) {
  call <- sys.call()
  components <- c("test", "variables", "views", "pairs", "by_group", "regions")
  component <- check_choice(component, components, "component", call)
  if (component == "regions") refuse_if_unlocated(x, call)
  x <- at_level(x, check_level(conf.level, "conf.level", call))
  if (component != "test") {
    return(x[[component]] %||% if (component == "pairs") no_pairs else data.frame())
  }
  distance <- if (is.null(x$estimate)) rep(NA_real_, 3) else c(x$estimate, x$conf.int)
  names(distance) <- estimate_columns
  list2DF(c(
    as.list(distance), statistic = unname(x$statistic), p.value = x$p.value, as.list(x$parameter),
    method = x$method, alternative = x$alternative
  ))
}

no_pairs <- data.frame(
  group1 = character(), group2 = character(), estimate = numeric(), conf.low = numeric(),
  conf.high = numeric(), p.value = numeric(), p.adjusted = numeric(), note = character()
)

# The comparison with all its intervals at another confidence level.
at_level <- function(x, level) {
  limits <- c("conf.low", "conf.high")
  if (!is.null(x$errors)) x$variables[limits] <- difference_limits(x$errors, level)
  if (!is.null(x$pairs)) {
    x$pairs[limits] <- distance_intervals(x$effects, level)[limits]
  } else if (!is.null(x$effects)) {
    x$conf.int <- unlist(distance_intervals(x$effects, level)[limits], use.names = FALSE)
  }
  x
}

#' @rdname summary.prw_comparison
#' @exportS3Method generics::glance
glance.prw_comparison <- function(x, ...) { # nolint: object_name_linter.
  data.frame(
    tidy.prw_comparison(x),
    view = x$views$view[1], n_groups = length(x$groups), n = sum(x$sizes),
    n_dropped = sum(x$dropped), n_variables = nrow(x$variables),
    n_changed = sum(x$variables$p.adjusted <= naming_level)
  )
}
