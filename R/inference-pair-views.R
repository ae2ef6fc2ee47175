# The tests of some pairs of groups in one input: see src/pairs/pair_test.h.

# With more labellings than this, they are drawn and not listed.
most_listed <- 999

# Returns a list for each column of `pairs`: that of test_in_views(), or a `note` on why there is
# none.
test_input_pairs <- function(input, pairs, effort, options, call) {
  designs <- lapply(seq_len(ncol(pairs)), function(at) design_groups(input$design, pairs[, at]))
  notes <- lapply(designs, why_untestable)
  tests <- lapply(notes, function(note) list(note = note))
  testable <- which(lengths(notes) == 0)
  alone <- vapply(designs[testable], needs_own_views, NA)
  rows <- vapply(designs, function(design) length(design$group), 1L)
  designs <- NULL
  options$permutations <- most_listed
  for (set in c(if (!all(alone)) list(testable[!alone]), as.list(testable[alone]))) {
    groups <- unique(c(pairs[, set]))
    own <- input_groups(input, groups)
    study <- blind_study(own$observations, own$design, options, call, mean(rows[set]))
    tests[set] <- test_in_views(study, matrix(match(pairs[, set], groups), 2), effort)
  }
  tests
}

why_untestable <- function(design) {
  if (!any(in_mixed_stratum(design))) {
    pair_notes[["apart"]]
  } else if (!is.null(design$covariates)) {
    covariate_fault(design)$note
  }
}

# These designs change the features themselves, in a way that depends on the pair.
needs_own_views <- function(design) {
  !is.null(design$covariates) || is_weighted(design) ||
    has_uneven_clusters(design_rows(design, tested_rows(design, evened = FALSE)))
}

# `study` is from blind_study(). Returns for each pair its `p_value`; its `shuffles`, which are 0 if
# a bound sufficed, and their `exceedances`; whether it is `clustered`; the `least_p` of any test;
# and what was `seen`, as from observe_features().
test_in_views <- function(study, pairs, effort) {
  views <- study_views(study)
  context <- study$blinded$context
  pairs <- lapply(seq_len(ncol(pairs)), function(at) native_pair(study, pairs[, at]))
  listed <- !vapply(pairs, function(pair) is.null(pair$listed), NA)
  pilot_counts <- vapply(pairs, function(pair) ncol(pair$listed) %||% effort$pilots, 0)
  clear_level <- if (study$blinded$exchangeable) effort$clear_level else 0
  seen <- observe_pairs(views, pairs, pilot_counts, clear_level, context)
  solve <- function(tests, done, counts) {
    # Listed labellings are their own pilots.
    statistics <- seen$pilots[tests]
    drawn <- !listed[tests]
    statistics[drawn] <- shuffle_pairs(
      views, pairs, seen, tests[drawn], effort$pilots + done[drawn], counts[drawn], context
    )
    statistics
  }
  most <- ifelse(listed, pilot_counts, effort$shuffles * !seen$clear)
  results <- sequential_tests(seen$observed, solve, most, effort$stop_after, listed, seen$pilots)
  lapply(seq_along(pairs), function(at) {
    result <- results[[at]]
    # The bound is a second chance to be wrong, which the other p-values pay for.
    p_value <- clear_level * (!listed[at]) + result$p_value * (!seen$clear[at])
    list(
      p_value = min(max(p_value, pairs[[at]]$least_p), 1), shuffles = length(result$null),
      exceedances = result$exceedances, least_p = pairs[[at]]$least_p,
      clustered = !is.null(study$design$clusters),
      seen = c(views$family[c("columns", "relations")], list(
        evidence = seen$evidence[, at], by_group = matrix(seen$by_group[, at], ncol = 2),
        scores = seen$scores[, at]
      ))
    )
  })
}

# What observe_pairs() of src/pairs/pair_test.h finds, with a list of the statistics of each pair's
# `pilots`.
observe_pairs <- function(views, pairs, counts, clear_level, context) {
  request <- list(pairs = pairs, first = 0 * counts, counts = counts, clear_level = clear_level)
  seen <- native(.Call(C_prw_observe_pairs, views, request, context$settings), context$call)
  c(seen, list(pilots = in_pieces(seen$statistics, counts)))
}

# A list of the statistics of `counts` shuffles, from number `first`, for the pairs that are
# `chosen`.
shuffle_pairs <- function(views, pairs, seen, chosen, first, counts, context) {
  request <- list(
    pairs = pairs[chosen], first = as.double(first), counts = as.double(counts),
    edge = seen$edge[, chosen], unit = seen$unit[, chosen]
  )
  solved <- native(.Call(C_prw_shuffle_pairs, views, request, context$settings), context$call)
  in_pieces(solved$statistics, counts)
}

in_pieces <- function(values, counts) {
  Map(function(end, count) values[end - count + seq_len(count)], cumsum(counts), counts)
}

# Two `groups` of a study, as C reads them.
native_pair <- function(study, groups) {
  rows <- which(study$design$group %in% groups)
  shuffling <- study$shuffling
  if (study$blinded$exchangeable) {
    design <- design_groups(study$design, groups)
    mixed <- in_mixed_stratum(design)
    rows <- rows[mixed]
    shuffling <- new_shuffling(design_rows(design, mixed), most_listed)
  }
  list(
    units = study$shuffling$unit[rows[!duplicated(shuffling$unit)]] - 1L,
    labels = shuffling$labels - 1L, stratum = shuffling$strata - 1L, strata = max(shuffling$strata),
    seed = draw_seeds(1), least_p = shuffling$least_p,
    listed = if (!is.null(shuffling$others)) shuffling$others - 1L
  )
}
