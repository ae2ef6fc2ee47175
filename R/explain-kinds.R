# In what way a numeric column differs, and in which group. Each kind of change is a plain summary,
# compared between the groups within the design, and the one with the clearest difference is named.

# A group is "higher", whatever else has changed, if the shift makes up this share of the area
# between the distribution functions. With twice the spread, it is then higher at four fifths of the
# quantiles.
least_dominance <- 0.8
# Chance must not be the cause. So the shift needs this score, or this share of the clearest one,
# and half as much if the distribution functions all but never cross.
sure_shift_score <- 3
least_shift_share <- 0.5
full_dominance <- 0.97
# In standard deviations, as Cohen has it.
small_effect <- 0.2

# `recorded` and `shown` hold some columns, before and after the design's effects are removed, and
# `repeats` has the test's scores for them. Returns for each its `kind`, `group`, the `score` of
# that summary, and the group's `stretch`: its standard deviation less that of the rest, over their
# mean.
change_kinds <- function(recorded, shown, repeats, model, context) {
  scored <- function(values) column_scores(values, FALSE, context)
  adjusted <- scored(shown)
  plain <- if (model$has_terms) scored(recorded) else adjusted
  # The residuals of a pair mirror each other, so they would hide all but a shift.
  values <- if (is_paired(model$blocks)) plain$winsorised else adjusted$winsorised
  blocked <- sum(tabulate(model$blocks) >= least_block_rows) > 1
  scatter <- group_scatter(
    if (blocked) scored(with_one_block_spread(shown, model))$winsorised else values, model
  )
  location <- stronger(
    contrast_scores(model, plain$normal), contrast_scores(model, adjusted$winsorised)
  )
  summaries <- scatter_summaries(scatter, !is_discrete_column(recorded), model, context)
  # Where most values are tied anyway, any shift or stretch changes how often they are repeated.
  tied <- apply(recorded, 2, function(column) mean(duplicated(column)) > 0.5)
  shifts <- crossprod(adjusted$normal, model$contrasts)
  moved <- abs(location) >= sure_shift_score & abs(shifts) >= small_effect |
    abs(summaries$spread) >= sure_shift_score & abs(scatter$stretch) >= small_effect
  repeats[tied & rowSums(moved) > 0, ] <- 0
  found <- clearest_summary(c(list(location = location, repeats = repeats), summaries))
  at <- cbind(seq_len(ncol(shown)), found$group)
  share <- sign(location[at]) * dominance(values, model$contrasts, found$group)
  needed <- pmin(sure_shift_score, least_shift_share * abs(found$score)) /
    (1 + (share >= full_dominance))
  higher <- share >= least_dominance & abs(location[at]) >= needed
  found$kind[higher] <- "location"
  found$score[higher] <- location[at][higher]
  found$stretch <- scatter$stretch[at]
  found
}

# The scores for spread, and for the shape that is left when each group has one mean and spread.
# That would set the ties of a discrete column apart, so only `continuous` ones have a shape.
scatter_summaries <- function(scatter, continuous, model, context) {
  normal <- function(values) column_scores(values, FALSE, context)$normal
  distances <- contrast_scores(model, normal(abs(scatter$residuals)))
  squares <- contrast_scores(model, scatter$residuals^2)
  places <- pi * stats::pnorm(normal(scatter$standard))
  list(
    # Two modes put the rows far from the middle without a larger standard deviation. So a spread
    # must show in the squares too, at least half as clearly as in the ranks of the distances.
    spread = distances * pmin(pmax(2 * squares / distances, 0, na.rm = TRUE), 1),
    # Waves over the ranks are bounded, so that one far row does not make a shape.
    skew = continuous * contrast_scores(model, -cos(3 * places)),
    tails = continuous * contrast_scores(model, cos(4 * places))
  )
}

# `summaries` are matrices of columns by groups. Of two groups, the second is always described.
clearest_summary <- function(summaries) {
  count <- ncol(summaries[[1]])
  groups <- if (count == 2) 2L else seq_len(count)
  scores <- do.call(cbind, lapply(summaries, function(own) own[, groups, drop = FALSE]))
  kinds <- rep(names(summaries), each = length(groups))
  best <- max.col(abs(scores) * rep(kind_weights[kinds], each = nrow(scores)), "first")
  data.frame(
    kind = kinds[best], group = rep_len(groups, ncol(scores))[best],
    score = scores[cbind(seq_along(best), best)]
  )
}

spread_within <- function(values, parts, model) {
  pmax(sqrt(block_means(values^2, model$weights, parts)), 1e-9)
}

# The residuals from each group's mean, with the blocks brought to one spread.
with_one_block_spread <- function(values, model) {
  group <- model$group
  residuals <- less_block_means(divide_columns(values, column_units(values)), model$weights, group)
  residuals <- divide_columns(residuals, column_units(residuals))
  blocks <- model$blocks * (tabulate(model$blocks) >= least_block_rows)[model$blocks]
  blocks <- numbered(blocks)
  # Where groups are unevenly spread over the blocks, each pass parts their effects further.
  for (pass in 1:12) {
    standard <- residuals / spread_within(residuals, group, model)[group, , drop = FALSE]
    # A block in which a column is constant has no spread to divide by.
    spreads <- pmax(spread_within(standard, blocks, model), 0.1)
    residuals <- residuals / spreads[blocks, , drop = FALSE]
  }
  residuals
}

# The `residuals` from each group's mean, the same with the groups brought to one spread as
# `standard`, and each column's and group's `stretch`.
group_scatter <- function(values, model) {
  weights <- model$weights
  group <- model$group
  sizes <- tabulate(group)
  residuals <- less_block_means(values, weights, group) * sqrt(sizes / pmax(sizes - 1, 1))[group]
  spreads <- spread_within(residuals, group, model)
  mass <- as.vector(rowsum(weights, group))
  others <- sqrt((1 - diag(length(mass))) %*% (mass * spreads^2) / pmax(sum(mass) - mass, 1e-100))
  list(
    residuals = residuals, standard = residuals / spreads[group, , drop = FALSE],
    stretch = t((spreads - others) / sqrt((spreads^2 + others^2) / 2))
  )
}

# The signed share of the area between two distribution functions on which each column's `group` is
# the higher: 1 if it is at every quantile, and 0 if the means are equal.
dominance <- function(values, contrasts, group) {
  n <- nrow(values)
  ranked <- order(col(values), values, method = "radix")
  # A contrast adds up to 0, so one running sum serves all columns.
  below <- matrix(cumsum(contrasts[, group][ranked]), n)[-n, , drop = FALSE]
  areas <- below * diff(matrix(values[ranked], n))
  -colSums(areas) / pmax(colSums(abs(areas)), 1e-300)
}

# The words for a summary that is lower, and higher, in the group than in the rest.
change_words <- rbind(
  location = c("location: lower", "location: higher"),
  time = c("location: earlier", "location: later"),
  levels = rep("location: another mix of levels", 2),
  missing = c("missing: less often", "missing: more often"),
  spread = c("spread: narrower", "spread: wider"),
  skew = c("shape: more left-skewed", "shape: more right-skewed"),
  tails = c("shape: flatter or more split", "shape: more peaked or heavier-tailed"),
  repeats = c("shape: fewer repeated or round values", "shape: more repeated or round values")
)

# A shift or a stretch also moves the finer summaries, so those must be clearly the stronger.
kind_weights <- c(location = 1, missing = 1, spread = 0.9, skew = 0.75, tails = 0.8, repeats = 0.75)
