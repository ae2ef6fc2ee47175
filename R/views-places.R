# The test's verdict on each place that the local views look at: see views-local.R.

# `built` is from views_of_pool(), `evidence` from observe_features(), and `null` has the statistics
# of the shuffles. `weigh()` turns statistics into the parts' `terms`, as view_evidence() does.
# Returns
#   `sets`   of tested rows, with the numbers of those that are `cells`
#   `found`  a row for each claim about a `set`: whether its rows have `moved` or multiplied,
#            whether it is `given` as a stratum or a level, the `group` that stands out and its
#            `sign`, the `evidence` and what is `needed` for 0.05, a `score` to rank claims by, and
#            `p.adjusted` for all of them, which is at least `p_value`
#   `rows`   from place_rows()
tested_places <- function(built, evidence, null, weigh, p_value) {
  views <- built$views
  parts <- which(vapply(views$summaries[views$parts$part], function(own) !is.null(own$set), NA))
  found <- no_claims
  if (length(parts) > 0) {
    highest <- sort(log_sum_exp(weigh(null)$terms[parts, , drop = FALSE]))
    found <- do.call(rbind, lapply(parts, function(part) {
      scores_of <- function(terms) {
        statistics <- matrix(0, nrow(null), length(terms))
        statistics[views$parts$row[part] + 1, ] <- terms
        weigh(statistics)$terms[part, ]
      }
      place_claims(views$summaries[[views$parts$part[part]]], evidence, scores_of, highest)
    }))
    found$given <- found$set %in% views$places$given
    found$p.adjusted <- pmax(found$p.adjusted, p_value)
  }
  rows <- place_rows(built, any(found$p.adjusted <= naming_level))
  c(views$places[c("sets", "cells")], list(found = found, rows = rows))
}

no_claims <- data.frame(
  set = integer(), moved = logical(), given = logical(), group = integer(), sign = numeric(),
  evidence = numeric(), needed = numeric(), score = numeric(), p.adjusted = numeric()
)

# Each item of a `summary` is judged as if it were the whole statistic, against the `highest` score
# that any had in each shuffle.
place_claims <- function(summary, evidence, scores_of, highest) {
  features <- matrix(summary$feature + 1L, length(summary$set))
  own <- drop(matrix(evidence$evidence[features], nrow(features)) %*% summary$factor)
  p_values <- function(scores) {
    reaching <- length(highest) - findInterval(tie_threshold(scores), highest, left.open = TRUE)
    (1 + reaching) / (1 + length(highest))
  }
  terms <- own + summary$weight
  scores <- scores_of(terms)
  grid <- c(seq(min(terms), max(terms), length.out = 500), terms)
  least <- min(grid[p_values(scores_of(grid)) <= naming_level], Inf)
  by_group <- rowsum(abs(evidence$by_group[features, , drop = FALSE]), c(row(features)))
  group <- if (ncol(by_group) == 2) rep(2L, nrow(features)) else max.col(by_group, "first")
  moved <- summary$moved
  data.frame(
    set = summary$set, moved, group,
    sign = if (moved) 1 else sign(evidence$by_group[cbind(features[, 1], group)]), evidence = own,
    needed = least - summary$weight, score = terms / summary$factor[1],
    p.adjusted = p_values(scores)
  )
}

# The tested rows: each one's `place` in the input's pool, its `group`, `unit`, `weights` and
# `chances` of each group, and the `points` with their squared `radius` and the `columns` of
# local_views(). If they are to be `linked`, also their `edges`.
place_rows <- function(built, linked) {
  pool <- built$pool
  layout <- built$context$layout
  unit <- layout$unit + 1L
  strata <- layout$stratum[unit] + 1L
  chances <- if (is.null(pool$covariates) || is.null(built$views$shuffling$model)) {
    block_means(group_indicators(pool$group), layout$weights, strata)[strata, , drop = FALSE]
  } else {
    t(layout$model$chances)[unit, , drop = FALSE]
  }
  columns <- built$views$places$columns
  points <- built$views$places$points
  list(
    place = pool$place, group = pool$group, unit = unit, weights = layout$weights,
    chances = chances, points = points, radius = rowSums(points^2), columns = columns,
    edges = if (linked) row_edges(columns, built$context)
  )
}
