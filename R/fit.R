# Labels what C returns, in the user's rows and variables.

# Raise it when a field changes its meaning or goes, and migrate older fits where they are read.
fit_format_version <- 1L

new_fit <- function(solved, data, k, method, call) {
  d <- ncol(data$x)
  axes <- paste0("PRW", seq_len(k))
  projection <- matrix(
    solved$projection, d, dimnames = list(data$variables %||% paste0("V", seq_len(d)), axes)
  )
  weights <- list(x = normalise(data$weights_x), y = normalise(data$weights_y))
  scores <- list(x = matrix(solved$scores_x, ncol = k), y = matrix(solved$scores_y, ncol = k))
  center <- solved$centre
  # C measured the scores from one of the rows, which costs no digits under a large offset.
  offset <- colSums((center - solved$origin) * projection)
  scores <- lapply(scores, function(s) `colnames<-`(s - rep(offset, each = nrow(s)), axes))
  status <- solver_outcomes[solved$outcome + 1]
  structure(
    list(
      distance = sqrt(solved$bounds[1]), cost = solved$bounds[1], cost_upper = solved$bounds[2],
      global = bounds_meet(solved$bounds[1], solved$bounds[2]),
      projection = projection, axis_cost = stats::setNames(solved$axis_cost, axes),
      plan = plan_frame(solved, data$rows_x, data$rows_y),
      potentials = on_user_rows(list(x = solved$potentials_x, y = solved$potentials_y), data),
      scores = on_user_rows(scores, data), weights = on_user_rows(weights, data, dropped = 0),
      center = stats::setNames(center * (data$scale %||% 1), data$variables),
      scale = data$scale, variables = data$variables,
      stationarity = stats::setNames(solved$stationarity, c("gradient", "complementarity")),
      converged = status == "converged", status = status,
      counts = stats::setNames(solved$counts, c("gradients", "sweeps", "outer", "updates")),
      trace = trace_frame(solved$trace), method = method, k = k, call = without_data(call),
      format_version = fit_format_version, groups = data$groups,
      spread = stats::setNames(solved$spread, data$variables),
      exact = solved$exact == 1, plan_cost = solved$plan_cost
    ),
    class = "prw"
  )
}

bounds_meet <- function(lower, upper) {
  upper - lower <= 1e-4 * lower
}

normalise <- function(weights) {
  weights / sum(weights)
}

# C numbers the kept rows from 0.
plan_frame <- function(solved, rows_x, rows_y) {
  from <- rows_x[solved$from + 1L]
  to <- rows_y[solved$to + 1L]
  ranked <- order(from, to)
  list2DF(list(from = from[ranked], to = to[ranked], mass = solved$mass[ranked]))
}

# `values` has a vector or a matrix for the kept rows of `x`, and of `y`.
on_user_rows <- function(values, data, dropped = NA_real_) {
  spread <- function(kept, rows, n, row_names) {
    if (!is.matrix(kept)) {
      return(replace(rep(dropped, n), rows, kept))
    }
    full <- matrix(dropped, n, ncol(kept), dimnames = list(row_names, colnames(kept)))
    full[rows, ] <- kept
    full
  }
  list(
    x = spread(values$x, data$rows_x, data$n_x, data$row_names_x),
    y = spread(values$y, data$rows_y, data$n_y, data$row_names_y)
  )
}

trace_frame <- function(values) {
  columns <- c("outer", "eta", "objective", "gradient_norm", "residual", "sweeps", "cost")
  rows <- matrix(replace(values, is.nan(values), NA), nrow = length(columns))
  series <- lapply(stats::setNames(seq_along(columns), columns), function(at) rows[at, ])
  list2DF(c(list(iteration = seq_len(ncol(rows))), series))
}

# do.call() puts the function and the samples themselves in the call, and they would be saved.
without_data <- function(call) {
  is_small <- function(part) is.language(part) || (is.atomic(part) && length(part) <= 1)
  parts <- without_environments(as.list(call))
  parts[!vapply(parts, function(part) is.null(part) || is_small(part), NA)] <- list(quote(.))
  as.call(parts)
}

without_environments <- function(parts) {
  lapply(parts, function(part) if (inherits(part, "formula")) `attributes<-`(part, NULL) else part)
}

# The names of a fit's samples: those of its groups, or else what the call gave as `x` and `y`.
fit_groups <- function(fit) {
  if (!is.null(fit$groups)) {
    return(fit$groups)
  }
  given <- as.list(fit$call)[-1]
  labels <- names(given) %||% character(length(given))
  unnamed <- given[labels == ""]
  x <- if ("x" %in% labels) given["x"] else unnamed[1]
  y <- if ("y" %in% labels) given["y"] else unnamed[2 - "x" %in% labels]
  sample_names(x[[1]], y[[1]])
}

# From the expressions for two samples, if they are short enough to serve as names.
sample_names <- function(x, y) {
  names <- c(argument_label(x, "."), argument_label(y, "."))
  if (any(names == "." | nchar(names) > 24 | grepl(",", names)) || names[1] == names[2]) {
    c("x", "y")
  } else {
    names
  }
}
