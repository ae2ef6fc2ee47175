# The fifth stage of a comparison: how far apart the groups are.

# For the fit and the estimate, more rows of a group would add more time than precision.
reported_rows <- 10000

# `described` is from describe_comparison(). Returns
#   `shown`        some or all rows of the pool, less the design's effects, in the reported units
#   `values`       all its rows, less the design's effects, in their own units
#   `units`        "data", "within" or "total"
#   `effects`      for distance_intervals(), with a row for each pair of groups; or NULL
#   `projections`, `fit`   for two groups
estimate_comparison <- function(input, tested, described, options, call) {
  coding <- core_coding(input$coding, input$pool)
  shown <- as_shown(input$pool)
  values <- shown$values
  shown$place <- seq_along(shown$group)
  rows <- value_order(shown)
  rows <- rows[thinned_rows(pool_rows(shown[names(shown) != "values"], rows), reported_rows)]
  pool <- pool_rows(input$pool, rows)
  shown <- pool_rows(shown, rows)
  scale <- options$scale %||% reporting_scale(pool, shown, coding)
  shown <- scale_pool(shown, scale, call, coding$nominal)
  if (!is.null(shown$scale)) pool$values <- divide_columns(pool$values, shown$scale)
  estimated <- list(shown = shown, values = values, units = unit_name(scale))

  two <- length(input$groups) == 2
  tests <- if (two) data.frame(p.value = tested$p_value, least_p = tested$least_p) else tested$pairs
  if (is.null(tests)) {
    return(estimated)
  }
  settings <- neutral_settings(options$control, 1L, call)
  pairs <- group_pairs(length(input$groups))
  effects <- lapply(seq_len(ncol(pairs)), function(at) {
    if (is.na(tests$least_p[at])) {
      unknown_effect
    } else {
      held_out_effect(pool_groups(pool, pairs[, at]), settings, call)
    }
  })
  fields <- lapply(
    stats::setNames(nm = names(unknown_effect)), function(name) vapply(effects, `[[`, 0, name)
  )
  estimated$effects <- data.frame(fields, tests[c("p.value", "least_p")])
  if (two) {
    estimated$projections <- lapply(effects[[1]]$projections, `rownames<-`, coding$name)
    variables <- described$variables
    if (!is.null(pool$sparse)) {
      variables$column <- match(variables$column, pool$sparse$core)
      variables <- variables[!is.na(variables$column), ]
    }
    estimated$fit <- comparison_fit(
      shown, input$data, coding, tested, variables, estimated$effects, options, call
    )
  }
  estimated
}

unit_name <- function(scale) {
  switch(as.character(scale), "TRUE" = "total", "FALSE" = "data", scale)
}

# Flags at most about `most` rows of each group, at random. Pairs and other small blocks stay whole.
thinned_rows <- function(pool, most) {
  share <- pmin(most / tabulate(pool$group), 1)[pool$group]
  if (all(share == 1)) {
    return(TRUE)
  }
  piece <- if (is.null(pool$clusters)) fold_pieces(pool) else seq_along(share)
  stats::runif(max(piece))[piece] <= share
}

# The `scale` of the estimate and the fit when the user has not chosen one.
reporting_scale <- function(pool, shown, coding) {
  if (!all(vapply(coding$levels[coding$owner], is.null, NA)) && !all(coding$nominal)) {
    return("within")
  }
  if (!is.null(pool$evened %||% pool$sparse)) {
    return(FALSE)
  }
  spreads <- function(columns) {
    some <- pool_rows(
      replace(shown, "values", list(shown$values[, columns, drop = FALSE])),
      spread_over(length(shown$group), 5000)
    )
    some$values <- apply_geometry(some$values, list(limits = outer_limits(some$values)))
    pool_divisors(some, "within")[!is_constant(some$values)]
  }
  # Of thousands of columns, a sample gives the median, and those that reach furthest give the
  # largest.
  d <- ncol(shown$values)
  usual <- spreads(spread_over(d, 1000))
  furthest <- if (d > 1000) spreads(order(-column_peaks(centre_columns(shown$values)))[1:200])
  comparable <- !isTRUE(
    max(usual, furthest, 0) > comparable_spreads * stats::quantile(usual, 0.5, type = 1)
  )
  # Scaling would give each rare taxon as much say as the common ones.
  if (comparable || holds_abundances(pool$values)) FALSE else "within"
}

# Whether the columns are amounts of one kind: none is negative, and they are many and sparse, or
# add up to one total.
holds_abundances <- function(values) {
  totals <- rowSums(values)
  sparse <- ncol(values) >= many_amounts && mean(values == 0) > 0.5
  min(values) >= 0 && (sparse || isTRUE(stats::sd(totals) < 1e-3 * mean(totals)))
}

# Studies of balance take a standardised difference under 0.1 as negligible. Many such differences
# can add up, so the distance must also be under what Cohen calls small.
negligible_effect <- 0.1

negligible_distance <- 0.2
