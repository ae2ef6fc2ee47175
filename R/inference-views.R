# One permutation test over all the views. src/statistics/combination.h says how they are combined.

pilot_shuffles <- 200

# `study` is from blind_study(). Returns the result of permutation_test(), with the table of
# `views`, the `places` that regions are made from, and the `evidence` on the variables.
test_views <- function(study, options, tick, call) {
  windows <- cell_windows(study$blinded)
  views <- study_views(study, windows)
  places <- tested_places(study, views$scan)
  context <- study$blinded$context
  shuffling <- study$shuffling
  settings <- context$settings
  observed <- labelled_statistics(views, shuffling$labels, settings, call, TRUE)$statistics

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
  places$windows <- differing_windows(
    views, windows, observed, null$statistics, evidence$scan_scores, result$p_value
  )
  c(result, list(
    views = view_table(seen$by_view, weighed$by_view, result$p_value), places = places,
    evidence = c(evidence, views$family[c("columns", "relations")], list(
      tallies = null$tallies, highest = null$statistics[nrow(null$statistics), ]
    ))
  ))
}

# The tested rows: each one's `place` in the input, its `group`, `unit`, `weights`, `chances` of
# each group and local `columns`, and the first row that equals it, as `original`.
tested_places <- function(study, scan) {
  blinded <- study$blinded
  list(
    place = study$rows, group = study$design$group, unit = study$shuffling$unit,
    weights = study$layout$weights, chances = row_chances(study$layout), scan = scan,
    columns = local_columns(blinded),
    original = first_equal_rows(cbind(column_form(blinded, "normal"), blinded$blocks))
  )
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

# Strongest view first. No p-value is below that of the whole.
view_table <- function(observed, null, p_value) {
  ranked <- order(observed, decreasing = TRUE)
  adjusted <- pmax(max_t_p_values(observed, null), p_value)
  data.frame(view = rownames(observed)[ranked], p.adjusted = adjusted[ranked])
}
