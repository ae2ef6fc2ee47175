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
      exact = solved$exact == 1, plan_cost = solved$plan_cost, fingerprint = data$fingerprint
    ),
    class = "prw"
  )
}

bounds_meet <- function(lower, upper) {
  upper - lower <= 1e-4 * lower
}

# C numbers the kept rows from 0, and sorts the moves by them.
plan_frame <- function(solved, rows_x, rows_y) {
  plan <- list(from = rows_x[solved$from + 1L], to = rows_y[solved$to + 1L], mass = solved$mass)
  attributes(plan) <- list(
    names = names(plan), class = "data.frame", row.names = .set_row_names(length(solved$mass))
  )
  plan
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

# `data` is from prepare_samples(), and the other arguments have been checked.
fit_prw <- function(data, k, method, control, call) {
  settings <- solver_settings(control, k, method, data, ncol(data$x), call)
  settings$tighten <- control$tighten
  solved <- native(
    .Call(C_prw_solve, data$x, data$y, data$weights_x, data$weights_y, settings), call
  )
  refuse_unresolved_pair(solved$bounds[1], solved$blur, data, call)
  fit <- new_fit(solved, data, k, method, call)
  warn_unless_converged(fit$status, call)
  if (solved$tightening > 0) {
    warn(c(
      sprintf("Tightening stopped early (%s).", solver_outcomes[solved$tightening + 1]),
      "`cost_upper` holds, but could be lower."
    ), "prw_warning_convergence", call)
  }
  fit
}

warn_unless_converged <- function(status, call) {
  if (any(status != "converged")) {
    warn(c(
      sprintf("The solver did not converge (%s).", enumerate(setdiff(status, "converged"))),
      "The cost is that of the projection that it reached, and may be below the maximum."
    ), "prw_warning_convergence", call)
  }
}

# The full fit between the two groups of a design, on the user's rows and variables from `data`. The
# `values` have been divided by the `divisors`, which can be NULL.
fit_design_groups <- function(values, design, divisors, data, k, control, call) {
  sides <- stats::setNames(split(seq_along(design$group), design$group), names(data$rows))
  data$samples <- lapply(sides, function(rows) values[rows, , drop = FALSE])
  data$weights <- lapply(sides, function(rows) design$weights[rows])
  data$rows <- lapply(sides, function(rows) design$rows[rows])
  data["scale"] <- list(if (!is.null(divisors)) stats::setNames(divisors, data$variables))
  fit_prw(as_pair(data), k, "realm", control, call)
}

# One short climb for each column of `weights`, between the rows that are `in_x` and the others.
quick_projections <- function(values, weights, in_x, settings, call) {
  settings$projections <- TRUE
  solved <- native(
    .Call(C_prw_solve_labellings, values, weights * in_x, weights * !in_x, settings), call
  )
  size <- ncol(values) * settings$k
  axes <- split(solved$projections, rep(seq_along(solved$cost), each = size))
  list(axes = lapply(unname(axes), matrix, ncol = settings$k), cost = solved$cost)
}
