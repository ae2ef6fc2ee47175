#' Distances between all pairs of groups
#'
#' Computes [prw_distance()] for every pair of several samples, each pair in its own best
#' projection. Pairs run side by side on threads, or on the workers of a future plan: see
#' [prw_parallel]. A long call shows the time that is left. `vignette("omics", package = "prw")`
#' takes a cohort from one table to a map and a test.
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
#' An estimate is still noisier for a small group, and a test on the matrix can take that for a
#' difference. With 6 groups of 15 rows and 14 of 60, all from one population, `vegan::adonis2()`
#' rejected in 14% of 200 runs. So if a trait goes with the groups' sizes, first draw the same
#' number of rows from each group, which brought that to 5.5%.
#'
#' Each estimate has an error of its own, so estimates can break the triangle inequality, and can be
#' 0 between different groups. [stats::cmdscale()] then finds more negative eigenvalues: its leading
#' axes are still a fair map if their eigenvalues are much the larger, and `add = TRUE` removes the
#' negative ones. In `vegan::adonis2()` the permutation test needs no metric,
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
#' @param reference The labels of some groups. Each other group is then measured against only those,
#'   so that new subjects can be placed without the whole matrix. `scale` then takes its standard
#'   deviations from the reference groups alone, so the units are those of their own matrix.
#' @inheritParams prw_distance
#'
#' @return A [dist] object labelled by group, for [stats::hclust()], [stats::cmdscale()] or
#'   [as.matrix()]. It has the further attributes `k`, `debias` and `format_version`. With
#'   `reference`, a plain matrix with a column for each of those groups and a row for each other.
#'
#'   If the solver does not converge for some pairs, a warning of class `prw_warning_convergence`
#'   names them.
#'
#' @seealso [prw_compare()] tells whether the groups differ by more than chance.
#' @examples
#' prw_pairwise(. ~ Species, iris, debias = TRUE)
#' prw_pairwise(. ~ Species, iris, debias = TRUE, reference = "setosa")
#'
#' digits <- lapply(prw_example_data("mnist")[c("1", "4", "7", "9")], head, 100)
#' distances <- prw_pairwise(digits)
#' plot(hclust(distances))
#' @export
prw_pairwise <- function(x, groups = NULL, k = 2, weights = NULL, scale = FALSE, method = "realm",
                         control = prw_control(), na.rm = FALSE, ..., data = NULL, subset = NULL,
                         na.action = NULL, assay = NULL, debias = FALSE, reference = NULL) {
  call <- sys.call()
  check_dots_empty(..., call = call)
  method <- check_choice(method, solver_methods, "method", call)
  control <- check_control(control, call)
  debias <- check_flag(debias, "debias", call)
  scale <- check_scale(scale, call)
  extras <- list(subset = substitute(subset), weights = substitute(weights))
  read <- if (inherits(x, "formula")) {
    read_formula(x, data %||% groups, extras, na.action, na.rm, call, assay = assay)
  } else {
    given <- list(data = data, subset = extras$subset, na.action = na.action, assay = assay)
    refuse_without_formula(given, call)
    list(data = prepare_cohort(x, groups, weights, na.rm, call))
  }
  labels <- names(read$data$samples)
  if (length(labels) < 2) {
    message <- sprintf("`x` must hold at least two groups, not %d.", length(labels))
    abort(message, "prw_error_argument", call)
  }
  d <- ncol(read$data$samples[[1]])
  k <- check_k(if (missing(k)) min(k, d) else k, d, call)
  if (!is.null(reference)) {
    reference <- match(check_reference(reference, read$labels, labels, call), labels)
  }
  data <- scale_samples(read$data, scale, call, reference %||% seq_along(labels))
  settings <- solver_settings(control, k, method, data, d, call)
  pairs <- cohort_pairs(length(labels), reference)
  distances <- (if (debias) pairwise_estimates else pairwise_distances)(
    data, pairs, settings, control, call
  )
  if (!is.null(reference)) {
    return(matrix(
      distances, ncol = length(reference), dimnames = list(labels[-reference], labels[reference])
    ))
  }
  structure(
    distances, Size = length(labels), Labels = labels, Diag = FALSE, Upper = FALSE, method = "prw",
    k = k, debias = debias, call = without_data(call), format_version = pairwise_format_version,
    class = "dist"
  )
}

pairwise_format_version <- 1L

# As prepare_sample_list(), from a list of samples or from a table with its groups.
prepare_cohort <- function(x, groups, weights, na.rm, call) {
  if (!is.list(x) || is.data.frame(x)) {
    return(prepare_groups(as_sample(x, "x", call), groups, weights, FALSE, na.rm, call))
  }
  if (!is.null(groups)) {
    abort_argument(groups, "groups", "left out when `x` is a list of samples", call)
  }
  named <- name_samples(x, weights, call, group_limits[["distance"]])
  prepare_sample_list(
    named$samples, named$weights, FALSE, na.rm, call, named$names, named$weight_names
  )
}
