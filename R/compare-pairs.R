# Each pair of three or more groups. A pair is tested on its own rows alone: shuffles that brought
# in a third group, which may differ from both, would not show what chance does to these two.

# Returns the `table` for users, and the `effects` that its intervals are made from.
compare_pairs <- function(pool, shown, coding, groups, p_value, design, tick, call) {
  pairs <- group_pairs(length(groups))
  if (ncol(pairs) > 200) {
    message(new_condition(c(
      sprintf("Testing %s of groups can take minutes.", count_of(ncol(pairs), "pair")),
      "`pairs = FALSE` leaves them out.\n"
    ), c("prw_message_large", "message"), call, list()))
  }
  settings <- neutral_settings(design$control, 1L, call)
  results <- lapply(seq_len(ncol(pairs)), function(at) {
    two <- pair_pool(pool, pairs[, at])
    # Strata can keep two groups apart, and then nothing can be said of them.
    if (!any(in_mixed_stratum(two))) {
      return(c(unknown_effect, p_value = 1, observed = 0, null = 0))
    }
    tested <- test_views(two, coding, design, tick, call)
    c(
      held_out_cost(pair_pool(shown, pairs[, at]), settings, call)[names(unknown_effect)],
      tested[c("p_value", "observed", "null", "enumerated")]
    )
  })
  field <- function(name) vapply(results, `[[`, numeric(1), name)
  effects <- data.frame(Map(field, names(unknown_effect)), p.value = field("p_value"))
  table <- data.frame(
    group1 = groups[pairs[1, ]], group2 = groups[pairs[2, ]],
    distance_intervals(effects, design$conf.level), p.value = effects$p.value,
    p.adjusted = pmax(adjust_pairs(results, design$permutations), p_value)
  )
  list(table = table, effects = effects)
}

pair_pool <- function(pool, pair) {
  pool <- pool_rows(pool, pool$group %in% pair)
  pool$group <- match(pool$group, pair)
  pool
}

# Holm's method, but for one step. Where it multiplies a p-value by the number of pairs left, this
# adds up each of those pairs' chances of reaching the statistic. The two agree in principle, but
# Holm's could not go below pairs / permutations, which is 0.045 for ten groups.
adjust_pairs <- function(results, permutations) {
  p_values <- vapply(results, `[[`, numeric(1), "p_value")
  if (!all(vapply(results, function(result) isFALSE(result$enumerated), NA))) {
    return(stats::p.adjust(p_values, "holm"))
  }
  observed <- vapply(results, `[[`, numeric(1), "observed")
  ranked <- order(observed, decreasing = TRUE)
  thresholds <- tie_threshold(observed[ranked])
  chances <- rep(1 / (1 + permutations), length(ranked))
  for (step in seq_along(ranked)) {
    null <- sort(results[[ranked[step]]]$null)
    earlier <- seq_len(step)
    reaching <- length(null) - findInterval(thresholds[earlier], null, left.open = TRUE)
    chances[earlier] <- chances[earlier] + reaching / (1 + length(null))
  }
  pmin(cummax(pmax(chances, p_values[ranked])), 1)[order(ranked)]
}
