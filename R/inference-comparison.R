# The second stage of a comparison: whether the groups differ, and which variables and pairs do.

# `input` is from read_comparison(). Returns the result of permutation_test(), with
#   `views`      their adjusted p-values
#   `places`     the tested rows, and the windows among them that differ
#   `variables`  from variable_significance()
#   `leanings`   from column_leanings()
#   `pairs`      from test_all_pairs(), or NULL
#   `design`     from describe_design()
#   `least_p`    the least p-value that the design and the permutations allow
test_comparison <- function(input, options, call) {
  pool <- input$pool
  count <- length(input$groups)
  pair_count <- if (count > 2 && options$pairs) choose(count, 2) else 0
  steps <- pilot_shuffles + options$permutations + pair_steps * pair_count
  warn_if_plan_unused(call)
  with_progress_bar(steps, function(tick) {
    whole <- test_views(pool, input$coding, options, tick, call)
    if (!is.null(pool$clusters)) warn_if_few_clusters(whole$shuffling, call)
    tested <- c(whole[c(
      "observed", "null", "exceedances", "stopped_early", "p_value", "views", "places"
    )], list(
      least_p = attainable_p(whole, options),
      variables = variable_significance(whole$evidence, input$coding, whole$p_value),
      leanings = column_leanings(whole$evidence),
      design = describe_design(pool, whole$shuffling, whole$rows, input$names)
    ))
    whole <- NULL
    if (pair_count > 0) {
      tested$pairs <- test_all_pairs(input, tested$p_value, options, tick, call)
    }
    tested
  })
}

attainable_p <- function(tested, options) {
  max(tested$shuffling$least_p, if (!tested$enumerated) 1 / (1 + options$permutations))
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
