view_context <- function(group, strata = rep(1L, length(group)), clusters = NULL) {
  pool <- list(group = group, strata = strata, clusters = clusters, weights = rep(1, length(group)))
  layout <- view_layout(pool, new_shuffling(pool))
  list(layout = layout, settings = run_settings(prw_control(), user_call), call = user_call)
}

# The views of some features, graphs and geometries alone.
bare_views <- function(context, values = seq_along(context$layout$unit) + 0, kinds = "plain", ...) {
  store <- feature_store(context)
  numbers <- store$add(values, kinds)
  family <- list(count = 1, feature = 0L, owner = 0L, log_prior = 0)
  list(layout = context$layout, table = store$pack(), family = family, numbers = numbers, ...)
}

# Simulations repeat the same code many times, which the sanitizers need not wait for.
skip_simulation <- function() {
  skip_on_cran()
  skip_if(Sys.getenv("PRW_SIMULATIONS") == "false", "simulations are off")
}

rejection_rate <- function(runs, p_value) {
  skip_simulation()
  mean(vapply(seq_len(runs), function(seed) {
    set.seed(seed)
    p_value()
  }, 0) <= 0.05)
}

# The stages of prw_compare() up to its p-values, as the later ones would take most of a study's
# time. `pairs(p_value)` says whether to test the pairs of groups.
tested_only <- function(formula, data, ..., adjust = NULL, permutations = 19, composition = FALSE,
                        pairs = function(p_value) FALSE, stop_after = Inf) {
  internal <- asNamespace("prw")
  call <- quote(prw_compare())
  study <- internal$read_formula(
    formula, data, list(...), NULL, FALSE, call, mixed = TRUE, adjust = adjust
  )
  options <- internal$check_comparison(
    permutations, stop_after, NULL, 0.95, FALSE, prw_control(), call
  )
  input <- internal$read_comparison(study, composition, call)
  found <- internal$test_comparison(input, options, call)
  if (length(input$groups) > 2 && pairs(found$p_value)) {
    found$pairs <- internal$test_all_pairs(input, found$p_value, options, NULL, call)
  }
  found
}
