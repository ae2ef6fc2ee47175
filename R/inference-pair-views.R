# The tests of some pairs of groups in one pool: see src/inference/pair_test.h.

# With more labellings than this, they are drawn and not listed.
most_listed <- 999

# Returns a list for each column of `pairs`: that of test_in_views(), or a `note` on why there is
# none.
test_pool_pairs <- function(pool, coding, pairs, effort, options, call) {
  designs <- lapply(seq_len(ncol(pairs)), function(at) pool_groups(pool_design(pool), pairs[, at]))
  notes <- lapply(designs, why_untestable)
  tests <- lapply(notes, function(note) list(note = note))
  testable <- which(lengths(notes) == 0)
  alone <- vapply(designs[testable], needs_own_views, NA)
  rows <- vapply(designs, function(design) length(design$group), 1L)
  designs <- NULL
  options$permutations <- most_listed
  for (set in c(if (!all(alone)) list(testable[!alone]), as.list(testable[alone]))) {
    groups <- unique(c(pairs[, set]))
    built <- views_of_pool(pool_groups(pool, groups), coding, options, call, mean(rows[set]))
    tests[set] <- test_in_views(built, matrix(match(pairs[, set], groups), 2), effort)
  }
  tests
}

why_untestable <- function(pool) {
  if (!any(in_mixed_stratum(pool))) {
    pair_notes[["apart"]]
  } else if (!is.null(pool$covariates)) {
    covariate_fault(pool)$note
  }
}

# These designs change the features themselves, in a way that depends on the pair.
needs_own_views <- function(pool) {
  !is.null(pool$covariates) || is_weighted(pool) || has_uneven_clusters(without_idle_rows(pool))
}

# `built` is from views_of_pool(). Returns for each pair its `shuffles`, which are 0 if a bound at
# the `clear_level` sufficed, and their `exceedances`; whether they were `listed` and `clustered`;
# the `least_p` of any test; and what was `seen`, as from observe_features().
test_in_views <- function(built, pairs, effort) {
  views <- built$views
  design <- pool_design(built$pool)
  design$place <- seq_along(design$group)
  requests <- lapply(seq_len(ncol(pairs)), function(at) {
    pair_request(pool_groups(design, pairs[, at]), views)
  })
  if (!is_exact(views$layout)) effort$clear_level <- 0
  solved <- native(
    .Call(C_prw_test_pairs, views, requests, effort, built$context$settings), built$context$call
  )
  lapply(seq_along(requests), function(at) {
    listed <- !is.null(requests[[at]]$listed)
    list(
      shuffles = solved$shuffles[at], exceedances = solved$exceedances[at], listed = listed,
      clear_level = if (listed) 0 else effort$clear_level, least_p = requests[[at]]$least_p,
      clustered = !is.null(design$clusters),
      seen = c(views[c("columns", "relations")], list(
        evidence = solved$evidence[, at], by_group = matrix(solved$by_group[, at], ncol = 2),
        scores = solved$scores[, at]
      ))
    )
  })
}

# A pair as C reads it. The `place` in its `design` has each row's number in the views.
pair_request <- function(design, views) {
  shuffling <- views$shuffling
  if (is_exact(views$layout)) {
    design <- pool_rows(design, in_mixed_stratum(design))
    shuffling <- new_shuffling(design, most_listed)
  }
  list(
    units = views$shuffling$unit[design$place[!duplicated(shuffling$unit)]] - 1L,
    labels = shuffling$labels - 1L, stratum = shuffling$strata - 1L, strata = max(shuffling$strata),
    seed = draw_seeds(1), least_p = shuffling$least_p,
    listed = if (!is.null(shuffling$others)) shuffling$others - 1L
  )
}
