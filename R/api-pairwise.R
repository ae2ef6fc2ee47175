#' Distances between all pairs of groups
#'
#' Computes [prw_distance()] for every pair of several samples, each pair in its own best
#' projection. Pairs run side by side on threads, or on the workers of a future plan: see
#' [prw_parallel].
#'
#' Each value is that of a single call with the same settings, with one exception: `scale`
#' takes its standard deviations from all the groups together, so that every distance is in the same
#' units. As there, a distance between very large samples can be up to 0.025% too low.
#'
#' Sampling noise makes the distances of small groups larger, and a warning of class
#' `prw_warning_sizes` says when the groups' sizes differ enough for that to matter. `debias = TRUE`
#' gives the estimates of [prw_estimate] instead, from which that part has been removed. It fits
#' no projection in full, so `method` is not used.
#'
#' Each estimate has an error of its own, so estimates can break the triangle inequality, and can be
#' 0 between different groups. [stats::cmdscale()] then finds more negative eigenvalues: its leading
#' axes are still a fair map if their eigenvalues are much the larger, and `add = TRUE` removes the
#' negative ones. In `vegan::adonis2()` the permutation p-value stays valid, as it needs no metric,
#' but a sum of squares can be negative, so read `R2` with care.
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
#'   [as.matrix()]. It has the further attributes `k`, `debias` and `format_version`. If the solver
#'   does not converge for some pairs, a warning of class `prw_warning_convergence` names them.
#'
#' @seealso [prw_compare()] tells whether the groups differ by more than chance.
#' @examples
#' prw_pairwise(. ~ Species, iris, debias = TRUE)
#'
#' digits <- lapply(prw_example_data("mnist")[c("1", "4", "7", "9")], head, 100)
#' distances <- prw_pairwise(digits)
#' plot(hclust(distances))
#' @export
prw_pairwise <- function(x, groups = NULL, k = 2, weights = NULL, scale = FALSE, method = "realm",
                         control = prw_control(), na.rm = FALSE, ..., data = NULL, subset = NULL,
                         na.action = NULL, assay = NULL, debias = FALSE) {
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
  debias <- check_flag(debias, "debias", call)
  settings <- solver_settings(control, k, method, data, d, call)
  structure(
    (if (debias) pairwise_estimates else pairwise_distances)(data, settings, control, call),
    Size = length(labels), Labels = labels, Diag = FALSE, Upper = FALSE, method = "prw", k = k,
    debias = debias, call = without_data(call), format_version = pairwise_format_version,
    class = "dist"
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

# The result of distribute() for all `pairs`, of which `work` gets the numbers.
over_pairs <- function(work, data, pairs, settings, control, call, alone = FALSE) {
  shared <- list(samples = data$samples, weights = data$weights, pairs = pairs)
  grain <- if (alone) c(1, 1) else c(2 * settings$threads, Inf)
  warn_if_plan_unused(call)
  with_progress_bar(ncol(pairs), function(tick) {
    distribute(seq_len(ncol(pairs)), work, shared, settings, control, tick, call, grain)
  })
}

pairwise_estimates <- function(data, settings, control, call) {
  check_estimable(data$weights, quote_text(names(data$samples)), call)
  pairs <- group_pairs(length(data$samples))
  over_pairs(estimate_pairs, data, pairs, settings, control, call)$estimate
}

estimate_pairs <- function(numbers, shared, settings, call) {
  pairs <- shared$pairs[, numbers, drop = FALSE]
  request <- estimate_request(settings$k, settings)
  estimated <- solve_estimates(shared$samples, shared$weights, pairs, request, settings, call)
  list(estimate = estimated_distance(estimated$parts))
}

pairwise_distances <- function(data, settings, control, call) {
  pairs <- group_pairs(length(data$samples))
  # C starts one clock, and prints one stream of messages, for all that it is given.
  alone <- is.finite(control$time_limit) || control$verbose
  solved <- over_pairs(solve_pairs, data, pairs, settings, control, call, alone)
  for (at in seq_len(ncol(pairs))) {
    two <- pairs[, at]
    refuse_if_unresolved(
      solved$cost[at], solved$blur[at], data$samples[two], data$rows[two],
      quote_text(names(data$samples)[two]), call
    )
  }
  warn_of_unconverged_pairs(solver_outcomes[solved$outcome + 1], pairs, names(data$samples), call)
  warn_if_sizes_matter(data, solved$cost, call)
  sqrt(solved$cost)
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
