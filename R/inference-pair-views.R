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

# `study` is from blind_study(). Returns for each pair its `shuffles`, which are 0 if a bound at
# the `clear_level` sufficed, and their `exceedances`; whether they were `listed` and `clustered`;
# the `least_p` of any test; and what was `seen`, as from observe_features().
test_in_views <- function(study, pairs, effort) {
  views <- study_views(study)
  context <- study$blinded$context
  requests <- lapply(seq_len(ncol(pairs)), function(at) pair_request(study, pairs[, at]))
  if (!study$blinded$exchangeable) effort$clear_level <- 0
  solved <- native(.Call(C_prw_test_pairs, views, requests, effort, context$settings), context$call)
  lapply(seq_along(requests), function(at) {
    listed <- !is.null(requests[[at]]$listed)
    list(
      shuffles = solved$shuffles[at], exceedances = solved$exceedances[at], listed = listed,
      clear_level = if (listed) 0 else effort$clear_level, least_p = requests[[at]]$least_p,
      clustered = !is.null(study$design$clusters),
      seen = c(views$family[c("columns", "relations")], list(
        evidence = solved$evidence[, at], by_group = matrix(solved$by_group[, at], ncol = 2),
        scores = solved$scores[, at]
      ))
    )
  })
}

# Two `groups` of a study, as C reads them.
pair_request <- function(study, groups) {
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
