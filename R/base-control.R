#' Settings of the solvers
#'
#' The defaults come from the data and work in any units, so most calls need none of these.
#'
#' @param preset `"auto"` searches over starts, with a schedule and tolerances from the data.
#'   `"paper"` runs one start with the schedule, the tolerances and the plain Sinkhorn iteration of
#'   Jiang and Liu (2023), for comparison with their tables.
#' @param eta The entropic regularisation, in the units of the cost (squared distance). For ReALM it
#'   is the first value. `NULL` takes a few percent of the cost.
#' @param eta_min The value of `eta` at which ReALM stops. `NULL` stops when the exact cost settles.
#' @param eta_factor What `eta` is multiplied by when it shrinks: the paper's \eqn{\gamma_\eta}.
#' @param progress_factor ReALM updates its multiplier if the complementarity violation fell to this
#'   share of the last one, and shrinks `eta` otherwise: the paper's \eqn{\gamma_W}. With 0 it never
#'   updates, which is the penalty method. The default is 0.9 for the paper's preset, else 0.5.
#' @param max_updates The most updates of the multiplier. The default is 8 for the paper's preset,
#'   else 2.
#' @param theta How inexact Sinkhorn may be, relative to the gradient norm, in ReALM, iRBBS and
#'   iRGD. 0 solves it to the final tolerance, and `Inf` makes one sweep. The default is 0.1 for the
#'   paper's preset, else 1.
#' @param step The fixed step size of the comparison methods, in the paper's convention: RBCD and
#'   RABCD move by `step / eta` times their direction, and the others by `step`. `NULL` takes a
#'   stable one from the data. ReALM and iRBBS choose their own steps, and ignore it.
#' @param tolerance The relative error in the cost to aim for, 1e-5 by default. For the paper's
#'   preset it is the error in the marginals as a share of the largest weight, 1e-6 by default. With
#'   `k` of 4 or more and over 3600 rows in a sample, the error is a few times 1e-4 at best. Where
#'   `cost_upper` is over a tenth above the cost, the error may grow with that gap.
#' @param max_iterations The most steps on the projection, for each value of `eta` or multiplier.
#' @param start A matrix with a row for each variable and `k` columns, such as the `projection` of
#'   an earlier fit; the result is then no worse than it, unless the preset is `"paper"`. Or
#'   `"random"`, the paper's start from a random dense plan.
#' @param starts The number of starts. By default the search goes on until the best maximum has
#'   recurred often enough, for the room that the upper bound leaves. The default is 1 with `start`,
#'   with the paper's preset, and for the comparison methods.
#' @param seed A whole number that fixes the starts, and the halves of [prw_estimate]. R's own
#'   random numbers are not used.
#' @param threads The number of threads. See [prw-package] for the default. It never changes the
#'   result.
#' @param tighten Whether to lower `cost_upper` all the way to the value of [srw_distance()], which
#'   takes longer. By default up to 12 rough steps are taken, and fewer on large samples.
#' @param time_limit Seconds after which the solver stops improving, and returns its best answer as
#'   not converged. The exact transport that checks that answer still runs.
#' @param memory The budget in bytes for what grows with the product of the sample sizes. Kernel
#'   entries beyond it are computed again when needed, with the same result. A cost matrix or a
#'   projection beyond it is refused. [ot_sinkhorn()] says what becomes of a dense plan.
#' @param cells While it looks for the projection, the solver summarises a sample of over twice this
#'   many points by this many cells. `Inf` never does. The default is 2048 for `k <= 2`, else 4096.
#'   From `k = 4` it climbs through subsamples instead, unless this is set. The cost, the plan and
#'   the potentials are always those of the full data.
#' @param verbose Whether to report progress as messages.
#' @param plan_tolerance How far the cost of the final plan may be above the least one, as a share,
#'   where an exact plan would be slow: see [prw_distance()]. With 0 the plan is always exact.
#'
#' @return A list of class `prw_control`.
#' @examples
#' pair <- fragmented_hypercube(100, 20)
#' prw_distance(pair$x, pair$y, control = prw_control(starts = 50, tolerance = 1e-7))
#'
#' paper <- prw_control(preset = "paper", eta = 1, eta_min = 0.055, eta_factor = 0.5)
#' prw_distance(pair$x, pair$y, control = paper)$counts
#' @export
prw_control <- function(preset = c("auto", "paper"), eta = NULL, eta_min = NULL, eta_factor = 0.25,
                        progress_factor = NULL, max_updates = NULL, theta = NULL, step = NULL,
                        tolerance = NULL, max_iterations = NULL, start = NULL, starts = NULL,
                        seed = 1, threads = NULL, tighten = FALSE, time_limit = Inf, memory = 5e8,
                        cells = NULL, verbose = FALSE, plan_tolerance = 5e-4) {
  if (nargs() == 0) {
    return(default_control())
  }
  call <- sys.call()
  preset <- check_choice(preset, c("auto", "paper"), "preset", call)
  by_preset <- function(value, auto, paper) value %||% if (preset == "paper") paper else auto
  positive <- function(value, name, ...) {
    check_number(value, name, call, min = 0, open = c("min", "max"), null = TRUE, ...)
  }
  control <- list(
    preset = preset, eta = positive(eta, "eta"), eta_min = positive(eta_min, "eta_min"),
    eta_factor = check_number(eta_factor, "eta_factor", call, 0, 1, open = c("min", "max")),
    progress_factor = check_number(
      by_preset(progress_factor, 0.5, 0.9), "progress_factor", call, 0, 1
    ),
    max_updates = check_count(by_preset(max_updates, 2, 8), "max_updates", call, 0, 100),
    theta = check_number(theta, "theta", call, min = 0, infinite = TRUE, null = TRUE),
    step = positive(step, "step"),
    tolerance = positive(by_preset(tolerance, 1e-5, 1e-6), "tolerance", max = 1),
    max_iterations = check_count(max_iterations, "max_iterations", call, null = TRUE),
    start = check_start(start, call),
    starts = check_count(starts %||% if (!is.null(start)) 1, "starts", call, null = TRUE),
    seed = check_count(seed, "seed", call, min = -.Machine$integer.max),
    threads = check_count(threads, "threads", call, null = TRUE),
    tighten = check_flag(tighten, "tighten", call),
    time_limit = check_number(time_limit, "time_limit", call, min = 0, infinite = TRUE),
    memory = check_number(memory, "memory", call, min = 0, infinite = TRUE),
    cells = if (identical(cells, Inf)) Inf else check_count(cells, "cells", call, 16, null = TRUE),
    verbose = check_flag(verbose, "verbose", call),
    plan_tolerance = check_number(plan_tolerance, "plan_tolerance", call, 0, 0.1)
  )
  if (isTRUE(control$eta_min > control$eta)) {
    abort_argument(eta_min, "eta_min", sprintf("at most `eta` (%g)", eta), call)
  }
  structure(control, class = "prw_control")
}

# A plain list of settings will do, as for glm(). Entries that were edited are checked again.
# Checking the settings takes longer than a small problem does, so the defaults are checked once.
default_control <- local({
  control <- NULL
  function() {
    control <<- control %||% prw_control("auto")
    control
  }
})

check_control <- function(control, call) {
  if (identical(control, default_control())) {
    return(control)
  }
  unknown <- setdiff(names(control), names(formals(prw_control)))
  if (!is.list(control) || (length(control) > 0 && is.null(names(control)))) {
    abort_argument(control, "control", "the result of `prw_control()`", call)
  }
  if (length(unknown) > 0) {
    message <- sprintf("`control` has unknown settings: %s.", enumerate(backtick(unknown)))
    abort(message, "prw_error_argument", call)
  }
  withCallingHandlers(do.call(prw_control, unclass(control)), prw_error = function(condition) {
    condition$call <- call
    stop(condition)
  })
}

check_start <- function(start, call) {
  if (is.null(start) || identical(start, "random")) {
    return(start)
  }
  if (!is.numeric(start) || length(dim(start)) > 2 || length(start) == 0 || !all_finite(start)) {
    abort_argument(start, "start", "NULL, \"random\" or a matrix of finite numbers", call)
  }
  as.matrix(start)
}
