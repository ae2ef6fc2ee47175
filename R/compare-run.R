# The steps of prw_compare(), from a study to its result.

comparison_format_version <- 1L

# For the fit and the estimate, more rows of a group would add more time than precision.
reported_rows <- 10000

check_comparison <- function(permutations, stop_after, scale, conf.level, pairs, control, call) {
  effort <- c("preset", "start", "starts", "tolerance", "max_iterations")
  c(check_design(permutations, stop_after, control, call), list(
    brief_fit = identical(check_control(control, call)[effort], prw_control()[effort]),
    scale = check_scale(scale, call, null = TRUE), pairs = check_flag(pairs, "pairs", call),
    conf.level = check_number(conf.level, "conf.level", call, 0, 1, c("min", "max"))
  ))
}

check_group_count <- function(groups, name, call) {
  if (length(groups) < 2) {
    abort(c(
      sprintf("`%s` must have at least two groups to compare,", name),
      if (length(groups) == 0) "but has none." else sprintf("but has only %s.", quote_text(groups))
    ), c("prw_error_groups", "prw_error_argument"), call)
  }
}

check_all_weighted <- function(weights, call) {
  if (is.list(weights) && length(unique(lengths(weights) > 0)) > 1) {
    abort(c(
      "Give `weights` for every sample, or for none:",
      "weights move with their rows, so the samples must be weighted alike."
    ), "prw_error_weights", call)
  }
}

# Each group's rows that are used, after checking that there are enough.
count_rows <- function(study, call) {
  sizes <- study$offered
  sizes[] <- 0L
  sizes[names(study$data$weights)] <- vapply(study$data$weights, function(own) sum(own > 0), 1L)
  if (any(sizes < 2)) {
    few <- sprintf("%s has %s", quote_text(names(sizes)), format_count(sizes))[sizes < 2]
    abort(c(
      sprintf("Each group needs at least two usable rows, but %s.", enumerate(few)),
      if (mean(sizes < 2) > 0.5 && length(sizes) > 5) "Is the grouping a measurement?",
      "Leave such groups out, or merge them."
    ), c("prw_error_groups", "prw_error_argument"), call)
  }
  lost <- 1 - lengths(study$data$rows)[names(sizes)] / study$offered
  if (any(lost > 0.2 + 1e-9)) {
    shares <- sprintf("%s of %s", format_share(lost), quote_text(names(sizes)))[lost > 0.2 + 1e-9]
    warn(c(
      sprintf("Missing values cost %s.", enumerate(shares)),
      "The rows that are left may not stand for their group. Consider leaving out the columns with",
      "the most gaps."
    ), "prw_warning_dropped", call)
  }
  sizes
}

run_comparison <- function(study, design, data_name, call) {
  sizes <- count_rows(study, call)
  groups <- names(sizes)
  pool <- pool_study(study, call)
  study$data$samples <- NULL
  coding <- plan_coding(pool$values, study$data$variables, study$levels, call)
  pool$values <- settle_constants(expand_categories(pool$values, coding), call)
  check_separable(pool, call)
  pair_count <- if (length(groups) > 2 && design$pairs) choose(length(groups), 2) else 0
  warn_if_plan_unused(call)
  steps <- (1 + pair_count) * (pilot_shuffles + design$permutations)
  found <- with_progress_bar(steps, function(tick) {
    find_differences(pool, coding, groups, pair_count > 0, design, tick, call)
  })
  fit <- if (length(groups) == 2) {
    comparison_fit(found$shown, study$data, coding, found, design, call)
  }
  described <- c(describe_design(pool, found$shuffling), adjusted = !is.null(pool$covariates))
  result <- list(
    statistic = c(evidence = found$observed), parameter = c(permutations = length(found$null)),
    p.value = found$p_value, method = comparison_method(length(groups), described),
    alternative = "the distributions differ", data.name = data_name, views = found$views,
    variables = found$variables[c("variable", "change", "size", "p.adjusted", "q.value")],
    pairs = found$pairs, fit = fit, groups = groups, sizes = sizes, dropped = study$offered - sizes,
    scale = if (!is.null(found$shown$scale)) stats::setNames(found$shown$scale, coding$name),
    units = found$units, null_distribution = found$null, exceedances = found$exceedances,
    stopped_early = found$stopped_early, design = described, effects = found$effects,
    display = comparison_display(found$shown, fit, found$variables, coding, design, call),
    conf.level = design$conf.level, format_version = comparison_format_version
  )
  structure(
    c(result, two_group_estimate(found, coding, design)), class = c("prw_comparison", "htest")
  )
}

# Columns that are constant but for rounding become so exactly.
settle_constants <- function(values, call) {
  constant <- as.logical(unlist(lapply(index_blocks(ncol(values), nrow(values)), function(columns) {
    is_constant(values[, columns, drop = FALSE])
  })))
  if (all(constant)) {
    abort(
      "Every usable column is constant, so there is nothing to compare.",
      c("prw_error_constant", "prw_error_empty"), call
    )
  }
  if (any(constant)) {
    values[, constant] <- rep(apply(values[, constant, drop = FALSE], 2, min), each = nrow(values))
  }
  values
}

check_separable <- function(pool, call) {
  if (!is.null(pool$covariates) && variance_inflation(pool) > 1e6) {
    abort(
      "The covariates of `adjust` determine the group, so its effect cannot be told from theirs.",
      "prw_error_argument", call
    )
  }
}

# The test, and all that explains it but the fit. `shown` is the pool as it is reported.
find_differences <- function(pool, coding, groups, by_pair, design, tick, call) {
  found <- test_views(pool, coding, design, tick, call, explained = TRUE)
  if (!is.null(pool$clusters)) warn_if_few_clusters(found$shuffling, call)
  shown <- remove_nuisance(pool, beside_groups = TRUE)
  found$variables <- variable_changes(found$evidence, shown, coding, group_phrases(groups))
  found$evidence <- NULL
  scale <- reporting_scale(shown, coding, design$scale)
  found$units <- if (isTRUE(scale)) "total" else if (isFALSE(scale)) "data" else scale
  shown <- scale_pool(shown, scale, call, coding$nominal)
  found$shown <- shown <- thin_pool(sort_pool(shown), reported_rows)
  if (length(groups) == 2) {
    held <- held_out_cost(shown, neutral_settings(design$control, 1L, call), call)
    found$effects <- data.frame(held[names(unknown_effect)], p.value = found$p_value)
    found$projections <- held$projections
  } else if (by_pair) {
    compared <- compare_pairs(pool, shown, coding, groups, found$p_value, design, tick, call)
    found[c("pairs", "effects")] <- compared
  }
  found
}

two_group_estimate <- function(found, coding, design) {
  if (NROW(found$effects) != 1) {
    return(NULL)
  }
  interval <- distance_intervals(found$effects, design$conf.level)
  list(
    estimate = c(distance = interval$estimate),
    conf.int = structure(c(interval$conf.low, interval$conf.high), conf.level = design$conf.level),
    projections = lapply(found$projections, `rownames<-`, coding$name)
  )
}

comparison_method <- function(count, design) {
  paste(c(
    "Permutation test", design_phrase(design), sprintf("for a difference between %d groups", count),
    if (design$adjusted) "given covariates"
  ), collapse = " ")
}
