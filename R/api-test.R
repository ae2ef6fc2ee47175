#' Two-sample test by the projection robust Wasserstein distance
#'
#' Tests whether two samples come from one distribution, by their PRW distance alone. **For most
#' data [prw_compare()] is the better test**, and it also takes three or more groups. Use this one
#' when the columns share a unit and the question is how far mass has moved in that unit, or when
#' you want one statistic with a `k` of your own choice.
#'
#' The level is exact at any sample size, provided that under the null hypothesis the rows, or the
#' `clusters`, are exchangeable (within `strata`, if given). [prw_designs] has more on those,
#' on weights and on time series.
#'
#' @section Methods:
#' `"permutation"` looks for the best projection afresh for every labelling of the rows. The
#' observed labelling and the shuffled ones all get the same quick search, which is what makes the
#' level exact. So the statistic is a lower bound on the distance, and is usually below
#' `fit$distance`, which comes from several starts. Beyond a few thousand rows the method is slow,
#' and says so in a message of class `prw_message_large` before it starts.
#'
#' `"split"` finds the projection once, on a random part of the rows, and shuffles only the rest.
#' The statistic is the Wasserstein distance between the projected held-out rows. If they have over
#' 400 distinct values, they are first gathered into 200 cells without regard to their labels, which
#' keeps the level exact. The method handles 100,000 rows, but has less power on small samples.
#'
#' The p-value is `(1 + exceedances) / (1 + permutations)`, where an exceedance is a shuffled
#' labelling whose statistic is at least the observed one. If `stop_after` exceedances come first,
#' the test stops there, and the p-value is `stop_after` over the number of permutations so far
#' (Besag and Clifford, 1991). That leaves any p-value up to `stop_after / (1 + permutations)` as it
#' was, and gives larger ones with a relative error of about `1 / sqrt(stop_after)`.
#'
#' [set.seed()] fixes the result, at any number of threads and under any future plan: see
#' [prw_parallel].
#'
#' @section Scaling:
#' The test depends on the units of the columns. `scale = TRUE` divides each by its standard
#' deviation over both samples together, which no labelling changes. The standard deviation within
#' the samples does depend on the labels, so `scale = "within"` applies to `fit`, and the statistic
#' is that of `scale = TRUE`.
#'
#' @inheritParams prw_distance
#' @param method `"permutation"`, or `"split"` for large samples.
#' @param permutations The number of shuffled labellings.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param strata Blocks within which the labels are shuffled: a label for each row of `x` and then
#'   of `y`, or a list of those two vectors. With a formula, a variable of `data`. For paired rows,
#'   make each pair a block. The blocks' effects on the means are removed before anything is
#'   measured.
#' @param clusters Sets of rows that lie in one group and are not independent, such as the cells of
#'   a donor, given like `strata`. Whole clusters are shuffled. If they have no more labellings than
#'   `permutations`, all are tried, and a warning says when they are too few to reach 0.05. A single
#'   number is the length of runs of neighbouring rows.
#' @param stop_after The number of exceedances at which to stop early. `Inf` never does, and 20 is
#'   enough to tell that a result is not significant.
#' @param train_fraction For `"split"`, the share of each sample on which the projection is found.
#'   Each block is divided likewise, or kept whole if it has under two rows of either sample.
#' @param weights_x,weights_y,weights Non-negative weights of the rows; see [prw_designs]. With a
#'   formula, `weights` is a variable of `data`.
#' @param control Settings from [prw_control()], for the fit. Its `starts` default to 8. The
#'   permutations use only `threads` and `memory`.
#' @param formula The variables against the group: `a + b ~ group`, `cbind(a, b) ~ group`, a matrix,
#'   `. ~ group` for all the columns of `data` that the design does not use, or `. - id ~ group`.
#'   `I(a + b)` is a sum. The chosen rows must fall into two groups, of which the first level is
#'   `x`.
#' @param data A data frame, list or matrix that holds the variables. Any others are taken from the
#'   environment of `formula`. It can also be a container of assays: see [prw_input].
#' @param assay The name of the assay or the reduction to take from a container.
#' @param subset The rows to use, as a condition on the variables or as row numbers.
#' @param na.action A function such as [stats::na.omit()]. By default missing values are an error.
#'
#' @return A list of classes `prw_test` and `htest`, which holds only plain R data.
#' \describe{
#' \item{`statistic`, `p.value`}{The observed statistic, in the units of a distance, and its
#'   p-value.}
#' \item{`parameter`}{`k`, and the number of `permutations` that were used.}
#' \item{`null_distribution`}{The statistics of those permutations.}
#' \item{`exceedances`, `stopped_early`}{How many of them reach the observed one, and whether that
#'   ended the test.}
#' \item{`fit`}{A result of [prw_distance()], for [summary.prw()], [plot.prw()] and
#'   [predict.prw()]. For `"split"` it is that of the training rows, and the others have weight 0.
#'   With a formula, its row numbers are those of `data`.}
#' \item{`groups`, `sizes`}{The names of the two samples, and their numbers of rows in the test.}
#' \item{`design`}{The numbers of `strata` and `clusters`, whether the labellings were `enumerated`,
#'   the least possible p-value, `least_p`, and what else the print says of the design. That
#'   includes a `run_length` for `clusters` if the rows seem to be in time order.}
#' \item{`method`, `alternative`, `data.name`, `format_version`}{Descriptions for printing, and the
#'   version of this layout.}
#' }
#'
#' @references Besag, J. and Clifford, P. (1991). Sequential Monte Carlo p-values. *Biometrika*, 78,
#'   301-304.
#' @seealso [prw_compare()], [plot.prw_test()], and `vignette("two-sample-testing", package =
#'   "prw")`.
#' @examples
#' # One of 20 variables has twice the spread.
#' set.seed(1)
#' x <- matrix(rnorm(80 * 20), 80)
#' y <- matrix(rnorm(80 * 20), 80)
#' y[, 7] <- 2 * y[, 7]
#' test <- prw_test(x, y, permutations = 199)
#' test
#' plot(test)
#'
#' prw_test(. ~ Species, iris, subset = Species != "setosa", method = "split")
#'
#' # Paired rows, and a stop once the result is plainly not significant.
#' prw_test(extra ~ group, sleep, strata = ID)
#' prw_test(x[1:40, ], x[41:80, ], stop_after = 20)
#' @export
prw_test <- function(x, ...) {
  UseMethod("prw_test")
}

#' @rdname prw_test
#' @export
prw_test.default <- function(x, y, k = 2, method = c("permutation", "split"), permutations = 999,
                             ..., strata = NULL, stop_after = Inf, train_fraction = 0.5,
                             weights_x = NULL, weights_y = NULL, scale = FALSE,
                             control = prw_control(), na.rm = FALSE, clusters = NULL) {
  call <- as_call_of("prw_test", sys.call())
  check_dots_empty(..., call = call)
  options <- check_test(method, permutations, stop_after, train_fraction, scale, control, call)
  if (missing(y)) {
    abort(c(
      "`y` is missing. Give two samples, or a formula.",
      if (is.list(x) && !is.data.frame(x)) "For a list of samples, use `prw_compare()`."
    ), "prw_error_argument", call)
  }
  samples <- name_pair(x, y, weights_x, weights_y, call)
  study <- read_samples(samples, list(strata = strata, clusters = clusters), na.rm, call)
  groups <- c(argument_label(substitute(x), "x"), argument_label(substitute(y), "y"))
  run_test(study, k, missing(k), options, groups, paste(groups, collapse = " and "), call)
}

#' @rdname prw_test
#' @export
prw_test.formula <- function(formula, data = NULL, subset = NULL, na.action = NULL, ..., k = 2,
                             method = c("permutation", "split"), permutations = 999, strata = NULL,
                             stop_after = Inf, train_fraction = 0.5, weights = NULL, scale = FALSE,
                             control = prw_control(), na.rm = FALSE, clusters = NULL,
                             assay = NULL) {
  call <- as_call_of("prw_test", sys.call())
  check_dots_empty(..., call = call)
  options <- check_test(method, permutations, stop_after, train_fraction, scale, control, call)
  extras <- list(
    subset = substitute(subset), weights = substitute(weights), strata = substitute(strata),
    clusters = substitute(clusters)
  )
  study <- read_formula(formula, data, extras, na.action, na.rm, call, assay = assay)
  check_two_groups(
    study, "`prw_compare()` to test them all, or `prw_pairwise()` for distances", call
  )
  groups <- names(study$data$samples)
  run_test(study, k, missing(k), options, groups, formula_name(formula, study), call)
}

test_format_version <- 1L

check_test <- function(method, permutations, stop_after, train_fraction, scale, control, call) {
  c(check_options(permutations, stop_after, control, call), list(
    method = check_choice(method, c("permutation", "split"), "method", call),
    train_fraction = check_number(train_fraction, "train_fraction", call, 0, 1, c("min", "max")),
    scale = check_scale(scale, call)
  ))
}

run_test <- function(study, k, default_k, options, groups, data_name, call) {
  values <- stacked_values(study)
  whole <- read_design(study, values, call)
  values <- take_rows(values, which(whole$matched))
  kept <- rows_for_distance(values, whole, call)
  design <- kept$design
  k <- check_k(if (default_k) min(k, ncol(values)) else k, ncol(values), call)
  most <- if (is.null(design$clusters)) 0 else options$permutations
  tested <- blind_residuals(take_rows(values, kept$rows), design)
  if (is.numeric(options$scale)) {
    options$scale <- given_divisors(options$scale, study$data$variables, ncol(values), call)
  }
  divisors <- column_divisors(
    tested, design, if (is.character(options$scale)) TRUE else options$scale
  )
  tested <- scale_sample(tested, divisors, "x", call)
  fit_rows <- function(values, design) fit_test(values, design, divisors, study, k, options, call)
  if (options$method == "split") {
    training <- draw_training_rows(design, options$train_fraction, call)
    fit <- fit_rows(values[kept$rows[training], , drop = FALSE], design_rows(design, training))
    axes <- fit$projection * ((divisors %||% 1) / (fit$scale %||% 1))
    problem <- held_out_problem(
      tested[!training, , drop = FALSE], design_rows(design, !training), axes, most
    )
  } else {
    advise_on_size(nrow(tested), options$permutations, call)
    fit <- fit_rows(values, whole)
    problem <- within_span(labelling_problem(tested, design, most), options$control, call)
  }
  if (!is.null(design$clusters)) warn_if_few_clusters(problem$shuffling, call)
  result <- test_labellings(problem, k, options, call)
  # Weights that move with their rows leave this test exact.
  described <- describe_design(
    values, whole, problem$shuffling, nrow(tested), study$names, weighted = kept$drawn
  )
  kind <- if (options$method == "split") "split-sample" else "permutation"
  structure(
    list(
      statistic = c(PRW = result$observed),
      parameter = c(k = k, permutations = length(result$null)), p.value = result$p_value,
      method = paste(
        c("Projection robust Wasserstein", kind, "test", design_phrase(described)), collapse = " "
      ),
      alternative = "the distributions differ", data.name = data_name,
      null_distribution = result$null, exceedances = result$exceedances,
      stopped_early = result$stopped_early, fit = fit, groups = groups,
      sizes = c(x = sum(design$group == 1), y = sum(design$group == 2)),
      format_version = test_format_version, design = described
    ),
    class = c("prw_test", "htest")
  )
}

# `divisors` are those of the statistic, over all rows.
fit_test <- function(values, design, divisors, study, k, options, call) {
  values <- adjusted_values(values, design)
  if (!isTRUE(options$scale)) divisors <- column_divisors(values, design, options$scale)
  values <- scale_sample(values, divisors, "x", call)
  fit <- fit_design_groups(values, design, divisors, study$data, k, options$control, call)
  fit$altered <- if (has_terms(design)) "design"
  fit
}

# A message, because a warning would not be shown until the wait was over.
advise_on_size <- function(rows, permutations, call) {
  if (rows > 2000 && as.double(rows) * permutations > 4e6) {
    message(new_condition(c(
      sprintf("Solving %s of %s", count_of(permutations, "permutation"), count_of(rows, "row")),
      "can take minutes to hours. `method = \"split\"` and `prw_compare()` are much faster at",
      "this size.\n"
    ), c("prw_message_large", "message"), call, list()))
  }
}
