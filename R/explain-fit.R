# The fit that shows the difference between two groups.

# A fit is mostly about other variables if the named ones have less than this share of its cost.
least_named_share <- 0.5
# On more rows, the last digits of the cost would take longer than the whole test.
most_polished_rows <- 1000
# As a share of the mean variance. It keeps whitening from blowing up axes that are only rounding.
whitening_ridge <- 0.003

# The fit in the reported units, unless the user left those open and another geometry shows a
# significant difference better: whitened columns if it lies most in their relations, drawn-in
# values if a few far rows would take the projection for themselves, and the variables that were
# named if noise in the others would. The last two need `effects` that show no distance.
comparison_fit <- function(shown, data, coding, tested, variables, effects, options, call) {
  data$variables <- if (!is.null(data$variables) || !is_plain(coding)) coding$name
  # The last digits of a fit to noise are slow to find, and of no use.
  options$brief_tolerance <- if (tested$p_value <= naming_level) 1e-3 else 1e-2
  solve <- function(geometry) fit_in_geometry(shown, geometry, data, coding, options, call)
  drawn_in <- function(...) solve(list(limits = outer_limits(shown$adjusted)))
  free <- all(
    is.null(options$scale), is.null(options$control$start), tested$p_value <= naming_level
  )
  if (free && !is.na(variables$relation[1])) {
    return(solve(whitened_geometry(shown, options, call)))
  }
  fit <- tryCatch(solve(NULL), prw_error_far_rows = drawn_in)
  if (!free || isTRUE(estimate_intervals(effects, 1 - naming_level)$conf.low > 0)) {
    return(fit)
  }
  if (!is.null(influential_rows(fit))) {
    fit <- drawn_in()
  }
  columns <- hidden_columns(fit, variables, coding)
  if (length(columns) < options$k) fit else solve(c(fit$geometry, list(columns = columns)))
}

fit_in_geometry <- function(shown, geometry, data, coding, options, call) {
  seen <- in_geometry(shown, geometry, coding, call)
  k <- options$k
  control <- fit_control(seen$values, shown$design, k, options, call)
  fit <- suppressWarnings(
    fit_design_groups(seen$values, shown$design, seen$divisors, data, k, control, call),
    "prw_warning_convergence"
  )
  fit$coding <- if (!is_plain(coding)) coding
  fit$geometry <- geometry
  fit
}

# The columns of the named variables and their partners, and at least two, if the fit is mostly
# about others. Otherwise NULL.
hidden_columns <- function(fit, variables, coding) {
  named <- variables$p.adjusted <= naming_level
  columns <- which(coding$owner %in% coding$owner[variables$column[named]])
  if (any(named) && sum(variable_shares(fit)[columns]) < least_named_share) {
    union(columns, stats::na.omit(c(variables$partner[named], variables$column[1:2])))
  }
}

fit_control <- function(values, design, k, options, call) {
  control <- options$control
  if (!options$default_effort || nrow(values) <= most_polished_rows) {
    return(control)
  }
  settings <- neutral_settings(control, k, call)
  start <- quick_projections(
    values, cbind(design$weights), design$group == 1, settings, call
  )$axes[[1]]
  utils::modifyList(control, list(
    start = start, starts = 1L, tolerance = options$brief_tolerance, max_iterations = 20L
  ))
}

whitened_geometry <- function(shown, options, call) {
  values <- shown$adjusted
  limits <- outer_limits(values)
  # Wider limits spare the linear relations of ordinary rows.
  limits <- limits + outer(c(-0.5, 0.5), limits[2, ] - limits[1, ])
  values <- apply_geometry(values, list(limits = limits))
  divisors <- pooled_sd(list(values), list(rep(1, nrow(values))))
  context <- list(settings = run_settings(options$control, call), call = call)
  axes <- principal_axes(centre_columns(divide_columns(values, divisors)), context)
  whitening <- whitening_matrix(
    list(values = axes$variances, vectors = axes$loadings), whitening_ridge * mean(axes$variances),
    divisors, context
  )
  list(limits = limits, center = colMeans(values), whitening = whitening)
}

# The `values` of the shown rows in a geometry, which can be NULL, and the `divisors` applied to
# them.
in_geometry <- function(shown, geometry, coding, call) {
  values <- apply_geometry(shown$adjusted, geometry)
  divisors <- shown$divisors
  if (!is.null(geometry) && !is.null(divisors)) {
    scale <- if (is.null(geometry$whitening)) "within" else FALSE
    divisors <- column_divisors(values, shown$design, scale, coding$nominal)
  }
  list(values = scale_sample(values, divisors, "x", call), divisors = divisors)
}

# Shown rows have their `place` in the input, their `adjusted` values and their `design`, and the
# `divisors` of the reported units or NULL. These are some of them.
shown_rows <- function(shown, rows) {
  shown$place <- shown$place[rows]
  shown$adjusted <- shown$adjusted[rows, , drop = FALSE]
  shown$design <- design_rows(shown$design, rows)
  shown
}
