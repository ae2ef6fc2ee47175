# The test's verdict on each place that the local views look at: see views-local.R.

# `built` is from views_of_pool(), `evidence` from observe_features(), and `null` has the `terms` of
# view_evidence() for the shuffles. `scores_of(part, statistics)` gives those of one part. Returns
#   `sets`   of tested rows, with the numbers of those that are `cells` and `trails`
#   `found`  a row for each claim about a `set`: whether its rows have `moved` or multiplied,
#            whether it is `given` as a stratum or a level, the `group` that stands out and its
#            `sign`, the `evidence` and what is `needed` for 0.05, a `score` to rank claims by, and
#            `p.adjusted` for all of them, which is at least `p_value`
#   `rows`   from place_rows()
tested_places <- function(built, evidence, null, scores_of, p_value) {
  views <- built$views
  places <- views$places
  summaries <- views$summaries[views$parts$part]
  located <- !vapply(summaries, function(own) is.null(own$set), NA)
  parts <- which(located | views$parts$part == "trails")
  highest <- if (length(parts) > 0) sort(log_sum_exp(null[parts, , drop = FALSE]))
  found <- no_claims
  for (part in parts) {
    judged <- function(claims) judged_claims(claims, function(own) scores_of(part, own), highest)
    if (located[part]) {
      claims <- judged(summary_claims(summaries[[part]], evidence))
    } else {
      trails <- observed_trails(built)
      claims <- judged(trail_claims(trails, built$pool$group))
      # A trail that chance could have made is no place at all.
      real <- claims$p.adjusted <= naming_level
      places$trails <- length(places$sets) + seq_len(sum(real))
      claims <- replace(claims[real, ], "set", list(places$trails))
      places$sets <- c(places$sets, trails$sets[real])
    }
    found <- rbind(found, cbind(claims, given = claims$set %in% places$given))
  }
  found$p.adjusted <- pmax(found$p.adjusted, p_value)
  rows <- place_rows(built, any(found$p.adjusted <= naming_level & !found$moved))
  list(sets = places$sets, cells = places$cells, trails = places$trails, found = found, rows = rows)
}

no_claims <- data.frame(
  set = integer(), moved = logical(), given = logical(), group = integer(), sign = numeric(),
  evidence = numeric(), needed = numeric(), score = numeric(), p.adjusted = numeric()
)

# A claim for each item of a `summary`, with its `weight` in the statistic, and the `factor` by
# which its evidence counts there.
summary_claims <- function(summary, evidence) {
  features <- matrix(summary$feature + 1L, length(summary$set))
  by_group <- rowsum(abs(evidence$by_group[features, , drop = FALSE]), c(row(features)))
  group <- if (ncol(by_group) == 2) rep(2L, nrow(features)) else max.col(by_group, "first")
  moved <- summary$moved
  data.frame(
    set = summary$set, moved, group,
    sign = if (moved) 1 else sign(evidence$by_group[cbind(features[, 1], group)]),
    evidence = drop(matrix(evidence$evidence[features], nrow(features)) %*% summary$factor),
    weight = summary$weight, factor = summary$factor[1]
  )
}

# The `sets` of rows of the observed labels' trails, and their `evidence`.
observed_trails <- function(built) {
  context <- built$context
  labels <- list(labels = built$views$shuffling$labels - 1L)
  found <- native(.Call(C_prw_trails, built$views, labels, context$settings), context$call)
  members <- matrix(found$members + 1L, ncol = length(found$sizes))
  sets <- lapply(seq_along(found$sizes), function(at) members[seq_len(found$sizes[at]), at])
  list(sets = sets, evidence = found$evidence)
}

trail_claims <- function(trails, group) {
  data.frame(
    set = seq_along(trails$sets), moved = FALSE, group = group[vapply(trails$sets, `[`, 1L, 1)],
    sign = 1, evidence = trails$evidence, weight = 0, factor = 1
  )
}

# Each claim is judged as if it were the whole statistic, against the `highest` score that any had
# in each shuffle.
judged_claims <- function(claims, scores_of, highest) {
  p_values <- function(scores) {
    reaching <- length(highest) - findInterval(tie_threshold(scores), highest, left.open = TRUE)
    (1 + reaching) / (1 + length(highest))
  }
  terms <- claims$evidence + claims$weight
  grid <- c(seq(min(terms, 0), max(terms), length.out = 500), terms)
  least <- min(grid[p_values(scores_of(grid)) <= naming_level], Inf)
  data.frame(
    claims[c("set", "moved", "group", "sign", "evidence")], needed = least - claims$weight,
    score = terms / claims$factor, p.adjusted = p_values(scores_of(terms))
  )
}

# The tested rows: each one's `place` in the input's pool, its `group`, `unit`, `weights` and
# `chances` of each group, and the `points` with their squared `radius` and the `columns` of
# local_views(). If they are to be `linked`, also the function `link_means()` from row_links().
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
    link_means = if (linked) row_links(built$views, built$context)
  )
}

# Returns a function from a value for each row to its means over each row's links, in three spaces.
# The trails have two of them, and very many rows get only one.
row_links <- function(views, context) {
  spaces <- if (is.null(views$trails)) c("columns", "points", "as_given") else "as_given"
  if (length(context$layout$unit) > trailed_rows[2]) spaces <- spaces[1]
  nearest <- lapply(views$places[spaces], function(points) {
    find_neighbours(points, link_count, context)$row
  })
  link_averager(as_links(c(list(views$trails$nearest), nearest)), context)
}

# Its own function, so that the views are not kept alive with the links.
link_averager <- function(links, context) {
  force(links)
  force(context)
  function(values) {
    native(.Call(C_prw_link_means, cbind(values), links, context$settings), context$call)$means
  }
}
