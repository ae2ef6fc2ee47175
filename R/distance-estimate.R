# The estimate of the PRW distance between two populations, and its interval. C fits the samples and
# many halves of them, and the method vignette defines each part.

# In the order of src/estimate/estimate.h. All but the first are squared lengths in that unit.
estimate_fields <- c(
  "unit", "fitted", "fitted_shape", "halved", "crossed", "common", "variance", "spread", "gain",
  "gain_sd", "dependence", "dependence_noise"
)

unknown_parts <- function() {
  list2DF(lapply(stats::setNames(nm = c(estimate_fields, "df")), function(field) NA_real_))
}

# What C is asked for: the dimensions from the `least` to the largest of `k`.
estimate_request <- function(k, control, least = min(k), ...) {
  list(
    least = least, most = max(k), joint = as.integer(least:max(k) %in% k), seed = control$seed, ...
  )
}

# `samples` and `weights` are lists, and each column of `pairs` numbers two of them. Returns the
# `parts` with their degrees of freedom `df`, in a row for each pair and dimension. If they were
# asked for, it also has the halves' `projections` and `variable_costs`.
solve_estimates <- function(samples, weights, pairs, request, settings, call) {
  solved <- native(.Call(C_prw_estimate, samples, weights, pairs, request, settings), call)
  parts <- stats::setNames(as.data.frame(t(solved$parts)), estimate_fields)
  sizes <- matrix(vapply(weights, effective_size, 0)[pairs], 2)
  parts$df <- rep(request$sampling$df %||% welch_df(sizes), each = length(request$joint))
  costs <- solved$variable_costs
  projections <- if (!is.null(costs)) {
    asplit(array(solved$projections, c(nrow(costs), request$most, ncol(costs))), 3)
  }
  list(parts = parts, projections = c(projections), variable_costs = costs)
}

# For samples of one variance, whose effective `sizes` are the columns of a matrix.
welch_df <- function(sizes) {
  colSums(1 / sizes)^2 / colSums(1 / (sizes^2 * pmax(sizes - 1, least_df)))
}

# Two estimates of the squared distance along the axes: the cross-fitted one tends to be low, and
# the jackknife's to be high. Their `middle` is taken, and the part that lies in the `dependence`
# between the axes is added.
estimate_terms <- function(parts) {
  common <- pmax(parts$common, 0)
  terms <- list(
    crossed = parts$crossed - common, jackknifed = 2 * parts$fitted - parts$halved - common,
    dependence = parts$dependence - parts$dependence_noise
  )
  c(terms, list(middle = (terms$crossed + terms$jackknifed) / 2))
}

# The root of an unbiased square is low, by about what half of the variance makes up for.
estimated_distance <- function(parts) {
  terms <- estimate_terms(parts)
  parts$unit * sqrt(pmax(terms$middle + terms$dependence + parts$variance / 2, 0))
}

# A change in shape can be this share of the noise in the shapes, and yet be found by no half.
hidden_share <- 0.3

# `parts` can also have each comparison's `p.value`, and the `least_p` that its test could give.
# Returns the estimates and their limits.
estimate_intervals <- function(parts, level) {
  terms <- estimate_terms(parts)
  # The square is about a noncentral chi-square. Once it is moved by half of its noise, its root has
  # one variance at any distance.
  offset <- pmax(parts$fitted - terms$middle, parts$variance) / 2
  reach <- stats::qt((1 + level) / 2, parts$df) * sqrt(parts$variance)
  limit <- function(square, step) {
    pmax(sqrt(pmax(square, 0) + offset + parts$variance / 2) + step, 0)^2 - offset
  }
  joint <- pmax(terms$dependence, 0)
  lower <- limit(terms$crossed + pmax(joint - parts$dependence_noise, 0), -reach)
  lower[which(is_unproven(parts, level))] <- 0
  # The axes were not chosen for their dependence, so others could have as much again.
  unseen <- joint + parts$dependence_noise +
    hidden_share * pmin(pmax(parts$halved - parts$fitted, 0), parts$fitted_shape)
  upper <- limit(pmax(terms$crossed, terms$jackknifed) + joint, reach) + unseen
  estimate <- estimated_distance(parts)
  root <- function(square) parts$unit * sqrt(pmax(square, 0))
  data.frame(
    estimate, conf.low = ifelse(is.na(estimate), 0, pmin(root(lower), estimate)),
    conf.high = ifelse(is.na(estimate), Inf, pmax(root(upper), estimate))
  )
}

# Whether a test that could have shown a difference at this confidence level did not.
is_unproven <- function(tests, level) {
  alpha <- (1 - level) * (1 + 1e-9)
  tests[["p.value"]] > alpha & tests[["least_p"]] <= alpha
}

# `parts` has the dimensions from 1 on. Returns how many in a row add more than chance would.
# Without a gain, its estimate varies over the splits about as much as it would over samples, or
# more.
supported_axes <- function(parts, level) {
  shown <- parts$gain > stats::qnorm((1 + level) / 2) * parts$gain_sd + 1e-9 * parts$fitted
  shown[1] <- estimate_intervals(parts[1, ], level)$conf.low > 0
  as.integer(sum(cumprod(shown)))
}
