#' Two-sample test by the projection robust Wasserstein distance
#'
#' Tests whether two samples come from one distribution. It is strongest where they differ in a few
#' directions among many, whether in mean, spread or correlation, and its fit shows those
#' directions. The level is exact at any sample size, provided that under the null hypothesis the
#' rows are exchangeable (within `strata`, if given).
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
#' @section Weights and scaling:
#' A weight is part of its observation, and moves with its row when the labels are shuffled. So both
#' samples need weights, on one scale and from one process, such as the sampling weights of one
#' survey. There is a warning of class `prw_warning_weights` if they plainly differ between the
#' samples. Rows of weight zero are left out. Weights do not count independent repeats: write those
#' out as rows, as in `x[rep(seq_len(nrow(x)), counts), ]`.
#'
#' The test depends on the units of the columns. `scale = TRUE` divides each by its standard
#' deviation over both samples together, which no labelling changes.
#'
#' @inheritParams prw_distance
#' @param method `"permutation"`, or `"split"` for large samples.
#' @param permutations The number of shuffled labellings.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param strata Blocks within which the labels are shuffled: a label for each row of `x` and then
#'   of `y`, or a list of those two vectors. With a formula, a variable of `data`. For paired rows,
#'   make each pair a block.
#' @param stop_after The number of exceedances at which to stop early. `Inf` never does, and 20 is
#'   enough to tell that a result is not significant.
#' @param train_fraction For `"split"`, the share of each sample on which the projection is found.
#'   Each block is divided likewise, or kept whole if it has under two rows of either sample.
#' @param weights_x,weights_y,weights Non-negative weights of the rows; see below. With a formula,
#'   `weights` is a variable of `data`.
#' @param control Settings from [prw_control()], for the fit. Its `starts` default to 8. The
#'   permutations use only `threads` and `memory`.
#' @param formula `cbind(a, b, c) ~ group`, a matrix or one variable against the group, or
#'   `. ~ group` for all the columns of `data` that `group`, `strata` and `weights` do not use.
#'   The chosen rows must fall into two groups, of which the first level is `x`.
#' @param data A data frame, list or matrix that holds the variables. Any others are taken from the
#'   environment of `formula`.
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
#' \item{`method`, `alternative`, `data.name`, `format_version`}{Descriptions for printing, and the
#'   version of this layout.}
#' }
#'
#' @references Besag, J. and Clifford, P. (1991). Sequential Monte Carlo p-values. *Biometrika*, 78,
#'   301-304.
#' @seealso [plot.prw_test()], and `vignette("two-sample-testing", package = "prw")`.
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
                             control = prw_control(), na.rm = FALSE) {
  call <- as_test_call(sys.call())
  check_dots_empty(..., call = call)
  design <- check_design(method, permutations, stop_after, train_fraction, scale, control, call)
  if (missing(y)) {
    abort("`y` is missing. Give two samples, or a formula.", "prw_error_argument", call)
  }
  if (is.null(weights_x) != is.null(weights_y)) {
    abort(c(
      "Give both `weights_x` and `weights_y`, or neither:",
      "weights move with their rows, so the samples must be weighted alike."
    ), "prw_error_weights", call)
  }
  data <- prepare_samples(x, y, weights_x, weights_y, FALSE, na.rm, call)
  k <- check_k(if (missing(k)) min(k, ncol(data$x)) else k, ncol(data$x), call)
  groups <- c(argument_label(substitute(x), "x"), argument_label(substitute(y), "y"))
  strata <- pair_strata(strata, data, call)
  run_test(data, strata, k, design, groups, paste(groups, collapse = " and "), call)
}

#' @rdname prw_test
#' @export
prw_test.formula <- function(formula, data = NULL, subset = NULL, na.action = NULL, ..., k = 2,
                             method = c("permutation", "split"), permutations = 999, strata = NULL,
                             stop_after = Inf, train_fraction = 0.5, weights = NULL, scale = FALSE,
                             control = prw_control(), na.rm = FALSE) {
  call <- as_test_call(sys.call())
  check_dots_empty(..., call = call)
  design <- check_design(method, permutations, stop_after, train_fraction, scale, control, call)
  extras <- list(
    subset = substitute(subset), weights = substitute(weights), strata = substitute(strata)
  )
  read <- read_formula(formula, data, extras, na.action, na.rm, call)
  d <- ncol(read$data$x)
  k <- check_k(if (missing(k)) min(k, d) else k, d, call)
  left <- if (identical(formula[[2]], quote(.))) count_of(d, "variable") else deparse1(formula[[2]])
  name <- sprintf("%s by %s (%s)", left, deparse1(formula[[3]]), enumerate(read$groups))
  run_test(read$data, read$strata, k, design, read$groups, name, call)
}

test_format_version <- 1L

# Names the generic, and strips a formula from do.call() of its environment, which would be saved.
as_test_call <- function(call) {
  parts <- lapply(as.list(call)[-1], function(part) {
    if (inherits(part, "formula")) `attributes<-`(part, NULL) else part
  })
  as.call(c(quote(prw_test), parts))
}

# Under do.call() the expression is the sample itself.
argument_label <- function(expression, fallback) {
  if (is.language(expression)) deparse1(expression) else fallback
}

check_design <- function(method, permutations, stop_after, train_fraction, scale, control, call) {
  never_stops <- identical(stop_after, Inf)
  list(
    method = check_choice(method, c("permutation", "split"), "method", call),
    permutations = check_count(permutations, "permutations", call, max = 1e8),
    stop_after = if (never_stops) Inf else check_count(stop_after, "stop_after", call),
    train_fraction = check_number(train_fraction, "train_fraction", call, 0, 1, c("min", "max")),
    scale = check_flag(scale, "scale", call), control = check_control(control, call)
  )
}

# `data` is from prepare_samples(), unscaled. `strata` is NULL, or a factor over its kept rows.
run_test <- function(data, strata, k, design, groups, data_name, call) {
  # Under the null hypothesis a full search chases noise, and would outlast the permutations.
  design$control$starts <- design$control$starts %||% 8L
  pool <- pool_samples(data, strata, design$scale, call)
  sizes <- c(x = sum(pool$in_x), y = sum(!pool$in_x))
  if (design$method == "split") {
    training <- draw_training_rows(pool, design$train_fraction, call)
    fit <- fit_pool(pool_rows(pool, training), data, k, design$control, call)
    problem <- held_out_problem(pool_rows(pool, !training), fit$projection)
  } else {
    advise_on_size(length(pool$in_x), design$permutations, call)
    fit <- fit_pool(pool, data, k, design$control, call)
    problem <- within_span(labelling_problem(pool), design$control, call)
  }
  result <- permutation_test(problem, k, design, call)
  kind <- if (design$method == "split") "split-sample" else "permutation"
  structure(
    list(
      statistic = c(PRW = result$observed),
      parameter = c(k = k, permutations = length(result$null)), p.value = result$p_value,
      method = paste(c(
        "Projection robust Wasserstein", kind, "test", if (!is.null(strata)) "within strata"
      ), collapse = " "),
      alternative = "the distributions differ", data.name = data_name,
      null_distribution = result$null, exceedances = result$exceedances,
      stopped_early = length(result$null) < design$permutations, fit = fit, groups = groups,
      sizes = sizes, format_version = test_format_version
    ),
    class = c("prw_test", "htest")
  )
}

# A message, because a warning would not be shown until the wait was over.
advise_on_size <- function(rows, permutations, call) {
  if (rows > 2000 && as.double(rows) * permutations > 4e6) {
    message(new_condition(c(
      sprintf("Solving %s of %s", count_of(permutations, "permutation"), count_of(rows, "row")),
      "can take minutes to hours. `method = \"split\"` is much faster at this size.\n"
    ), c("prw_message_large", "message"), call, list()))
  }
}
