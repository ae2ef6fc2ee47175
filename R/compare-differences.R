# How much each variable differs: in its own units, and in standard deviations.

# `found` has the `column`, `group` and `step` of each variable. Returns its `difference` with what
# difference_limits() needs, and its `effect` if the change is one of location.
measure_differences <- function(found, pool, coding, summaries, model) {
  n <- length(pool$group)
  group <- found$group[match(coding$owner, coding$owner[found$column])]
  steps <- ifelse(coding$nominal, level_heights(coding), found$step[match(seq_along(group), found$column)])
  fences <- gross_fences(summaries)
  left_over <- pmax(1 - leverages(model, seq_len(n), cbind(model$basis, model$group_basis)), 0)
  columns <- data.frame(difference = 0 * group, se = 0, df = 0, effect = 0, noise = 0)
  scores <- matrix(0, length(group), ncol(model$groups))
  for (g in unique(group)) {
    own <- which(group == g)
    for (at in lapply(index_blocks(length(own), n), function(block) own[block])) {
      values <- pool$values[, at, drop = FALSE]
      tamed <- apply_geometry(values, list(limits = fences[, at, drop = FALSE]))
      units <- column_units(values)
      left <- left_by_design(model, divide_columns(values, units))
      errors <- contrast_errors(model, left, g, steps[at] / units)
      scores[at, ] <- contrast_scores(model, left, less_fit(model, model$group_basis, left))
      if (any(tamed != values)) left <- left_by_design(model, divide_columns(tamed, column_units(tamed)))
      effect <- standardised_difference(model, left, g, left_over)
      noise <- sum(unit_sums(model$contrasts[, g], model$unit)^2)
      columns[at, ] <- list(errors$difference * units, errors$se * units, errors$df, effect, noise)
    }
  }
  measured <- columns[found$column, c("difference", "se", "df", "effect")]
  height <- ifelse(coding$nominal, steps, 1)[found$column]
  measured[c("difference", "se")] <- measured[c("difference", "se")] / height
  # A constant says nothing of how far its groups could differ.
  measured$se[which(measured$se == 0 & measured$difference == 0)] <- NA
  measured$bound <- ifelse(found$step > 0, found$step / height, Inf)
  measured$choices <- close_choices(scores, found, coding)
  measured$effect <- pmax(measured$effect, factor_effects(columns, summaries, coding)[coding$owner[found$column]])
  measured
}

left_by_design <- function(model, values) {
  without_rounding(less_nuisance(model, values), values)
}

# A value that lies this many ranges beyond the bulk of all groups is taken for an error, and is drawn
# in for `effect`. Under one in 10,000 values of a lognormal or a t with 3 df is.
gross_reach <- 8

gross_fences <- function(summaries) {
  ends <- rbind(apply(summaries$low, 2, min), apply(summaries$high, 2, max))
  range <- ends[2, ] - ends[1, ]
  ends + outer(c(-1, 1), ifelse(range > 0, gross_reach * range, Inf))
}

# The difference over the root mean of the two sides' variances, within groups and the design.
# `left_over` is the share of each row's noise that its residual keeps.
standardised_difference <- function(model, left, group, left_over) {
  inside <- model$group == group
  difference <- abs(drop(crossprod(model$contrasts[, group], left)))
  difference[difference < 1e-12 * column_peaks(left)] <- 0
  squares <- rowsum(model$weights * less_fit(model, model$group_basis, left)^2, inside)
  variance <- colMeans(squares / pmax(drop(rowsum(model$weights * left_over, inside)), 1e-100))
  # Sides that are each constant get the variance that they would have if one row changed sides.
  variance <- ifelse(variance > 1e-20 * difference^2, variance, difference^2 / length(inside))
  difference / pmax(sqrt(variance), 1e-300)
}

# For each variable that is a factor of three or more levels: the root of a chi-square distance, less
# what chance gives. For two levels that would be about the standardised difference. Otherwise 0.
factor_effects <- function(columns, summaries, coding) {
  share <- colMeans(summaries$mean) / level_heights(coding)
  excess <- ifelse(coding$nominal & sibling_counts(coding) > 1, (1 - share) * (columns$effect^2 - columns$noise), 0)
  totals <- numeric(length(coding$variables))
  totals[unique(coding$owner)] <- rowsum(excess, coding$owner, reorder = FALSE)
  sqrt(pmax(totals, 0, na.rm = TRUE))
}

# The group and level that are described were picked for standing out, so their interval must allow
# for each other that might have been: any within this many standard errors.
choice_margin <- 4

close_choices <- function(scores, found, coding) {
  chosen <- abs(scores[cbind(found$column, found$group)])
  least <- chosen[match(coding$owner, coding$owner[found$column])] - choice_margin
  if (ncol(scores) == 2) scores <- scores[, 2, drop = FALSE]
  # An interval has two ends, so a choice that was close in one direction counts as a half.
  counts <- rowsum(rowSums(scores >= least) + rowSums(-scores >= least), coding$owner) / 2
  pmax(counts[as.character(coding$owner[found$column]), 1], 1)
}

difference_limits <- function(errors, level) {
  reach <- errors$se * stats::qt((1 - level) / (2 * errors$choices), errors$df, lower.tail = FALSE)
  data.frame(
    conf.low = pmax(errors$difference - reach, -pmax(errors$bound, -errors$difference)),
    conf.high = pmin(errors$difference + reach, pmax(errors$bound, errors$difference))
  )
}

# Adds `size`: the transport along each variable over its standard deviation within groups, or for a
# factor the share of rows that would have to change their level.
with_sizes <- function(found, shown, coding, context) {
  contrasts <- column_contrasts(shown, found$column, found$group, context)
  variance <- (contrasts$sd^2 + contrasts$other_sd^2) / 2
  # Groups that are each constant are measured against the spread between them.
  between <- (contrasts$mean - contrasts$other_mean)^2 / 4 + 1e-300
  found$size <- sqrt(contrasts$cost / ifelse(variance > 1e-20, variance, between))
  if (any(coding$nominal)) {
    nominal <- which(coding$nominal)
    group <- found$group[match(coding$owner[nominal], coding$owner[found$column])]
    mass <- as.vector(rowsum(shown$weights, shown$group))
    sums <- t(rowsum(shown$weights * shown$values[, nominal, drop = FALSE], shown$group))
    own <- sums[cbind(seq_along(group), group)]
    others <- (rowSums(sums) - own) / (sum(mass) - mass[group])
    gaps <- (own / mass[group] - others) / level_heights(coding)[nominal]
    moved <- rowsum(cbind(abs(gaps), gaps), coding$owner[nominal])
    found$size[coding$nominal[found$column]] <- pmin(rowSums(abs(moved)) / 2, 1)
  }
  found
}

# Transport along each of `columns`, between its `group` and the other rows: see line.h.
column_contrasts <- function(pool, columns, group, context) {
  contrasts <- matrix(0, 5, length(columns))
  for (g in unique(group)) {
    sides <- lapply(
      c(TRUE, FALSE), function(inside) normalise(pool$weights * ((pool$group == g) == inside))
    )
    values <- pool$values[, columns[group == g], drop = FALSE]
    solved <- .Call(C_prw_column_transport, values, sides[[1]], sides[[2]], context$settings)
    contrasts[, group == g] <- native(solved, context$call)$contrasts
  }
  stats::setNames(as.data.frame(t(contrasts)), c("mean", "other_mean", "sd", "other_sd", "cost"))
}
