# How far apart the groups are.

# For the fit and the estimate, more rows of a group would add more time than precision.
reported_rows <- 10000

# A result keeps the projections of so many halves.
kept_projections <- 5

# `adjusted` is from reported_values(), and `described` from describe_comparison(). Returns
#   `shown`        the rows that are measured and drawn: see shown_rows()
#   `units`        "data", "within", "total" or "given"
#   `effects`      for estimate_intervals(), with a row for each pair of groups; or NULL
#   `projections`, `fit`   for two groups
estimate_comparison <- function(input, adjusted, tested, described, options, call) {
  coding <- input$observations$dense_coding
  rows <- value_order(adjusted, tested_design(input$design))
  rows <- rows[thinned_rows(design_rows(input$design, rows), reported_rows)]
  shown <- list(place = seq_len(nrow(adjusted)), adjusted = adjusted, design = input$design)
  shown <- shown_rows(shown, rows)
  observations <- observation_rows(input$observations, rows)
  scale <- options$scale %||%
    default_scale(observations, observations$recorded, shown$adjusted, shown$design)
  shown$divisors <- if (is.null(options$scale) && !isFALSE(scale)) {
    replace(typical_spreads(shown$adjusted, shown$design), coding$nominal, 1)
  } else {
    column_divisors(shown$adjusted, shown$design, scale, coding$nominal)
  }
  estimated <- list(shown = shown, units = unit_name(scale))

  two <- length(input$groups) == 2
  tests <- if (two) data.frame(p.value = tested$p_value, least_p = tested$least_p) else tested$pairs
  if (is.null(tests)) {
    return(estimated)
  }
  pairs <- group_pairs(length(input$groups))
  values <- scale_sample(filled_values(observations), shown$divisors, "x", call)
  gaps <- gap_flags(observations)
  request <- estimate_request(options$k, options$control, projections = two)
  settings <- run_settings(options$control, call)
  effects <- lapply(seq_len(ncol(pairs)), function(at) {
    if (is.na(tests$least_p[at])) {
      return(list(parts = unknown_parts()))
    }
    own <- which(shown$design$group %in% pairs[, at])
    design <- design_groups(shown$design, pairs[, at])
    estimate_in_design(
      take_rows(values, own), gaps[own, , drop = FALSE], design, request, settings, call
    )
  })
  parts <- join_chunks(lapply(effects, `[[`, "parts"))
  estimated$effects <- data.frame(parts, tests[c("p.value", "least_p")])
  if (two) {
    projections <- utils::head(effects[[1]]$projections, kept_projections)
    estimated$projections <- lapply(projections, `rownames<-`, coding$name)
    variables <- described$variables
    variables$column <- dense_places(observations, variables$column)
    variables <- variables[!is.na(variables$column), ]
    estimated$fit <- comparison_fit(
      shown, input$data, coding, tested, variables, estimated$effects, options, call
    )
    estimated$fit$altered <- c(
      if (isTRUE(options$composition)) "shares",
      if (has_terms(tested_design(input$design))) "design"
    )
  }
  estimated
}

# The dense columns, with a like row's value in each gap, less the effects of the design as the test
# has it. The effects of the groups stay.
reported_values <- function(input) {
  design <- tested_design(input$design)
  values <- filled_values(input$observations)
  gaps <- gap_flags(input$observations)
  if (any(gaps)) {
    model <- fit_design(design)
    values <- with_donors(fit_observed(values, gaps, model), gaps, model)
  }
  adjusted_values(values, design)
}

# Flags at most about `most` rows of each group, at random. Pairs and other small blocks stay whole.
thinned_rows <- function(design, most) {
  share <- pmin(most / tabulate(design$group), 1)[design$group]
  if (all(share == 1)) {
    return(TRUE)
  }
  piece <- if (is.null(design$clusters)) design_pieces(design) else seq_along(share)
  stats::runif(max(piece))[piece] <= share
}

# Studies of balance take a standardised difference under 0.1 as negligible. Many such differences
# can add up, so the distance must also be under what Cohen calls small.
negligible_effect <- 0.1

negligible_distance <- 0.2
