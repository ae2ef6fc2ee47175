plain_design <- function(group, ...) {
  n <- length(group)
  utils::modifyList(list(group = group, weights = rep(1, n), strata = rep(1L, n)), list(...))
}

# The settings and the call for C, with the `layout` of a design.
view_context <- function(group, ..., shuffling = new_shuffling(design)) {
  design <- plain_design(group, ...)
  values <- cbind(seq_along(group) + 0)
  list(
    layout = labelled_layout(blind_layout(values, design, shuffling), design, shuffling, values),
    settings = run_settings(prw_control(), user_call), call = user_call
  )
}

plain_observations <- function(values) {
  new_observations(values, plan_coding(values, NULL, NULL, NULL))
}

# The views of some features, graphs and geometries alone.
bare_views <- function(context, values = seq_along(context$layout$unit) + 0, kinds = "plain", ...) {
  store <- feature_store(context$layout, context)
  numbers <- store$add(values, kinds)
  list(
    layout = context$layout, table = pack_features(store, context$layout, context),
    family = list(count = 1, feature = 0L, owner = 0L, log_prior = 0), numbers = numbers, ...
  )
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

# Wald's sequential test of a level of 0.05 against one of 0.10. It passes the first 99 times in
# 100, and the second 5 times.
keeps_level <- function(p_value) {
  odds <- seed <- 0
  while (odds > log(0.05 / 0.99) && odds < log(0.95 / 0.01)) {
    set.seed(seed <- seed + 1)
    odds <- odds + if (p_value() <= 0.05) log(0.1 / 0.05) else log(0.9 / 0.95)
  }
  odds < 0
}

expect_level <- function(p_value) {
  skip_simulation()
  expect_true(keeps_level(p_value))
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
