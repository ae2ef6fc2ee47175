# The result of a comparison that users get, as ?prw_compare describes it.

# In format 1, the estimates were of the distance in the projections that the data found.
comparison_format_version <- 2L

comparison_result <- function(input, tested, described, located, estimated, options, data_name) {
  groups <- input$groups
  found <- described$variables
  level <- options$conf.level
  intervals <- if (!is.null(estimated$effects)) estimate_intervals(estimated$effects, level)
  divisors <- estimated$shown$divisors
  result <- list(
    statistic = c(evidence = tested$observed), parameter = c(permutations = length(tested$null)),
    p.value = tested$p_value, method = comparison_method(length(groups), tested$design),
    alternative = "the distributions differ", data.name = data_name,
    views = ranked_views(tested$views, located$throughout),
    variables = data.frame(
      found[c("variable", "change", "size", "p.adjusted", "q.value")], group = groups[found$group],
      found[c("level", "effect", "difference")], difference_limits(found, level), unit = found$unit
    ),
    by_group = described$by_group[names(described$by_group) != "owner"],
    regions = located$regions, throughout = located$throughout,
    rows = located$rows,
    pairs = pair_table(groups, tested$pairs, intervals),
    fit = estimated$fit, groups = groups, sizes = input$sizes, dropped = input$dropped,
    scale = if (!is.null(divisors)) {
      stats::setNames(divisors, input$observations$dense_coding$name)
    },
    units = estimated$units, null_distribution = tested$null, exceedances = tested$exceedances,
    stopped_early = tested$stopped_early, design = tested$design,
    notes = unname(c(input$notes, overlap_note(tested))),
    costly = input$costly,
    negligible = !is_local(tested, located) &&
      is_negligible(tested$p_value, found, intervals, estimated$effects),
    effects = estimated$effects, errors = found[c("difference", "se", "df", "choices", "bound")],
    display = described$display, conf.level = level,
    format_version = comparison_format_version, k = options$k
  )
  if (length(groups) == 2) {
    result$estimate <- c(distance = intervals$estimate)
    result$conf.int <- structure(c(intervals$conf.low, intervals$conf.high), conf.level = level)
    result$projections <- estimated$projections
  }
  structure(result, class = c("prw_comparison", "htest"))
}

comparison_method <- function(count, design) {
  paste(c(
    "Permutation test", design_phrase(design), sprintf("for a difference between %d groups", count),
    if (design$adjusted) "given covariates"
  ), collapse = " ")
}

overlap_note <- function(tested) {
  if (tested$design$weighted && tested$p_value <= naming_level) {
    paste(
      "No weights can make up for a kind of row that one group lacks. If these come from",
      "propensities near 0 or 1, that alone can give a small p-value."
    )
  }
}

pair_table <- function(groups, tests, intervals) {
  if (!is.null(tests)) {
    pairs <- group_pairs(length(groups))
    data.frame(
      group1 = groups[pairs[1, ]], group2 = groups[pairs[2, ]], intervals,
      tests[c("p.value", "p.adjusted", "note")]
    )
  }
}

# A difference in the whole sample shows in every neighbourhood too, but others say more about it.
ranked_views <- function(views, throughout) {
  ranked <- order(views$p.adjusted, throughout & views$view %in% local_view_names)
  `rownames<-`(views[ranked, ], NULL)
}

# A large difference in a few rows, or in opposite ways, leaves the effects over all rows small.
is_local <- function(tested, located) {
  nrow(located$regions) > 0 || !located$throughout && tested$views$view[1] %in% local_view_names
}

is_negligible <- function(p_value, found, intervals, effects) {
  named <- found$p.adjusted <= naming_level
  p_value <= naming_level &&
    isTRUE(all(found$effect[named | !any(named)] < negligible_effect)) &&
    all(
      intervals$estimate < negligible_distance * effects$unit * sqrt(effects$spread), na.rm = TRUE
    )
}

# `located` is from locate_comparison(), and `scores` has all rows on the fitted axes.
comparison_rows <- function(input, located, scores) {
  rows <- data.frame(
    .row = input$source, .group = factor(input$groups[input$design$group], input$groups),
    .region = located$region, .excess = located$excess,
    `colnames<-`(unname(scores), paste0(".PRW", seq_len(ncol(scores))))
  )
  rows <- `rownames<-`(rows[order(rows$.row), ], NULL)
  structure(rows, height = input$height, fingerprint = input$fingerprint)
}
