# From the windows that the test found to differ, to a few regions, by forward selection in a
# logistic model of the group.
#
# The windows take turns, by the deviance that each explains less its degrees of freedom. One
# becomes a region if, beside the regions before it, it keeps two thirds of that, and enough to have
# been found. The groups differ throughout if a region has three quarters of the rows, or if the
# variables' locations and spreads explain nine tenths as much as the regions, or add to them. The
# selection then starts again, from a model that has those.

region_rule <- list(kept_deviance = 2 / 3, whole_rows = 3 / 4, global_deviance = 9 / 10, most = 6)

# `places` is from test_views(). Returns the `regions`, which are windows with their `group`, and
# whether the groups differ `throughout`.
find_regions <- function(places, context) {
  start <- with_group_shares(places$chances, places, TRUE)
  windows <- ranked_windows(start, places, context)
  local <- select_windows(windows, start, places, context)
  by_regions <- deviance_of(start, places) - deviance_of(local$chances, places) -
    sum(vapply(local$regions, `[[`, 0, "df"))
  terms <- global_terms(places, context)
  global <- fit_global(terms, start, places, context)
  is_part <- function(window) length(window$rows) <= region_rule$whole_rows * nrow(start)
  throughout <- !all(vapply(local$regions, is_part, NA)) || global$significant && (
    global$gain >= region_rule$global_deviance * by_regions ||
      fit_global(terms, local$chances, places, context)$significant
  )
  if (throughout && length(windows) > 0) {
    # Ranks miss a shift that only the relations between the variables reveal.
    shifted <- fit_terms(places$columns, seq_len(nrow(start)), global$chances, places, context)
    local <- select_windows(Filter(is_part, windows), shifted$chances, places, context)
  }
  list(regions = local$regions, throughout = throughout)
}

# Adds the `gain` in deviance of each window by itself. Rows that move leave two clusters, so a move
# comes before a cluster only if it explains clearly more.
ranked_windows <- function(chances, places, context) {
  moved <- vapply(places$windows, `[[`, NA, "moved")
  branches <- if (any(moved)) tree_branches(places$columns, context)
  windows <- c(
    lapply(places$windows[moved], with_clearest_rows, branches, chances, places, context),
    places$windows[!moved]
  )
  windows <- windows[!duplicated(lapply(windows, `[`, c("rows", "moved")))]
  windows <- lapply(windows, function(window) {
    c(window, fit_window(window, chances, places, context)["gain"])
  })
  windows[order(-vapply(windows, function(window) {
    (window$gain - window$df) * if (window$moved) region_rule$kept_deviance else 1
  }, 0))]
}

# Returns the `regions`, and the `chances` of the groups once those are in the model.
select_windows <- function(windows, chances, places, context) {
  regions <- list()
  open <- rep(TRUE, length(places$group))
  for (window in windows) {
    window$rows <- window$rows[open[window$rows]]
    if (length(window$rows) < 2 || length(regions) == region_rule$most) next
    fitted <- fit_window(window, chances, places, context)
    spare <- (1 - max(region_rule$kept_deviance, window$needs)) * max(window$gain - window$df, 0)
    if (fitted$gain >= window$gain - spare) {
      regions <- c(regions, list(c(window, fitted["group"])))
      open[window$rows] <- FALSE
      chances[window$rows, ] <- fitted$chances
      chances <- with_group_shares(chances, places, open)
    }
  }
  list(regions = regions, chances = chances)
}
