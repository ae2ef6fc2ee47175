# From the user's control to the settings of the solver.

# In the order of `method_kind` and `outcome` in src/problem and src/methods.
solver_methods <- c("realm", "irbbs", "irgd", "rbcd", "rabcd", "rgas", "ragas")

solver_outcomes <- c("converged", "iteration limit", "time limit", "stalled")

# `data` is from prepare_samples() or prepare_sample_list().
solver_settings <- function(control, k, method, data, d, call) {
  # The floor lets a small budget for the kernel leave ordinary projections alone.
  if (8 * as.double(d) * k > max(control$memory, 1e8)) {
    what <- sprintf("A projection of %s by %s", format_count(d), format_count(k))
    abort_over_budget(8 * as.double(d) * k, what, call)
  }
  random_start <- identical(control$start, "random")
  start <- if (!random_start) check_start_fits(control$start, k, data$variables, d, call)
  passed <- c(
    "eta", "eta_min", "eta_factor", "progress_factor", "theta", "step", "tolerance",
    "max_iterations", "max_updates", "starts", "seed", "cells", "plan_tolerance"
  )
  c(
    list(
      k = k, method = match(method, solver_methods) - 1L, paper = control$preset == "paper",
      random_start = random_start, start = start
    ),
    unclass(control)[passed], run_settings(control, call)
  )
}

# Returns an orthonormal basis, with rows in the order of the data's columns.
check_start_fits <- function(start, k, variables, d, call) {
  if (is.null(start)) {
    return(NULL)
  }
  if (nrow(start) != d || ncol(start) != k) {
    abort(sprintf(
      "`start` must have a row for each variable and `k` columns (%d x %d), not %d x %d.",
      d, k, nrow(start), ncol(start)
    ), "prw_error_argument", call)
  }
  named <- !is.null(variables) && !is.null(rownames(start))
  if (named && !identical(rownames(start), variables)) {
    start <- start[match_columns(variables, rownames(start), c("x", "start"), call), , drop = FALSE]
  }
  decomposition <- qr(start / max(abs(start), .Machine$double.xmin))
  if (decomposition$rank < k) {
    abort("The columns of `start` must be linearly independent.", "prw_error_argument", call)
  }
  qr.Q(decomposition)
}

# A deadline, or a start chosen from the observed labels, would not treat all labellings alike.
neutral_settings <- function(control, k, call) {
  neutral <- prw_control(threads = control$threads, memory = control$memory)
  solver_settings(neutral, k, "realm", NULL, k, call)
}
