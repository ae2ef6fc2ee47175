#' The projection robust Wasserstein distance
#'
#' Finds the `k`-dimensional projection in which two samples differ most, and the 2-Wasserstein
#' distance between them there. No tuning is needed, and the answer can be checked: it comes with
#' a transport plan, dual potentials that prove the plan optimal, and an upper bound.
#'
#' For a matrix \eqn{U} with `k` orthonormal columns, let \eqn{p(U)} be the optimal transport cost
#' between \eqn{xU} and \eqn{yU} under squared Euclidean distance. The squared distance is the
#' maximum of \eqn{p(U)}. That problem is not concave, so the solver searches over starts and
#' returns the best local maximum. The true value lies between `cost` and `cost_upper`.
#'
#' Above about 115,000 rows a side for `k = 3`, and 70,000 for a larger `k`, an exact plan would
#' take far longer than the rest. The plan is then proven to be within 0.05% of the best one, and
#' the result says so. `prw_control(plan_tolerance = 0)` asks for the exact plan, which data with
#' very far rows always get.
#'
#' The distance depends on the units of the columns, and is above zero between two samples from
#' one distribution. For a number to report, use `debias = TRUE`, which estimates the distance
#' between the populations: see [prw_estimate]. Where the distance is little more than noise, or
#' columns have few values, the cost has many peaks and the search can end below the highest.
#'
#' A call gives the same result on every run and at any number of threads, and does not use R's
#' random numbers. Memory grows with the sum of the sample sizes, and not with their product.
#'
#' @param x,y The samples, with observations in rows. See [prw_input] for the accepted forms.
#'   Or a formula such as `. ~ group` and its data, whose rows must fall into two groups.
#' @param k The dimension of the projection, from 1 to the number of columns. The default is 1 for
#'   data with one column.
#' @param weights_x,weights_y Non-negative weights of the rows. They are normalised.
#' @param scale `TRUE` divides each column by its standard deviation over all rows, under which a
#'   shift in one column stays below 2 when the samples are of one size. `"within"` divides by that
#'   within the samples, so that a distance reads like Cohen's d. A vector gives the divisors
#'   themselves, by name or by position, so that several fits can share one reference's units.
#' @param method `"realm"` is Jiang and Liu's augmented Lagrangian method, and `"irbbs"` is its
#'   inner solver at one `eta`. The others take fixed steps, and are here for comparison: `"irgd"`
#'   from the same paper, `"rbcd"` and `"rabcd"` of Huang et al., and `"rgas"` and `"ragas"` of Lin
#'   et al. All return the same checked result.
#' @param control Settings from [prw_control()].
#' @param na.rm Whether to drop rows with missing values, which are otherwise an error.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param data,subset,weights,na.action,assay For a formula, as in [prw_test()].
#' @param debias Whether to estimate the distance between the populations, without the part that
#'   sampling noise adds: see [prw_estimate].
#' @param conf.level The confidence level of that estimate's interval.
#'
#' @return A list of class `prw`. It holds only plain R data, so it can be saved with [saveRDS()].
#' \describe{
#' \item{`estimate`, `conf.int`}{With `debias`: the estimated distance between the populations, and
#'   its confidence interval. [confint()][confint.prw] finds others from the `estimate_parts`.}
#' \item{`share_range`}{With `debias`: a matrix of the limits between which each variable's share
#'   of the cost lay in 90% of the random halves of the rows.}
#' \item{`distance`}{The distance between the samples, `sqrt(cost)`.}
#' \item{`cost`}{The transport cost at `projection`: a proven lower bound on the squared
#'   distance.}
#' \item{`exact`, `plan_cost`}{Whether `plan` is optimal, and what it costs. If it is not, the
#'   transport cost at `projection` lies between `cost` and `plan_cost`, which are otherwise equal.}
#' \item{`cost_upper`}{A proven upper bound on the squared distance. It can be loose.}
#' \item{`global`}{Whether the bounds meet to 1e-4, which proves that the maximum is global.}
#' \item{`projection`}{An orthonormal matrix with a row for each variable. Its columns are in
#'   falling order of cost, and the largest loading of each is positive.}
#' \item{`axis_cost`}{The part of `cost` along each column of `projection`.}
#' \item{`plan`}{The transport plan: a data frame of `from` (a row of `x`), `to` (a row of `y`) and
#'   `mass`. It proves the cost, and shows which rows are alike within the projection. Partners can
#'   be quite unlike outside it, so do not use the plan to match subjects, to transfer labels or to
#'   replace whole rows. To move rows, use [`predict(type = "moved")`][predict.prw].}
#' \item{`potentials`}{A list of `x` and `y`. `x[i] + y[j]` is at most the squared distance between
#'   the projected rows `i` and `j`, and their weighted sums add up to `cost`.}
#' \item{`scores`, `weights`}{Lists of `x` and `y`: the projected rows, and the normalised weights.
#'   A row dropped by `na.rm` has weight 0, and `NA` for its scores and its potential. From a
#'   formula, `x` and `y` each have a place for every row of the data, as the potentials do, and the
#'   other group's rows count as dropped. [augment()][augment.prw] gives one table of them.}
#' \item{`center`, `scale`, `variables`}{The pooled means that the scores are centred on, the
#'   divisors of `scale`, and the column names. The last two can be `NULL`.}
#' \item{`groups`, `spread`}{The names of the groups, or `NULL` if they came as `x` and `y`, and the
#'   lesser of each column's two standard deviations.}
#' \item{`stationarity`}{The two measures of the paper's Definition 2.2, for `plan`: the norm of the
#'   Riemannian `gradient`, and the `complementarity` gap. The cost has kinks where several plans
#'   are optimal, so the first need not be near zero at a maximum.}
#' \item{`converged`, `status`}{Whether the solver met its tolerances, and `"converged"`,
#'   `"iteration limit"`, `"time limit"` or `"stalled"`. If not, there is a warning of class
#'   `prw_warning_convergence`, and the bounds still hold.}
#' \item{`counts`}{The `gradients` and Sinkhorn `sweeps` of all starts, and the `outer` steps and
#'   multiplier `updates` of the best one. The last two are 0 where the best start was finished on
#'   the exact cost, as it can be from a thousand rows, or from 160 if `k = 1`.}
#' \item{`trace`}{A data frame of the best start's progress: `iteration`, `outer`, `eta`, the
#'   smoothed `objective`, `gradient_norm`, the `residual` of the marginals, `sweeps`, and the exact
#'   `cost` where it was computed. It is empty if the answer has a closed form.}
#' \item{`method`, `k`, `call`, `fingerprint`, `format_version`}{What was asked, what `augment()`
#'   knows the data by, and the version of this layout.}
#' }
#'
#' @references
#' Jiang, B. and Liu, Y.-F. (2023). A Riemannian exponential augmented Lagrangian method for
#' computing the projection robust Wasserstein distance. *NeurIPS*.
#'
#' Huang, M., Ma, S. and Lai, L. (2021). A Riemannian block coordinate descent method for computing
#' the projection robust Wasserstein distance. *ICML*.
#'
#' Lin, T., Fan, C., Ho, N., Cuturi, M. and Jordan, M. I. (2020). Projection robust Wasserstein
#' distance and Riemannian optimization. *NeurIPS*.
#'
#' @seealso [summary.prw()], [plot.prw()], [predict.prw()], [augment.prw()]
#' @examples
#' tumours <- prw_example_data("breast_cancer")
#' groups <- split(tumours[-1], tumours$diagnosis)
#' fit <- prw_distance(groups$benign, groups$malignant, scale = TRUE)
#' fit
#'
#' # Check the cost from the plan, and from the potentials.
#' moves <- fit$scores$x[fit$plan$from, ] - fit$scores$y[fit$plan$to, ]
#' dual <- sum(unlist(fit$weights) * unlist(fit$potentials), na.rm = TRUE)
#' c(fit$cost, sum(fit$plan$mass * moves^2), dual)
#'
#' prw_distance(. ~ diagnosis, tumours, scale = "within", debias = TRUE)
#' @export
prw_distance <- function(x, y, k = 2, weights_x = NULL, weights_y = NULL, scale = FALSE,
                         method = "realm", control = prw_control(), na.rm = FALSE, ...,
                         data = NULL, subset = NULL, weights = NULL, na.action = NULL,
                         assay = NULL, debias = FALSE, conf.level = 0.95) {
  call <- sys.call()
  check_dots_empty(..., call = call)
  method <- check_choice(method, solver_methods, "method", call)
  control <- check_control(control, call)
  level <- check_level(conf.level, "conf.level", call)
  data <- read_pair(
    x, if (!missing(y)) list(y), list(weights_x = weights_x, weights_y = weights_y),
    list(subset = substitute(subset), weights = substitute(weights)),
    list(data = data, na.action = na.action, assay = assay), scale, na.rm, call
  )
  k <- check_k(if (missing(k)) min(k, ncol(data$x)) else k, ncol(data$x), call)
  estimated <- if (check_flag(debias, "debias", call)) {
    estimate_pair(data, estimate_request(k, control, projections = TRUE), control, call)
  }
  fit <- fit_prw(data, k, method, control, call)
  if (!is.null(estimated)) {
    fit <- with_estimate(fit, estimated$parts, level)
    fit$share_range <- share_ranges(fit, estimated$variable_costs)
  }
  fit
}
