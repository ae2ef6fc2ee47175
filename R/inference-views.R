# One permutation test over all the views. src/inference/surprise.h says how they are combined.

pilot_shuffles <- 200

# Returns the `views` of a pool, with their `shuffling`, and the `context` and the `pool` that they
# were built from. Views for pairs of groups, which have about `pair_rows` each, have cheaper
# projections.
views_of_pool <- function(pool, coding, options, call, pair_rows = NULL) {
  # Roots give the rare shares of a composition a say, as in Hellinger's distance.
  if (!is.null(pool$evened)) pool$values <- sqrt(pool$evened)
  pool$place <- seq_along(pool$group)
  pool <- pool_rows(pool, neutral_order(pool))
  pool <- without_idle_rows(pool)
  if (is.null(pair_rows) || max(pool$group) == 2) pool <- with_even_clusters(pool)
  pool <- as_tested(pool)
  shuffling <- new_shuffling(pool, options$permutations)
  recorded <- pool$values
  scaled <- !is.null(options$scale) && !isFALSE(options$scale)
  nominal <- core_coding(coding, pool)$nominal
  pool <- scale_pool(tested_residuals(pool, nominal), scaled, call, nominal)
  context <- list(
    layout = view_layout(pool, shuffling), settings = options$settings, call = call,
    pair_rows = pair_rows
  )
  views <- c(build_views(pool, recorded, coding, context), list(shuffling = shuffling))
  if (!is.null(views$scan)) {
    views$scan <- with_scan_moments(views$scan, row_chances(context$layout), context)
  }
  recorded <- NULL
  release_memory(context)
  list(views = views, context = context, pool = pool)
}

# Returns the result of permutation_test(), with the `shuffling`, the number of `rows` that it used,
# the table of `views`, the `places` that regions are made from, and the `evidence` on the variables.
test_views <- function(pool, coding, options, tick, call) {
  built <- views_of_pool(pool, coding, options, call)
  # The workers need not have the places.
  views <- built$views[names(built$views) != "places"]
  context <- built$context
  shuffling <- views$shuffling
  settings <- context$settings
  observed <- labelled_statistics(as_observed(views), shuffling$labels, settings, call)$statistics

  solver <- function(tick) {
    labelling_solver(shuffled_views, views, settings, options$control, tick, call)
  }
  pilots <- solver(if (is.null(shuffling$others)) tick)(draw_tickets(shuffling, pilot_shuffles))
  pilots <- cbind(if (!is.null(shuffling$others)) observed, pilots$statistics)
  evidence <- observe_features(views, shuffling$labels, context)
  views$family <- rank_family(views$family, evidence$scores)

  rounds <- list()
  weigh <- function(statistics) view_evidence(statistics, pilots, views$parts, context)
  solve <- function(tickets) {
    rounds[[length(rounds) + 1]] <<- solved <- solver(tick)(tickets)
    weigh(solved$statistics)$combined
  }
  seen <- weigh(observed)
  result <- permutation_test(seen$combined, solve, shuffling, options)
  null <- join_chunks(rounds)
  weighed <- weigh(null$statistics)
  c(result, list(
    shuffling = shuffling, rows = length(built$pool$group),
    views = view_table(seen$by_view, weighed$by_view, result$p_value),
    places = c(built$views$places[c("columns", "original")], list(
      windows = differing_windows(
        views, built$views$places$windows, observed, null$statistics, evidence$scan_scores,
        result$p_value
      ),
      place = built$pool$place, group = built$pool$group, unit = shuffling$unit,
      weights = context$layout$weights, chances = row_chances(context$layout), scan = views$scan
    )),
    evidence = c(evidence, list(
      columns = views$columns, relations = views$relations, tallies = null$tallies,
      highest = null$statistics[nrow(null$statistics), ], values = built$pool$values,
      context = context, labels = shuffling$labels
    ))
  ))
}

shuffled_views <- function(tickets, views, settings, call) {
  units <- length(views$shuffling$labels)
  blocks <- index_blocks(length(tickets), min(units / 8, 2^14 / settings$threads))
  join_chunks(with_labellings(views$shuffling, function(labelling) {
    lapply(blocks, function(block) {
      labelled_statistics(views, vapply(tickets[block], labelling, integer(units)), settings, call)
    })
  }))
}

# For each labelling, the evidence of each part as `terms`, `by_view`, and `combined`.
view_evidence <- function(statistics, pilots, parts, context) {
  weighed <- native(
    .Call(C_prw_part_evidence, statistics, pilots, parts, context$settings), context$call
  )
  rows <- split(seq_len(nrow(parts)), factor(parts$view, unique(parts$view)))
  by_view <- lapply(rows, function(at) log_sum_exp(weighed$terms[at, , drop = FALSE]))
  list(by_view = do.call(rbind, by_view), combined = weighed$combined, terms = weighed$terms)
}

# Westfall and Young's step-down p-values, strongest view first. None is below that of the whole.
view_table <- function(observed, null, p_value) {
  ranked <- order(observed, decreasing = TRUE)
  adjusted <- numeric(length(ranked))
  highest <- -Inf
  for (step in rev(seq_along(ranked))) {
    highest <- pmax(null[ranked[step], ], highest)
    adjusted[step] <- share_reaching(highest, observed[ranked[step]])
  }
  data.frame(view = rownames(observed)[ranked], p.adjusted = pmax(cummax(adjusted), p_value))
}
