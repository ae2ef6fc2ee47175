#' Distances between all pairs of groups
#'
#' Computes [prw_distance()] for every pair of several samples, each pair in its own best
#' projection. Pairs run side by side on threads, or on the workers of a future plan: see
#' [prw_parallel].
#'
#' Each value is that of a single call with the same settings, with one exception: `scale`
#' takes its standard deviations from all the groups together, so that every distance is in the same
#' units. As there, a distance between very large samples can be up to 0.025% too low.
#' Sampling noise makes the distances of small groups larger, so compare groups of like size.
#'
#' @param x A matrix or data frame with observations in rows, a list of samples, or a formula
#'   such as `. ~ group`. See [prw_input] for the accepted forms.
#' @param groups A vector or factor with the group of each row of `x`. Levels without rows are left
#'   out. Omit it if `x` is a list, whose names then label the samples. After a formula, its data.
#' @param weights Non-negative weights, normalised within each group: one for each row of `x`, or a
#'   list with a vector (or `NULL`) for each sample. A named list is matched by name.
#' @param control Settings from [prw_control()]. They apply to each pair, as does `time_limit`.
#' @param na.rm Whether to drop rows with a missing value or group, which are otherwise an error.
#' @param data,subset,na.action,assay For a formula, as in [prw_test()]. `weights` is then a
#'   variable too.
#' @inheritParams prw_distance
#'
#' @return A [dist] object labelled by group, for [stats::hclust()], [stats::cmdscale()] or
#'   [as.matrix()]. It has the further attributes `k` and `format_version`. If the solver does not
#'   converge for some pairs, a warning of class `prw_warning_convergence` names them.
#'
#' @seealso [prw_compare()] tells whether the groups differ by more than chance.
#' @examples
#' prw_pairwise(. ~ Species, iris)
#'
#' digits <- lapply(prw_example_data("mnist")[c("1", "4", "7", "9")], head, 100)
#' distances <- prw_pairwise(digits)
#' plot(hclust(distances))
#' @export
prw_pairwise <- function(x, groups = NULL, k = 2, weights = NULL, scale = FALSE, method = "realm",
                         control = prw_control(), na.rm = FALSE, ..., data = NULL, subset = NULL,
                         na.action = NULL, assay = NULL) {
  call <- sys.call()
  check_dots_empty(..., call = call)
  method <- check_choice(method, solver_methods, "method", call)
  control <- check_control(control, call)
  extras <- list(subset = substitute(subset), weights = substitute(weights))
  if (!inherits(x, "formula")) {
    given <- list(data = data, subset = extras$subset, na.action = na.action, assay = assay)
    refuse_without_formula(given, call)
  }
  data <- if (inherits(x, "formula")) {
    read_formula(x, data %||% groups, extras, na.action, na.rm, call, scale, assay = assay)$data
  } else if (is.list(x) && !is.data.frame(x)) {
    prepare_named_samples(x, groups, weights, scale, na.rm, call)
  } else {
    prepare_groups(as_sample(x, "x", call), groups, weights, scale, na.rm, call)
  }
  labels <- names(data$samples)
  if (length(labels) < 2) {
    message <- sprintf("`x` must hold at least two groups, not %d.", length(labels))
    abort(message, "prw_error_argument", call)
  }
  d <- ncol(data$samples[[1]])
  k <- check_k(if (missing(k)) min(k, d) else k, d, call)
  structure(
    sqrt(pairwise_costs(data, solver_settings(control, k, method, data, d, call), control, call)),
    Size = length(labels), Labels = labels, Diag = FALSE, Upper = FALSE, method = "prw", k = k,
    call = without_data(call), format_version = pairwise_format_version, class = "dist"
  )
}

pairwise_format_version <- 1L

prepare_named_samples <- function(samples, groups, weights, scale, na.rm, call) {
  if (!is.null(groups)) {
    abort_argument(groups, "groups", "left out when `x` is a list of samples", call)
  }
  named <- name_samples(samples, weights, call, group_limits[["distance"]])
  prepare_sample_list(
    named$samples, named$weights, scale, na.rm, call, named$names, named$weight_names
  )
}

pairwise_costs <- function(data, settings, control, call) {
  pairs <- group_pairs(length(data$samples))
  shared <- list(samples = data$samples, weights = data$weights, pairs = pairs)
  # C starts one clock, and prints one stream of messages, for all that it is given.
  alone <- is.finite(control$time_limit) || control$verbose
  grain <- if (alone) c(1, 1) else c(2 * settings$threads, Inf)
  warn_if_plan_unused(call)
  solved <- with_progress_bar(ncol(pairs), function(tick) {
    distribute(seq_len(ncol(pairs)), solve_pairs, shared, settings, control, tick, call, grain)
  })
  for (at in seq_len(ncol(pairs))) {
    two <- pairs[, at]
    refuse_if_unresolved(
      solved$cost[at], solved$blur[at], data$samples[two], data$rows[two],
      quote_text(names(data$samples)[two]), call
    )
  }
  warn_of_unconverged_pairs(solver_outcomes[solved$outcome + 1], pairs, names(data$samples), call)
  solved$cost
}

solve_pairs <- function(numbers, shared, settings, call) {
  pairs <- shared$pairs[, numbers, drop = FALSE]
  solved <- native(.Call(C_prw_solve_pairs, shared$samples, shared$weights, pairs, settings), call)
  solved[c("cost", "outcome", "blur")]
}

warn_of_unconverged_pairs <- function(status, pairs, labels, call) {
  failed <- status != "converged"
  if (any(failed)) {
    named <- paste(labels[pairs[1, failed]], labels[pairs[2, failed]], sep = "/")
    warn(c(
      sprintf("The solver did not converge (%s)", enumerate(unique(status[failed]))),
      sprintf("for %s. Those distances may be too low.", enumerate_as("pair", named))
    ), "prw_warning_convergence", call)
  }
}
