# How much each variable differs: in its own units, and in standard deviations.

unmeasured <- list(
  difference = NA_real_, se = NA_real_, df = NA_real_, effect = 0, bound = Inf, choices = 1
)

# `found` has the `column` of `values`, the `group` and the `step` of each variable. Returns the
# fields of `unmeasured`: its `difference` with what difference_limits() needs, and its `effect` as
# a shift.
measure_differences <- function(found, values, coding, summaries, model) {
  variable <- match(coding$owner, coding$owner[found$column])
  heights <- ifelse(coding$nominal, level_heights(coding), 1)
  steps <- ifelse(coding$nominal, heights, found$step[variable])
  units <- column_units(rbind(summaries$least, summaries$most))
  left_of <- function(values) without_rounding(less_nuisance(model, values), values)
  left <- left_of(divide_columns(values, units))
  within <- less_fit(model, model$group_basis, left)
  scores <- contrast_scores(model, left, within)
  errors <- data.frame(difference = 0 * units, se = 0, df = 0)
  for (g in unique(found$group)) {
    at <- which(found$group[variable] == g)
    errors[at, ] <- contrast_errors(model, take_columns(left, at), g, steps[at] / units[at])
  }
  errors[c("difference", "se")] <- errors[c("difference", "se")] * (units / heights)
  errors$difference[which(abs(errors$difference) < 1e-12 * errors$se & is.finite(errors$se))] <- 0
  # A constant says nothing of how far its groups could differ.
  errors$se[which(errors$se == 0 & errors$difference == 0)] <- NA

  fences <- gross_fences(summaries)
  gross <- which(
    -group_peaks(-summaries$least) < fences[1, ] | group_peaks(summaries$most) > fences[2, ]
  )
  if (length(gross) > 0) {
    winsorised <- apply_geometry(
      values[, gross, drop = FALSE], list(limits = fences[, gross, drop = FALSE])
    )
    left[, gross] <- left_of(divide_columns(winsorised, column_units(winsorised)))
    within[, gross] <- less_fit(model, model$group_basis, left[, gross, drop = FALSE])
  }
  effects <- standardised_differences(model, left, within, found$group[variable])
  pooled <- factor_effects(effects, found$group[variable], summaries, coding, model)
  data.frame(
    errors[found$column, ], effect = pmax(effects, pooled)[found$column],
    bound = ifelse(steps > 0, steps / heights, Inf)[found$column],
    choices = close_choices(scores, found, variable)
  )
}

# A value that lies this many ranges beyond the bulk of all groups is taken for an error, and is
# drawn in for `effect`.
gross_reach <- 8

gross_fences <- function(summaries) {
  ends <- rbind(-group_peaks(-summaries$low), group_peaks(summaries$high))
  range <- ends[2, ] - ends[1, ]
  ends + outer(c(-1, 1), ifelse(range > 0, gross_reach * range, Inf))
}

group_peaks <- function(by_group) {
  by_group[cbind(max.col(t(by_group), "first"), seq_len(ncol(by_group)))]
}

# Each column's difference for its `group`, over the root mean of the two sides' variances. Those
# are from the residuals `within` the groups and the design.
standardised_differences <- function(model, left, within, group) {
  at <- cbind(group, seq_along(group))
  difference <- abs(crossprod(model$contrasts, left)[at])
  squares <- rowsum(model$weights * within^2, model$group)
  mass <- model$left_over
  # A side that the design leaves no residual has no variance.
  side <- function(squares, mass, whole) ifelse(mass > 1e-9 * whole, squares / mass, NA)
  whole <- as.vector(rowsum(model$weights, model$group))
  variance <- rowMeans(na.rm = TRUE, cbind(
    side(squares[at], mass[group], whole[group]),
    side(pmax(colSums(squares) - squares[at], 0), sum(mass) - mass[group], sum(whole))
  ))
  difference[which(difference^2 < 1e-24 * variance)] <- 0
  # Sides that are each constant get the variance that they would have if one row changed sides.
  variance <- ifelse(variance > 1e-20 * difference^2, variance, difference^2 / nrow(left))
  ifelse(is.na(variance), NA_real_, difference / pmax(sqrt(variance), 1e-300))
}

# For each column of a factor of three or more levels: the root of the factor's chi-square distance,
# less what chance gives. Otherwise 0.
factor_effects <- function(effects, group, summaries, coding, model) {
  share <- colMeans(summaries$mean) / level_heights(coding)
  noise <- colSums(unit_sums(model$contrasts, model$unit)^2)[group]
  excess <- ifelse(
    coding$nominal & sibling_counts(coding) > 1, (1 - share) * (effects^2 - noise), 0
  )
  sqrt(pmax(stats::ave(excess, coding$owner, FUN = sum), 0))
}

# The group and level that are described were picked for standing out, so their interval must allow
# for each other that might have been: any within this many standard errors.
choice_margin <- 4

# `variable` has the row of `found` for each column.
close_choices <- function(scores, found, variable) {
  least <- abs(scores[cbind(found$column, found$group)])[variable] - choice_margin
  if (ncol(scores) == 2) scores <- scores[, 2, drop = FALSE]
  # An interval has two ends, so a choice that was close in one direction counts as a half.
  pmax(as.vector(rowsum(rowSums(scores >= least) + rowSums(-scores >= least), variable)) / 2, 1)
}

# Adds `size`: the transport along each variable over its standard deviation within groups, or for a
# factor the share of rows that would have to change their level.
with_sizes <- function(found, values, design, coding, context) {
  contrasts <- column_contrasts(values, design, found$column, found$group, context)
  variance <- (contrasts$sd^2 + contrasts$other_sd^2) / 2
  # Groups that are each constant are measured against the spread between them.
  between <- (contrasts$mean - contrasts$other_mean)^2 / 4 + 1e-300
  found$size <- sqrt(contrasts$cost / ifelse(variance > 1e-20, variance, between))
  if (any(coding$nominal)) {
    nominal <- which(coding$nominal)
    group <- found$group[match(coding$owner[nominal], coding$owner[found$column])]
    mass <- as.vector(rowsum(design$weights, design$group))
    sums <- t(rowsum(design$weights * values[, nominal, drop = FALSE], design$group))
    own <- sums[cbind(seq_along(group), group)]
    others <- (rowSums(sums) - own) / (sum(mass) - mass[group])
    gaps <- (own / mass[group] - others) / level_heights(coding)[nominal]
    moved <- rowsum(cbind(abs(gaps), gaps), coding$owner[nominal])
    found$size[coding$nominal[found$column]] <- pmin(rowSums(abs(moved)) / 2, 1)
  }
  found
}

# Transport along each of `columns`, between its `group` and the other rows: see line.h.
column_contrasts <- function(values, design, columns, group, context) {
  contrasts <- matrix(0, 5, length(columns))
  for (g in unique(group)) {
    sides <- lapply(
      c(TRUE, FALSE), function(inside) normalise(design$weights * ((design$group == g) == inside))
    )
    own <- values[, columns[group == g], drop = FALSE]
    solved <- .Call(C_prw_column_transport, own, sides[[1]], sides[[2]], context$settings)
    contrasts[, group == g] <- native(solved, context$call)$contrasts
  }
  stats::setNames(as.data.frame(t(contrasts)), c("mean", "other_mean", "sd", "other_sd", "cost"))
}

difference_limits <- function(errors, level) {
  reach <- errors$se * stats::qt((1 - level) / (2 * errors$choices), errors$df, lower.tail = FALSE)
  data.frame(
    conf.low = pmax(errors$difference - reach, -pmax(errors$bound, -errors$difference)),
    conf.high = pmin(errors$difference + reach, pmax(errors$bound, errors$difference))
  )
}
