# How far apart the groups are.

# For the fit and the estimate, more rows of a group would add more time than precision.
reported_rows <- 10000

# `adjusted` is from reported_values(), and `described` from describe_comparison(). Returns
#   `shown`        the rows that are measured and drawn: see shown_rows()
#   `units`        "data", "within" or "total"
#   `effects`      for distance_intervals(), with a row for each pair of groups; or NULL
#   `projections`, `fit`   for two groups
estimate_comparison <- function(input, adjusted, tested, described, options, call) {
  coding <- input$observations$dense_coding
  rows <- value_order(adjusted, tested_design(input$design))
  rows <- rows[thinned_rows(design_rows(input$design, rows), reported_rows)]
  shown <- list(place = seq_len(nrow(adjusted)), adjusted = adjusted, design = input$design)
  shown <- shown_rows(shown, rows)
  observations <- observation_rows(input$observations, rows)
  scale <- options$scale %||% reporting_scale(observations, shown$adjusted, shown$design)
  shown$divisors <- column_divisors(shown$adjusted, shown$design, scale, coding$nominal)
  estimated <- list(shown = shown, units = unit_name(scale))

  two <- length(input$groups) == 2
  tests <- if (two) data.frame(p.value = tested$p_value, least_p = tested$least_p) else tested$pairs
  if (is.null(tests)) {
    return(estimated)
  }
  settings <- neutral_settings(options$control, 1L, call)
  pairs <- group_pairs(length(input$groups))
  values <- scale_sample(filled_values(observations), shown$divisors, "x", call)
  gaps <- gap_flags(observations)
  effects <- lapply(seq_len(ncol(pairs)), function(at) {
    if (is.na(tests$least_p[at])) {
      return(unknown_effect)
    }
    own <- which(shown$design$group %in% pairs[, at])
    held_out_effect(
      take_rows(values, own), gaps[own, , drop = FALSE], design_groups(shown$design, pairs[, at]),
      settings, call
    )
  })
  fields <- lapply(
    stats::setNames(nm = names(unknown_effect)), function(name) vapply(effects, `[[`, 0, name)
  )
  estimated$effects <- data.frame(fields, tests[c("p.value", "least_p")])
  if (two) {
    estimated$projections <- lapply(effects[[1]]$projections, `rownames<-`, coding$name)
    variables <- described$variables
    variables$column <- dense_places(observations, variables$column)
    variables <- variables[!is.na(variables$column), ]
    estimated$fit <- comparison_fit(
      shown, input$data, coding, tested, variables, estimated$effects, options, call
    )
  }
  estimated
}

# The filled values of the dense columns, less the effects of the design as the test has it. The
# effects of the groups stay.
reported_values <- function(input) {
  adjusted_values(filled_values(input$observations), tested_design(input$design))
}

unit_name <- function(scale) {
  switch(as.character(scale), "TRUE" = "total", "FALSE" = "data", scale)
}

# Flags at most about `most` rows of each group, at random. Pairs and other small blocks stay whole.
thinned_rows <- function(design, most) {
  share <- pmin(most / tabulate(design$group), 1)[design$group]
  if (all(share == 1)) {
    return(TRUE)
  }
  piece <- if (is.null(design$clusters)) fold_pieces(design) else seq_along(share)
  stats::runif(max(piece))[piece] <= share
}

# The `scale` of the estimate and the fit when the user has not chosen one.
reporting_scale <- function(observations, adjusted, design) {
  coding <- observations$dense_coding
  if (!all(vapply(coding$levels[coding$owner], is.null, NA)) && !all(coding$nominal)) {
    return("within")
  }
  if (holds_counts(observations)) {
    return(FALSE)
  }
  rows <- spread_over(nrow(adjusted), 5000)
  spreads <- function(columns) {
    values <- adjusted[rows, columns, drop = FALSE]
    values <- apply_geometry(values, list(limits = outer_limits(values)))
    column_divisors(values, design_rows(design, rows), "within")[!is_constant(values)]
  }
  # Of thousands of columns, a sample gives the median, and those that reach furthest give the
  # largest.
  d <- ncol(adjusted)
  usual <- spreads(spread_over(d, 1000))
  furthest <- if (d > 1000) spreads(order(-column_peaks(centre_columns(adjusted)))[1:200])
  comparable <- !isTRUE(
    max(usual, furthest, 0) > comparable_spreads * stats::quantile(usual, 0.5, type = 1)
  )
  # Scaling would give each rare taxon as much say as the common ones.
  if (comparable || holds_abundances(filled_values(observations))) FALSE else "within"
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
