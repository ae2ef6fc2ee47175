#' Pairs of samples with a known distance
#'
#' Each function draws two independent samples from distributions that differ only within a
#' subspace of dimension `k_star`. The optimal map moves points within that subspace, so for every
#' `k >= k_star` the populations' PRW distance equals their Wasserstein distance, and is known.
#' The distance between finite samples differs from it, and is usually larger.
#'
#' * `fragmented_hypercube()`: `x` is uniform on \eqn{[-1, 1]^d}. `y` is a fresh draw whose first
#'   `k_star` coordinates are each pushed 2 further from zero, which breaks the cube into pieces.
#'   The squared distance is `4 * k_star`.
#' * `spiked_gaussian()`: `x` is standard normal. `y` has standard deviation `spike_sd` along
#'   `k_star` orthogonal directions, and 1 along the rest. The squared distance is the sum of
#'   `(spike_sd - 1)^2` over those directions.
#' * `disk_to_annulus()`: in the first `k_star` coordinates, `x` is uniform on the unit ball and `y`
#'   on the shell between radii 2 and 3. The other coordinates are uniform on \eqn{[0, 1]}. The
#'   optimal map pairs equal quantiles of the radius along each ray, so with \eqn{s} for `k_star`
#'   the squared distance is
#'   \deqn{\int_0^1 \left((2^s + (3^s - 2^s) u)^{1/s} - u^{1/s}\right)^2 du,}{
#'     the integral over [0, 1] of ((2^s + (3^s - 2^s) u)^(1/s) - u^(1/s))^2,}
#'   which is 4 for \eqn{s = 1} and about 3.4887 for \eqn{s = 2}.
#'
#' @param n Number of rows in each sample.
#' @param d Number of columns.
#' @param k_star Dimension of the subspace in which the distributions differ, from 1 to `d`.
#' @param spike_sd Standard deviation of `y` along the spikes: one number, or `k_star` of them.
#' @param rotate If `TRUE`, the spikes point in random directions, not along the first coordinates.
#'
#' @return A list of two `n` by `d` matrices, `x` and `y`. Its attribute `"cost"` is the
#'   populations' squared distance at `k = k_star`, and its attribute `"projection"` is a `d` by
#'   `k_star` orthonormal basis of the subspace. Use [set.seed()] to repeat a draw.
#'
#' @references Paty, F.-P. and Cuturi, M. (2019). Subspace robust Wasserstein distances.
#'   *Proceedings of the 36th International Conference on Machine Learning*. The hypercube and the
#'   annulus are their examples.
#'
#' @examples
#' set.seed(1)
#' pair <- fragmented_hypercube(200, 10)
#' fit <- prw_distance(pair$x, pair$y, k = 2)
#' c(sample = fit$cost, population = attr(pair, "cost"))
#'
#' # Cosines of the angles between the fitted subspace and the true one
#' pair <- spiked_gaussian(200, 10, spike_sd = c(4, 3), rotate = TRUE)
#' fit <- prw_distance(pair$x, pair$y, k = 2)
#' svd(crossprod(fit$projection, attr(pair, "projection")))$d
#'
#' pair <- disk_to_annulus(200, 10)
#' plot(prw_distance(pair$x, pair$y, k = 2))
#' @name prw_generators
NULL

#' @rdname prw_generators
#' @export
fragmented_hypercube <- function(n, d, k_star = 2) {
  check_pair_size(n, d, k_star, sys.call())
  x <- random_matrix(n, d, stats::runif, -1, 1)
  y <- random_matrix(n, d, stats::runif, -1, 1)
  moved <- seq_len(k_star)
  y[, moved] <- y[, moved] + ifelse(y[, moved] < 0, -2, 2)
  known_pair(x, y, 4 * k_star, diag(1, d, k_star))
}

#' @rdname prw_generators
#' @export
spiked_gaussian <- function(n, d, k_star = 2, spike_sd = 3, rotate = FALSE) {
  call <- sys.call()
  check_pair_size(n, d, k_star, call)
  if (!is.numeric(spike_sd) || !length(spike_sd) %in% c(1, k_star)) {
    abort_argument(spike_sd, "spike_sd", "one number, or one for each of the `k_star` spikes", call)
  }
  spike_sd <- vapply(spike_sd, check_number, numeric(1), "spike_sd", call, min = 0)
  stretch <- rep_len(spike_sd, k_star) - 1
  rotate <- check_flag(rotate, "rotate", call)

  x <- random_matrix(n, d, stats::rnorm)
  y <- random_matrix(n, d, stats::rnorm)
  basis <- if (rotate) qr.Q(qr(random_matrix(d, k_star, stats::rnorm))) else diag(1, d, k_star)
  y <- y + (y %*% basis) %*% (stretch * t(basis))
  known_pair(x, y, sum(stretch^2), basis)
}

#' @rdname prw_generators
#' @export
disk_to_annulus <- function(n, d, k_star = 2) {
  check_pair_size(n, d, k_star, sys.call())
  # Quantiles of the radius. The shell's is written so that 3^k_star cannot overflow.
  hollow <- (2 / 3)^k_star
  ball_radius <- function(u) u^(1 / k_star)
  shell_radius <- function(u) 3 * (hollow + (1 - hollow) * u)^(1 / k_star)
  draw <- function(radius) {
    directions <- random_matrix(n, k_star, stats::rnorm)
    radial <- directions * (radius(stats::runif(n)) / sqrt(rowSums(directions^2)))
    cbind(radial, random_matrix(n, d - k_star, stats::runif))
  }
  squared_move <- function(u) (shell_radius(u) - ball_radius(u))^2
  cost <- stats::integrate(squared_move, 0, 1, rel.tol = 1e-10)$value
  known_pair(draw(ball_radius), draw(shell_radius), cost, diag(1, d, k_star))
}

check_pair_size <- function(n, d, k_star, call) {
  check_count(n, "n", call)
  check_count(k_star, "k_star", call, max = check_count(d, "d", call))
}

random_matrix <- function(n, d, draw, ...) {
  values <- draw(as.double(n) * d, ...)
  dim(values) <- c(n, d)
  values
}

known_pair <- function(x, y, cost, projection) {
  structure(list(x = x, y = y), cost = cost, projection = projection)
}
