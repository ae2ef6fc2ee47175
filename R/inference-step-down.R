# P-values that allow for testing many hypotheses: of views, variables, windows and pairs.

# The hypotheses are `ranked`, strongest first. `chances` has, in that order, the chance that each
# one or any weaker one would look as strong. Returns the adjusted p-values in their own order, and
# NA for any of the `count` that are not ranked.
step_down <- function(chances, ranked, count = length(ranked)) {
  replace(rep(NA_real_, count), ranked, pmin(cummax(chances), 1))
}

# Westfall and Young's method. `null` has a row for each `observed` statistic, and a column for each
# other labelling. The variables are too many for such a matrix, so C counts theirs as it goes.
max_t_p_values <- function(observed, null) {
  ranked <- order(observed, decreasing = TRUE)
  reached <- .Call(C_prw_step_down, list(
    thresholds = tie_threshold(observed[ranked]), null = null[ranked, , drop = FALSE]
  ))
  step_down(permutation_p_value(reached, ncol(null)), ranked)
}

# Holm's method, in which a hypothesis is a rival only for the p-values that it could have had, as
# in Tarone's. So those with a large `least` p-value cost the others nothing.
holm_p_values <- function(p_values, least) {
  ranked <- order(p_values, na.last = NA)
  # All that come before one in this order could have had its p-value.
  rivals <- able_to_reach(p_values[ranked], least[ranked]) - seq_along(ranked) + 1
  step_down(rivals * p_values[ranked], ranked, length(p_values))
}

# For each of the `p_values`, the number of `least` ones that are no larger.
able_to_reach <- function(p_values, least) {
  findInterval(p_values * (1 + 1e-9), sort(least))
}
