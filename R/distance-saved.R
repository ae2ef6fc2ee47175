# The intervals of a comparison's distances, in this format and in those that earlier releases
# saved.

# `effects` has a row for each pair of groups. Returns the estimates and their limits.
distance_intervals <- function(effects, level) {
  if (!is.null(effects$crossed)) {
    estimate_intervals(effects, level)
  } else if (!is.null(effects$shift)) {
    held_out_intervals(effects, level)
  } else {
    first_format_intervals(effects, level)
  }
}

# The noise of a shape is exact only between groups of one shape. For others, up to this share of it
# can be too much.
doubtful_noise <- 0.7
# Rare values that no row has yet can only add to a distance. Zero events in n rows allow for three.
unseen_rows <- 3

# Format 1 estimated the distance in the projections of five folds, from its `shift` and its
# `shape`.
held_out_intervals <- function(effects, level) {
  unit <- pmax(abs(effects$shift), effects$shape, effects$spread, 1e-300)
  lengths <- setdiff(names(effects), c("df", "link", "p.value", "least_p"))
  effects[lengths] <- lapply(effects[lengths], `/`, unit)
  reach <- stats::qt((1 + level) / 2, effects$df)

  shift <- pmax(effects$shift, 0)
  means <- list(
    middle = shift^2, low = pmax(shift - reach * effects$se, 0)^2,
    # The direction of a small shift is not known, so some of it can lie across the measured one.
    high = (shift + reach * effects$se)^2 + effects$across^2
  )
  excess <- effects$shape^2 - effects$noise^2
  shape <- pmax(excess, 0)
  doubt <- doubtful_noise / (1 / shape + 1 / effects$noise^2)
  by_noise <- reach * pmax(effects$noise_sd, effects$gap)^2
  unseen <- reach * unseen_rows * effects$gap^2
  step <- reach * effects$shape_se
  above <- doubt + sqrt(((sqrt(shape) + step)^2 - shape)^2 + pmax(by_noise, unseen)^2)
  below <- pmin(sqrt((shape - pmax(sqrt(shape) - step, 0)^2)^2 + by_noise^2), shape)

  together <- function(a, b) sqrt(a^2 + b^2 + 2 * effects$link * a * b)
  middle <- means$middle + shape
  lower <- middle - together(means$middle - means$low, below)
  # Where neither part can be shown, their sum cannot.
  lower[means$low == 0 & below == shape] <- 0
  upper <- middle + together(means$high - means$middle, above)
  lower[is.na(lower) | is_unproven(effects, level)] <- 0
  estimate <- pmax(means$middle - effects$bias^2 + excess, lower, 0)
  data.frame(
    estimate = unit * sqrt(estimate), conf.low = ifelse(lower > 0, unit * sqrt(pmax(lower, 0)), 0),
    conf.high = ifelse(is.na(upper), Inf, unit * sqrt(upper))
  )
}

# Results that were saved without a `shift` have a cost and its standard error alone.
first_format_intervals <- function(effects, level) {
  reach <- stats::qt((1 + level) / 2, effects$df) * effects$se
  cost <- pmax(effects$cost, 0)
  shown <- effects$p.value <= (1 - level) * (1 + 1e-9)
  doubt <- doubtful_noise / (1 / cost + 1 / effects$noise)
  upper <- sqrt(cost + doubt + reach + pmin(reach * (reach / (4 * pmax(cost, 1e-300))), reach))
  lower <- ifelse(shown & !is.na(cost), sqrt(pmax(cost - reach, 0)), 0)
  data.frame(estimate = sqrt(cost), conf.low = lower, conf.high = ifelse(is.na(upper), Inf, upper))
}
