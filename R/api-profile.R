#' The distance against the dimension of the projection
#'
#' Computes [prw_distance()] for several values of `k`, to help choose one. Each search also starts
#' from the projection before it, widened by the directions in which its plan moves the most mass
#' farthest. The distance never falls as `k` grows.
#'
#' Sampling noise adds some cost on every axis, so the distance keeps rising after the real
#' difference is used up. With `debias = TRUE`, the estimates for the populations level off there,
#' and `supported` says where. Each has its own error, so they can fall a little as `k` grows. A `k`
#' chosen this way has seen the labels, so do not use it in [prw_test()] on the same rows.
#'
#' @inheritParams prw_distance
#' @param k The dimensions to try, which are sorted. The default stops at the number of columns.
#' @param control Settings from [prw_control()], for each fit. A `start` is for the smallest `k`.
#'
#' @return A list of class `prw_profile`, which holds only plain R data.
#' \describe{
#' \item{`k`}{The dimensions, in rising order.}
#' \item{`distance`, `distance_upper`}{The distance at each, and a proven upper bound on it.}
#' \item{`gain`}{The rise in the cost (the squared distance) since the `k` before, per added axis.}
#' \item{`estimate`, `conf.low`, `conf.high`, `conf.level`}{With `debias`: the estimate of
#'   [prw_estimate] at each `k`, and its interval.}
#' \item{`supported`}{With `debias`: the number of directions in which the data show a difference,
#'   from 0 to the largest `k`. Directions are counted until one adds no more than chance would, at
#'   `conf.level`. The populations can differ in more.}
#' \item{`converged`}{Whether each fit converged.}
#' \item{`fits`}{The results of [prw_distance()], named by `k`.}
#' \item{`call`, `format_version`}{What was asked, and the version of this layout.}
#' }
#'
#' @seealso [plot.prw_profile()]
#' @examples
#' # These samples differ in three directions.
#' set.seed(1)
#' pair <- fragmented_hypercube(100, 10, k_star = 3)
#' profile <- prw_profile(pair$x, pair$y, k = 1:6, debias = TRUE)
#' profile
#' plot(profile)
#' profile$fits[["3"]]
#' @export
prw_profile <- function(x, y, k = 1:10, weights_x = NULL, weights_y = NULL, scale = FALSE,
                        method = "realm", control = prw_control(), na.rm = FALSE, ..., data = NULL,
                        subset = NULL, weights = NULL, na.action = NULL, assay = NULL,
                        debias = FALSE, conf.level = 0.95) {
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
  d <- ncol(data$x)
  k <- check_dimensions(if (missing(k)) k[k <= d] else k, d, call)
  parts <- if (check_flag(debias, "debias", call)) {
    estimate_pair(data, estimate_request(k, control, least = 1), control, call)$parts
  }
  fits <- with_progress_bar(length(k), function(tick) {
    fit_each_k(data, k, method, control, tick, call)
  })
  field <- function(name) unlist(lapply(fits, `[[`, name))
  warn_unless_converged(field("status"), call)

  # A lower bound holds for every larger k, and an upper bound for every smaller one.
  cost <- cummax(field("cost"))
  cost_upper <- pmax(rev(cummin(rev(field("cost_upper")))), cost)
  profile <- structure(
    list(
      k = k, distance = sqrt(cost), distance_upper = sqrt(cost_upper),
      gain = diff(c(0, cost)) / diff(c(0, k)), converged = field("converged"),
      fits = stats::setNames(fits, k), call = without_data(call),
      format_version = profile_format_version
    ),
    class = "prw_profile"
  )
  if (is.null(parts)) profile else with_estimates(profile, parts, level)
}

# `parts` has a row for each dimension from 1 on.
with_estimates <- function(profile, parts, level) {
  intervals <- estimate_intervals(parts[profile$k, ], level)
  profile[names(intervals)] <- intervals
  profile$supported <- supported_axes(parts, level)
  profile$conf.level <- level
  profile$fits <- lapply(profile$fits, function(fit) with_estimate(fit, parts[fit$k, ], level))
  profile
}

profile_format_version <- 1L

check_dimensions <- function(k, d, call) {
  if (!is.numeric(k) || length(k) == 0) {
    abort_argument(k, "k", "a vector of whole numbers", call, "prw_error_k")
  }
  sort(unique(vapply(unname(k), check_k, integer(1), d, call)))
}

fit_each_k <- function(data, k, method, control, tick, call) {
  fits <- vector("list", length(k))
  for (i in seq_along(k)) {
    if (i > 1) {
      control$start <- widen_projection(fits[[i - 1]], data, k[i])
    }
    # The caller warns once for all of the fits.
    fits[[i]] <- suppressWarnings(
      fit_prw(data, k[i], method, control, call), "prw_warning_convergence"
    )
    if (!is.null(tick)) tick()
  }
  fits
}

# The fit's axes, and then roughly the leading directions of what its plan moves outside them.
widen_projection <- function(fit, data, k) {
  basis <- unname(fit$projection)
  moves <- data$x[match(fit$plan$from, data$rows_x), , drop = FALSE] -
    data$y[match(fit$plan$to, data$rows_y), , drop = FALSE]
  moves <- moves * (sqrt(fit$plan$mass) / max(abs(range(moves)), 1e-300))
  moves <- moves - tcrossprod(moves %*% basis, basis)
  longest <- utils::head(order(rowSums(moves^2), decreasing = TRUE), k - fit$k)
  added <- t(moves[longest, , drop = FALSE])
  for (step in 1:4) {
    added <- crossprod(moves, moves %*% qr.Q(qr(added)))
  }
  # qr() passes over dependent columns, so coordinate axes fill in when nothing else moves.
  qr.Q(qr(cbind(basis, added, diag(1, nrow(basis), k))))[, seq_len(k), drop = FALSE]
}
