#' Compare two or more groups of multivariate data
#'
#' Tests whether all groups come from one distribution, and says which variables differ, in what
#' way, in which rows, and by how much. It needs no choices and no preparation: mixed units, heavy
#' tails, counts, factors, dates, missing values and thousands of columns can go in as they are. See
#' [prw_input] for how each is read, and [prw_designs] for blocks, clusters, covariates, weights and
#' time series.
#'
#' @section The test:
#' No single statistic finds every kind of difference, so the test combines up to 27 partial tests,
#' which are grouped into views. Some look along single variables, and some at how the variables go
#' together. One is the PRW distance for `k = 1`. Others are local: they look at one neighbourhood,
#' cluster, stratum or level at a time. Most are linear permutation statistics (Strasser and Weber
#' 1999). `vignette("two-sample-testing", package = "prw")` defines each one.
#'
#' Their p-values are combined by a weighted mean that is close to the harmonic one (Wilson 2019),
#' and the p-value of the whole is the share of shuffled labellings whose combination is as extreme
#' (Pesarin and Salmaso 2010). Another 200 shuffles, which `permutations` does not count, give the
#' partial p-values. If there are no more labellings than `permutations`, all of them are tried.
#'
#' The level is exact at any sample size if the rows (or `clusters`) are exchangeable within
#' `strata` when the groups do not differ, and the labels played no part in preparing the data. It
#' is approximate with numeric covariates, weights, runs of rows or `composition`, and where
#' clusters were evened, a column of subjects was left out, or a column was rounded to single
#' precision. The print then says so, and `design$exact` is `FALSE`.
#'
#' Large samples need no other call. To save time on over 640 rows, the PRW view keeps the outermost
#' rows and replaces the others by the means of small cells. [set.seed()] fixes the result: see
#' [prw_parallel].
#'
#' @section Which variables:
#' `p.adjusted` comes from Westfall and Young's step-down permutation method. If you name the
#' variables with `p.adjusted <= 0.05`, the chance of naming any unchanged one is at most about 5%.
#' If you name those with `q.value <= 0.05`, about 5% of the list is expected to be unchanged.
#'
#' The test only decides whether a variable differs. It is then described from its own observed
#' values, within the design. `change` names the clearest difference: in location, spread or shape,
#' or in how often the variable is missing. A group that is higher at nearly every quantile is
#' called higher, whatever else has changed. A factor is described by the `level` with the most
#' evidence. The `group` that is described is the second of two, or else the one that stands out
#' most from all the others together. A variable with a `q.value` above 0.2 is described only by its
#' mean.
#'
#' `difference` is that group's mean, or share of the level, less that of the other rows. Its
#' interval is that of `t.test()` for plain groups and for pairs, and that of `lm()` with blocks or
#' covariates. Where unequal variances or skewed values would make those too short, it is wider.
#' Shares get an interval close to that of `prop.test()`, and clusters and weights get a sandwich
#' variance. The interval allows for having picked the group and the level, but not for looking at
#' many variables. It is `NA` for a constant.
#'
#' `effect` puts every kind of change on one scale, on which 0.1 is negligible, 0.2 small and 0.8
#' large:
#'
#' | change | `effect` |
#' |---|---|
#' | location, or missing | the difference over the standard deviation within groups |
#' | a factor of several levels | the larger of that for all levels and for the named one |
#' | spread | the difference in standard deviations, over their root mean square |
#' | shape | the Wasserstein distance along the variable, over its standard deviation |
#' | dependence | the change in a rank correlation |
#'
#' The standard deviations are those that are left once blocks and covariates are removed.
#'
#' `size` is that Wasserstein distance for every number, once the outer 4% of values are drawn in.
#' For a factor it is the share of rows that would have to change their level. It overstates changes
#' in flags and rare counts, so prefer `effect`.
#'
#' A variable can keep its own distribution and lose its relation to the others, as after a bad
#' join. Its `change` is then "dependence", with the variable that it is most at odds with. Both are
#' named if the data cannot tell which one changed. Relations are examined for up to 1000 columns,
#' and at most six are named.
#'
#' @section In which rows:
#' The local views look at windows, which are sets of rows that are alike: the clusters of k-means,
#' the strata, and the levels of factors. In each they ask whether one group is too common, and
#' whether its rows have moved. A scan also finds connected sets of neighbouring rows in which one
#' group is too common, whatever their shape (Maris and Oostenveld 2007). The scan needs 100 rows in
#' all, and no numeric covariates or weights. If the groups do not differ, the chance of any region
#' is at most about 5%.
#'
#' `regions` are chosen among the significant windows by forward selection, in a logistic model of
#' the group. The windows take turns by the deviance that each explains. One becomes a region if,
#' beside the regions before it, it keeps two thirds of that, and enough to have been significant.
#' `throughout` is `TRUE` if a region would hold three quarters of the rows, or if the variables'
#' locations and spreads explain nine tenths as much as the regions, or add to them. The selection
#' then starts again from a model that has those terms, so the tails of a shift are not listed.
#'
#' Equal rows are always in the same region. A region's edge is drawn to fit the data, so its
#' `ratio` is too high, above all for a small region, and it can miss rows or hold too many. The
#' `description` is the rule on at most three variables that comes closest to the region. A local
#' change in nothing but correlations counts for `p.value`, and seldom gives a region.
#' [augment()][augment.prw_comparison] gives the rows, and `plot(x, "regions")` shows them.
#'
#' @section By how much:
#' `estimate` and `conf.int` are for the PRW distance between the two populations, in `k`
#' dimensions: see [prw_estimate]. The effects of blocks and covariates are removed first, and
#' clusters and pairs are kept whole. The estimate and `fit` use about 10,000 rows of a larger
#' group, drawn at random.
#'
#' @param x,y Two samples with observations in rows, or for `x` a list of two or more. See
#'   [prw_input] for the accepted forms, to which this function adds factors, text and dates.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param permutations The number of shuffled labellings.
#' @param strata,clusters A label for each row of the samples in turn, or a list with a vector for
#'   each sample. With a formula, a variable of `data`. `clusters` can also be a number of
#'   neighbouring rows. See [prw_designs].
#' @param adjust A formula of covariates, such as `~ age + batch`. They are columns of the data,
#'   which are then not compared, or variables with a value for each row.
#' @param weights_x,weights_y,weights Non-negative weights of the rows. For a list of samples,
#'   `weights` is a list too, and with a formula it is a variable of `data`.
#' @param scale The units of `estimate` and `fit`. `FALSE` keeps those of the data, `"within"`
#'   divides each column by its standard deviation within groups, and `TRUE` by that over all rows.
#'   A vector gives a divisor for each numeric variable by name, or for all variables by position.
#'   `NULL` means `"within"` if one column's spread is over ten times the median one, or if numbers
#'   are mixed with categories or dates. It means `FALSE` otherwise, and for tables of abundances:
#'   shares that add up to one total, or 100 or more columns that are mostly zero. The test hardly
#'   depends on it.
#' @param k The dimension of the projection, for the estimates and `fit`. The test does not use it.
#'   The default is 1 for data with one column.
#' @param conf.level The confidence level of the intervals.
#' @param pairs Whether to compare each pair of three or more groups, which takes most of the time.
#'   Each pair gets the shuffles that it needs, as in [prw_screen()], whatever `stop_after` is.
#' @param control Settings from [prw_control()], for `fit`. By default that has 8 starts, or
#'   over 1000 rows one start and a `tolerance` of 1e-3, or of 0.01 if the groups do not differ. All
#'   else uses only `threads`, `memory` and `seed`.
#' @param na.rm Whether to drop the rows that have a missing value. By default they are used. Rows
#'   with no group, stratum, cluster or covariate are always dropped. The print counts all dropped
#'   rows, and a warning says when a group loses over a fifth.
#' @param na.action A function such as [stats::na.omit()], or [stats::na.fail()] to refuse missing
#'   values.
#' @param composition Whether to compare the rows' shares, for counts whose totals are an accident
#'   of sampling, such as sequencing depth. For the test, reads are left out at random until the
#'   groups are equally deep. All else is reported from the shares of the full counts.
#' @param formula The variables against the group: `. ~ group` for all the columns of `data` that
#'   the design does not use, `. - id ~ group`, `a + b ~ group`, `cbind(a, b) ~ group`, or a matrix.
#' @inheritParams prw_test
#'
#' @return A list of classes `prw_comparison` and `htest`, which holds only plain R data.
#' \describe{
#' \item{`p.value`, `statistic`}{The p-value for "all groups have one distribution", and the
#'   combined evidence, which has no meaning of its own.}
#' \item{`views`}{A data frame of each `view` and its `p.adjusted` for looking at all of them,
#'   strongest first.}
#' \item{`variables`}{A data frame of `variable`, `change`, `size`, `p.adjusted`, `q.value`,
#'   `group`, `level`, `effect`, `difference`, `conf.low`, `conf.high`, and the `unit` of a date or
#'   time. The strongest is first.}
#' \item{`by_group`}{A data frame of each `variable` in each `group`, as recorded. `n` values are
#'   observed and `missing` are not. A number has its `mean`, `sd`, `q1`, `median` and `q3`, and
#'   each `level` of a category has its `share`. With blocks or covariates, `adjusted` is the mean
#'   or share once their effects are removed. If there are dates, `times` has their quartiles as
#'   text.}
#' \item{`regions`}{A data frame with a row for each part of the data where the groups differ, or
#'   none. It has the number of the `region`, its `rows`, the `group` in excess, the `ratio` of that
#'   group's density there to the others', a `description`, and `p.adjusted`. `agreement` says how
#'   well the description fits, from 0 to 1: it is twice the rows that the two share over the sum of
#'   their rows. If the region's rows have `moved`, that says in which variables, and is otherwise
#'   `NA`.}
#' \item{`throughout`}{Whether the difference was found to run through the whole sample.}
#' \item{`rows`}{What [augment()][augment.prw_comparison] returns.}
#' \item{`estimate`, `conf.int`, `projections`}{For two groups: the estimated distance, its
#'   interval, and the projections that five halves of the rows found, which apply to the columns
#'   divided by `scale`. The estimate is `NA` if the design leaves no noise to measure.}
#' \item{`pairs`}{For three or more groups, a data frame of `group1`, `group2`, `estimate`,
#'   `conf.low`, `conf.high`, `p.value`, `p.adjusted` and `note`. Each pair is tested on its own
#'   rows. `p.adjusted` allows for testing all pairs, by Holm's method; the intervals do not.
#'   Where a pair could not have been found to differ, as it has too few rows or
#'   no shared stratum, `note` says so, and its p-values are no evidence that it does not.}
#' \item{`fit`}{For two groups, a result of [prw_distance()] that shows the difference. With
#'   `scale = NULL` it is on whitened columns if their relations differ most, has far values drawn
#'   in if a few rows would decide it, and is on the leading variables alone if noise in the others
#'   would. Its print says so, and [predict.prw()] does the same.}
#' \item{`groups`, `sizes`, `dropped`}{The groups' names, and their rows used and left out. The last
#'   ends with any rows that had no group, or too small a group.}
#' \item{`negligible`}{Whether the groups differ, but by no effect of 0.1 and by a distance under a
#'   fifth of their spread. A local difference is never called so.}
#' \item{`scale`, `units`}{The divisors of the columns or `NULL`, and `"data"`, `"within"`,
#'   `"total"` or `"given"`.}
#' \item{`parameter`, `null_distribution`, `exceedances`, `stopped_early`, `design`}{As for
#'   [prw_test()].}
#' \item{`method`, `alternative`, `data.name`, `notes`, `costly`, `effects`, `errors`, `display`,
#'   `k`, `format_version`}{What the methods need, and the version of this layout.}
#' }
#'
#' @references
#' Maris, E. and Oostenveld, R. (2007). Nonparametric statistical testing of EEG- and MEG-data.
#' *Journal of Neuroscience Methods*, 164, 177-190.
#'
#' Pesarin, F. and Salmaso, L. (2010). *Permutation Tests for Complex Data*. Wiley.
#'
#' Strasser, H. and Weber, C. (1999). On the asymptotic theory of permutation statistics.
#' *Mathematical Methods of Statistics*, 8, 220-250.
#'
#' Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
#'
#' Wilson, D. J. (2019). The harmonic mean p-value for combining dependent tests. *Proceedings of
#' the National Academy of Sciences*, 116, 1195-1200.
#'
#' @seealso [summary.prw_comparison()] and [plot.prw_comparison()]. [prw_screen()] compares many
#'   groups with one reference, and [prw_test()] tests the PRW distance alone.
#' @examples
#' set.seed(1)
#' flowers <- prw_compare(. ~ Species, iris, permutations = 199)
#' flowers
#' plot(flowers)
#'
#' # Do manual and automatic cars differ, given their weight?
#' prw_compare(mpg + hp + qsec ~ am, mtcars, adjust = ~ wt, permutations = 199)
#'
#' # Twelve plants, each measured at seven concentrations.
#' prw_compare(uptake ~ Type, CO2, clusters = Plant, strata = Treatment)
#' @export
prw_compare <- function(x, ...) {
  UseMethod("prw_compare")
}

#' @rdname prw_compare
#' @export
prw_compare.default <- function(x, y, ..., permutations = 999, strata = NULL, clusters = NULL,
                                adjust = NULL, stop_after = Inf, weights_x = NULL, weights_y = NULL,
                                weights = NULL, scale = NULL, conf.level = 0.95, pairs = TRUE,
                                control = prw_control(), na.rm = FALSE, composition = FALSE,
                                k = 2) {
  call <- as_call_of("prw_compare", sys.call())
  check_dots_empty(..., call = call)
  options <- check_comparison(permutations, stop_after, scale, conf.level, pairs, control, call)
  options$composition <- check_flag(composition, "composition", call)
  options$k <- if (!missing(k)) k
  refuse_container(x, "x", call)
  listed <- is.list(x) && !is.data.frame(x)
  if (listed == !missing(y)) {
    abort(
      "Give two samples as `x` and `y`, a list of samples as `x` alone, or a formula and its data.",
      "prw_error_argument", call
    )
  }
  if (!is.null(if (listed) c(weights_x, weights_y) else weights)) {
    abort(
      "Two samples take `weights_x` and `weights_y`, and a list of samples takes `weights`.",
      "prw_error_weights", call
    )
  }
  if (listed) {
    samples <- name_samples(x, weights, call, group_limits[["comparison"]])
    check_all_weighted(samples$weights, call)
  } else {
    samples <- name_pair(x, y, weights_x, weights_y, call)
    names(samples$samples) <- sample_names(substitute(x), substitute(y))
  }
  check_group_count(names(samples$samples), "x", call)
  written <- list(strata = substitute(strata), clusters = substitute(clusters))
  design <- list(strata = strata, clusters = clusters, adjust = adjust, written = written)
  study <- read_samples(samples, design, na.rm, call, mixed = TRUE)
  run_comparison(study, options, enumerate(names(samples$samples)), call)
}

#' @rdname prw_compare
#' @export
prw_compare.formula <- function(formula, data = NULL, subset = NULL, na.action = NULL, ...,
                                permutations = 999, strata = NULL, clusters = NULL, adjust = NULL,
                                stop_after = Inf, weights = NULL, scale = NULL, conf.level = 0.95,
                                pairs = TRUE, control = prw_control(), na.rm = FALSE,
                                composition = FALSE, assay = NULL, k = 2) {
  call <- as_call_of("prw_compare", sys.call())
  check_dots_empty(..., call = call)
  options <- check_comparison(permutations, stop_after, scale, conf.level, pairs, control, call)
  options$composition <- check_flag(composition, "composition", call)
  options$k <- if (!missing(k)) k
  extras <- list(
    subset = substitute(subset), weights = substitute(weights), strata = substitute(strata),
    clusters = substitute(clusters)
  )
  study <- read_formula(
    formula, data, extras, na.action, na.rm, call, mixed = TRUE, adjust = adjust, assay = assay,
    counts = options$composition, most_groups = group_limits[["comparison"]]
  )
  check_group_count(names(study$offered), study$grouping, call)
  run_comparison(study, options, formula_name(formula, study), call)
}
