# Whether the groups differ, and which variables and pairs do.

# `input` is from read_comparison(). Returns the result of permutation_test(), with
#   `views`      their adjusted p-values
#   `places`     the tested rows, and the windows among them that differ
#   `variables`  from variable_significance()
#   `leanings`   from column_leanings()
#   `pairs`      from test_all_pairs(), or NULL
#   `design`     from describe_design()
#   `least_p`    the least p-value that the design and the permutations allow
test_comparison <- function(input, options, call) {
  design <- input$design
  count <- length(input$groups)
  pair_count <- if (count > 2 && options$pairs) choose(count, 2) else 0
  steps <- pilot_shuffles + options$permutations + pair_steps * pair_count
  warn_if_plan_unused(call)
  with_progress_bar(steps, function(tick) {
    study <- blind_study(input$observations, design, options, call)
    whole <- test_views(study, options, tick, call)
    shuffling <- study$shuffling
    if (!is.null(design$clusters)) warn_if_few_clusters(shuffling, call)
    tested <- c(whole[c(
      "observed", "null", "exceedances", "stopped_early", "p_value", "views", "places"
    )], list(
      least_p = max(shuffling$least_p, if (!whole$enumerated) 1 / (1 + options$permutations)),
      variables = variable_significance(whole$evidence, study, whole$p_value),
      leanings = column_leanings(whole$evidence),
      design = describe_design(
        filled_values(input$observations), design, shuffling, length(study$rows), input$names,
        input$blind
      )
    ))
    study <- whole <- NULL
    if (pair_count > 0) {
      tested$pairs <- test_all_pairs(input, tested$p_value, options, tick, call)
    }
    tested
  })
}

# For each column and group, as a normal score: the test's evidence that the group has a higher
# `location` than the rest, that it has more `repeats`, and that it has more `missing` values.
# `levels` has the evidence of all levels of a factor together, by column alone.
column_leanings <- function(evidence) {
  of_kind <- function(kind) {
    own <- evidence$by_group[evidence$columns[, kind] + 1L, , drop = FALSE]
    sign(own) * sqrt(2 * abs(own))
  }
  list(
    location = of_kind("location"), missing = of_kind("missing"),
    levels = sqrt(2 * evidence$evidence[evidence$columns[, "levels"] + 1L]),
    repeats = Reduce(stronger, lapply(feature_classes$repeats, of_kind))
  )
}

stronger <- function(a, b) {
  larger <- abs(b) > abs(a)
  replace(a, larger, b[larger])
}
