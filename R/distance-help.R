#' The distance between two populations
#'
#' The distance between two samples is mostly noise when there are many columns or few rows. With
#' `debias = TRUE`, [prw_distance()], [prw_profile()] and [prw_pairwise()] estimate the PRW distance
#' between the populations that the samples were drawn from, at the given `k` and in the units of
#' `scale`. [prw_compare()] and [prw_screen()] always report that same estimate, within their
#' designs.
#'
#' @section The estimate:
#' The samples are cut in two at random, 16 times. Each half, and the whole, finds `k` axes along
#' which the samples differ most. The squared distance along those axes is then estimated in two
#' ways, and their mean is taken.
#'
#' * **Cross-fitting** multiplies the moves that one half finds by those of the other half. Their
#'   noise is independent, so it averages out. For the means, this is the unbiased statistic of Chen
#'   and Qin (2010).
#' * **The jackknife** takes the cost of the whole, less what it grows by in a half (Quenouille
#'   1956).
#'
#' What transport in all `k` axes at once costs beyond that is added, less the same for shuffled
#' rows. `vignette("method", package = "prw")` has the formulas. The halves follow the `seed` of
#' [prw_control()], and R's own random numbers are not used.
#'
#' @section The interval:
#' The interval is approximate, and errs on the wide side. Its lower limit comes from cross-fitting.
#' Its upper limit also allows for differences that samples of this size could not find. In
#' [prw_compare()] and [prw_screen()] it starts at 0 whenever a test that could have reached
#' `1 - conf.level` did not. A small p-value can still go with an interval from 0, since rounding or
#' a broken relation moves little mass.
#'
#' @section Limits:
#' * The estimate is never negative, so between equal populations it averages about 0.3 of the
#'   distance between the samples. Where the interval starts at 0, report the upper limit.
#' * A distance can rest on a few far values that the samples lack. Both the estimate and the upper
#'   limit are then too low, so take logarithms of very skewed columns.
#' * The estimate is low where the populations differ mainly in fine detail, such as which
#'   combinations of discrete values occur.
#' * Each row counts as one independent draw, whatever its weight. For rows in clusters or blocks,
#'   use [prw_compare()].
#' * The divisors of `scale` are taken as known.
#'
#' @references
#' Chen, S. X. and Qin, Y.-L. (2010). A two-sample test for high-dimensional data with applications
#' to gene-set testing. *Annals of Statistics*, 38, 808-835.
#'
#' Quenouille, M. H. (1956). Notes on bias in estimation. *Biometrika*, 43, 353-360.
#'
#' @examples
#' # Two samples of one distribution, and then two whose means are 1 apart.
#' set.seed(1)
#' x <- matrix(rnorm(100 * 50), 100)
#' y <- matrix(rnorm(100 * 50), 100)
#' prw_distance(x, y, debias = TRUE)
#' prw_distance(x, y + sqrt(1 / 50), debias = TRUE)
#' @name prw_estimate
NULL
