# The test of each pair of three or more groups. A pair is tested on its own rows alone: shuffles
# that brought in a third group, which may differ from both, would not show what chance does to
# these two.

# More pairs than this take long enough for a message.
many_pairs <- 200

pair_notes <- c(
  apart = "no shared stratum", terms = "too few rows for the covariates",
  few = "too few rows to reach 0.05", shuffles = "too few permutations to reach 0.05"
)

# Returns a data frame of `p.value`, `p.adjusted`, `note` and `least_p`, in the order of
# group_pairs(). The last is NA if there was no test. No pair is adjusted to less than `overall`,
# the p-value of all groups.
test_pairs <- function(pool, coding, overall, options, tick, call) {
  pairs <- group_pairs(max(pool$group))
  if (ncol(pairs) > many_pairs) {
    message(new_condition(c(
      sprintf("Testing %s of groups can take minutes.", count_of(ncol(pairs), "pair")),
      "`pairs = FALSE` leaves them out.\n"
    ), c("prw_message_large", "message"), call, list()))
  }
  # Each pair's shuffles also judge the other pairs, so none can be cut short.
  options$stop_after <- Inf
  results <- lapply(seq_len(ncol(pairs)), function(at) {
    test_pair(pair_pool(pool, pairs[, at]), coding, options, tick, call)
  })
  table <- data.frame(
    p.value = rep(1, ncol(pairs)), p.adjusted = 1, note = NA_character_, least_p = NA
  )
  tested <- !vapply(results, is.character, NA)
  table$note[!tested] <- unlist(results[!tested], use.names = FALSE)
  if (any(tested)) table[tested, ] <- adjust_pairs(results[tested], options$permutations)
  table$p.adjusted <- pmax(table$p.adjusted, overall)
  table
}

pair_pool <- function(pool, pair) {
  pool <- pool_rows(pool, pool$group %in% pair)
  pool$group <- match(pool$group, pair)
  pool
}

# The result of the test, or the note that says why there is none.
test_pair <- function(pool, coding, options, tick, call) {
  if (!any(in_mixed_stratum(pool))) {
    return(pair_notes[["apart"]])
  }
  if (!is.null(pool$covariates) && (!is.null(term_shortage(pool)) || is_determined(pool))) {
    return(pair_notes[["terms"]])
  }
  tested <- test_views(pool, coding, options, tick, call)
  c(tested[c("p_value", "observed", "null", "enumerated")], list(
    least_p = tested$shuffling$least_p, attainable = attainable_p(tested, options)
  ))
}

# Holm's method, but for one step. Where it multiplies a p-value by the number of pairs left, this
# adds up each of those pairs' chances of being as surprising. So a small pair, which never can be,
# costs the others nothing, and the result can go below pairs / permutations.
adjust_pairs <- function(results, permutations) {
  field <- function(name) vapply(results, `[[`, numeric(1), name)
  scores <- lapply(results, pair_surprises)
  observed <- vapply(scores, `[`, numeric(1), 1)
  listed <- vapply(results, `[[`, NA, "enumerated")
  ranked <- order(observed, decreasing = TRUE)
  thresholds <- tie_threshold(observed[ranked])
  # Drawn labellings share one count for the observed one. Listed ones include it.
  chances <- rev(cummax(rev(!listed[ranked]))) / (1 + permutations)
  for (step in seq_along(ranked)) {
    own <- scores[[ranked[step]]]
    null <- sort(if (listed[ranked[step]]) own else own[-1])
    earlier <- seq_len(step)
    reaching <- length(null) - findInterval(thresholds[earlier], null, left.open = TRUE)
    chances[earlier] <- chances[earlier] + reaching / length(own)
  }
  p_values <- field("p_value")
  adjusted <- pmin(cummax(pmax(chances, p_values[ranked])), 1)[order(ranked)]
  notes <- reach_notes(field("least_p"), adjusted <= naming_level, permutations)
  data.frame(p.value = p_values, p.adjusted = adjusted, note = notes, least_p = field("attainable"))
}

# About minus the logarithm of the p-value of each labelling of a pair, the observed one first. All
# are treated alike. Beyond the reach of the shuffles, the tail is taken to be exponential.
pair_surprises <- function(result) {
  statistics <- c(result$observed, result$null)
  if (result$enumerated) {
    below <- findInterval(tie_threshold(statistics), sort(statistics), left.open = TRUE)
    return(-log(1 - below / length(statistics)))
  }
  tail <- exponential_tail(statistics)
  pmin(tail_surprise((statistics - tail[["edge"]]) / tail[["unit"]]), -log(result$least_p))
}

# A pair's best result is its `least_p`, which each pair that was not `found` and can match it adds
# to.
reach_notes <- function(least_p, found, permutations) {
  rivals <- vapply(least_p, function(least) sum(least_p[!found & least_p <= least * (1 + 1e-9)]), 0)
  notes <- rep(NA_character_, length(found))
  notes[!found & 1 / (1 + permutations) > naming_level] <- pair_notes[["shuffles"]]
  notes[!found & rivals > naming_level * (1 + 1e-9)] <- pair_notes[["few"]]
  notes
}
