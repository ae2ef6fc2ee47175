#' Compare many groups with a reference
#'
#' Tests each group against one reference, such as each drug or gene knock-out against the control,
#' or each week against a baseline. With `by`, it does so within each subset of the rows, such as
#' each cell type. It gives one row for each comparison, with a distance that can be ranked,
#' p-values that allow for all the comparisons, and the variable that changed most clearly. It takes
#' the data and the designs that [prw_compare()] takes, and there is no number of permutations to
#' choose.
#'
#' @section The test:
#' Each comparison is a permutation test with the views of [prw_compare()], but for its projection
#' and its scan. Up to 200 groups share the work of building those views, and labels are
#' shuffled only among the rows of one group and the reference. So the level is exact under the same
#' conditions. With covariates or weights it is approximate, and each comparison needs views of its
#' own, which is several times slower.
#'
#' Most comparisons stop after about a hundred shuffles, once it is plain that they are not
#' significant. A very clear difference needs none, as a probability bound proves its p-value to be
#' at most 0.001 over the number of comparisons (or over 400, if they are fewer). That value is then
#' reported, with 0 `permutations`. The others get up to 100 shuffles for each comparison in the
#' screen, so that one hit among thousands can be significant. If over 15 need so many, they share a
#' budget. With over 75, those can seldom reach a `p.adjusted` of 0.05, and `q.value` is the better
#' guide.
#'
#' `p.adjusted` is from Holm's method. If you call the groups with `p.adjusted <= 0.05` hits, the
#' chance of any false hit is at most 5%. `q.value` is from Benjamini and Hochberg's method. Of the
#' groups with `q.value <= 0.05`, at most about 5% are expected to be false. Both count all rows of
#' the result, over all subsets.
#'
#' All comparisons share one reference, so an odd reference makes many groups differ at once. If
#' cells come from wells, donors or plates, say so with `clusters` and `strata`: see [prw_designs].
#'
#' @section The estimate:
#' `estimate` is that of [prw_estimate], for the PRW distance between the group's population and the
#' reference's. What sampling noise adds is removed, so groups need not be subsampled to one size. A
#' small group has a noisier estimate and a wider interval. The intervals do not allow for looking
#' at many groups.
#'
#' @param formula,data,subset,na.action,assay As for [prw_compare()].
#' @param x A list of samples, one for each group.
#' @param reference The label of the reference group. Several labels are pooled into one reference.
#'   With only two groups it can be left out, and is the first.
#' @param by A label for each row, given as `strata` is. Groups are compared with the reference rows
#'   of their own subset.
#' @param weights Non-negative weights of the rows: a list for a list of samples, and with a formula
#'   a variable of `data`.
#' @param scale The units of `estimate`, which are the same for all rows of the result. The choices
#'   are those of [prw_compare()]. Standard deviations are those of the reference.
#' @param control Settings from [prw_control()], of which `threads`, `memory` and `seed` are used.
#' @inheritParams prw_compare
#'
#' @return A data frame of class `prw_screen`, with a row for each comparison. The smallest p-value
#'   is first, and among equal ones the largest estimate.
#' \describe{
#' \item{`group`, `by`}{The group, and its subset if there are any. They are text, but dates, times
#'   and ordered factors among the groups keep their class.}
#' \item{`n`, `n.reference`}{The usable rows of the group and of its reference.}
#' \item{`estimate`, `conf.low`, `conf.high`}{The distance and its interval.}
#' \item{`p.value`, `p.adjusted`, `q.value`}{See "The test".}
#' \item{`variable`, `change`}{The variable with the most evidence, and how it differs, in the words
#'   of [prw_compare()]. Above a p-value of 0.05, it is only the clearest difference in location.}
#' \item{`permutations`}{The number of shuffles that the comparison got.}
#' \item{`note`}{Why there is no test, in which case the numbers are `NA`; or that the comparison
#'   has too few rows or clusters to be a hit by itself among so many. Otherwise `NA`.}
#' }
#' Its attributes are the `reference`, `k`, the `units` and `scale` as for [prw_compare()], the
#' `conf.level`, the `data.name`, `scaled_by` and `notes` for the print, and the `format_version`.
#'
#' @seealso [plot.prw_screen()], and [prw_parallel] for future plans and progress bars.
#' @examples
#' # Each month's weather in New York against that of May.
#' set.seed(1)
#' months <- prw_screen(. - Day ~ Month, airquality, reference = 5)
#' months
#' plot(months)
#'
#' # Open the first row as a whole comparison.
#' prw_compare(. - Day ~ Month, airquality, subset = Month %in% c(5, months$group[1]))
#'
#' # Two supplements, within each dose.
#' doses <- prw_screen(len ~ supp, ToothGrowth, by = dose)
#' doses
#' prw_compare(len ~ supp, ToothGrowth, subset = dose == doses$by[1])$estimate
#' @export
prw_screen <- function(x, ...) {
  UseMethod("prw_screen")
}

#' @rdname prw_screen
#' @export
prw_screen.formula <- function(formula, data = NULL, reference = NULL, by = NULL, ...,
                               subset = NULL, strata = NULL, clusters = NULL, adjust = NULL,
                               weights = NULL, scale = NULL, conf.level = 0.95,
                               control = prw_control(), na.action = NULL, na.rm = FALSE,
                               composition = FALSE, assay = NULL, k = 2) {
  call <- as_call_of("prw_screen", sys.call())
  check_dots_empty(..., call = call)
  options <- check_screen(scale, conf.level, control, composition, if (!missing(k)) k, call)
  extras <- list(
    subset = substitute(subset), weights = substitute(weights), strata = substitute(strata),
    clusters = substitute(clusters), by = substitute(by)
  )
  study <- read_formula(
    formula, data, extras, na.action, na.rm, call, mixed = TRUE, adjust = adjust, assay = assay,
    counts = options$composition, most_groups = Inf
  )
  check_group_count(names(study$offered), study$grouping, call)
  data_name <- formula_name(formula, study, groups = NULL)
  screen <- read_screen(study, reference, options, call)
  study <- NULL
  run_screen(screen, options, data_name, call)
}

#' @rdname prw_screen
#' @export
prw_screen.default <- function(x, reference = NULL, by = NULL, ..., strata = NULL, clusters = NULL,
                               adjust = NULL, weights = NULL, scale = NULL, conf.level = 0.95,
                               control = prw_control(), na.rm = FALSE, composition = FALSE, k = 2) {
  call <- as_call_of("prw_screen", sys.call())
  check_dots_empty(..., call = call)
  options <- check_screen(scale, conf.level, control, composition, if (!missing(k)) k, call)
  if (!is.list(x) || is.data.frame(x)) {
    abort(
      "Give a formula and its data, as in `prw_screen(. ~ group, data)`, or a list of samples.",
      "prw_error_argument", call
    )
  }
  samples <- name_samples(x, weights, call)
  check_all_weighted(samples$weights, call)
  check_group_count(names(samples$samples), "x", call)
  written <- list(strata = substitute(strata), clusters = substitute(clusters), by = substitute(by))
  design <- list(strata = strata, clusters = clusters, by = by, adjust = adjust, written = written)
  study <- read_samples(samples, design, na.rm, call, mixed = TRUE)
  screen <- read_screen(study, reference, options, call)
  study <- NULL
  run_screen(screen, options, count_of(length(samples$samples), "sample"), call)
}

check_screen <- function(scale, conf.level, control, composition, k, call) {
  options <- check_comparison(most_listed, Inf, scale, conf.level, TRUE, control, call)
  c(options, list(composition = check_flag(composition, "composition", call), k = k))
}
