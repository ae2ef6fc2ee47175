# The statistics of prw_compare(), in one table. docs/architecture.md says how to add one.

local_view_names <- c(
  share = "shares of neighbourhoods", level = "within a stratum or a level",
  kind = "within a kind of row"
)

# A statistic belongs to a `view`, which is what the user sees. `build` is a function of a blinded
# sample, and returns NULL where the statistic has nothing to look at. One that is not a sum of
# features is valid only where the labels are `exchangeable`.
statistic_row <- function(view, weight, build, exchangeable = FALSE) {
  list(view = view, weight = weight, build = build, exchangeable = exchangeable)
}

# The weights were chosen for power on the design tables of bench/real_tables.R. Any weights would
# give the same level.
statistic_table <- function() {
  row <- statistic_row
  list(
    few_locations = row("location of a few variables", 2, few_locations_statistic),
    all_locations = row("location of many variables", 6, all_locations_statistic),
    given_locations = row("location of many variables", 2, given_locations_statistic),
    hellinger = row("location of many variables", 25, hellinger_statistic),
    smooth = row("distribution of one variable", 1.5, smooth_statistic),
    shape = row("distribution of one variable", 0.3, shape_statistic),
    levels = row("distribution of one variable", 1, levels_statistic),
    gap = row("missing values", 1, gap_statistic),
    all_gaps = row("missing values", 0.4, all_gaps_statistic),
    repeats = row("repeated or rounded values", 2, repeats_statistic),
    common_shift = row("all variables up or down", 0.5, common_shift_statistic),
    radius = row("overall spread", 0.7, radius_statistic),
    remoteness = row("overall spread", 0.4, remoteness_statistic, TRUE),
    hotelling = row("means, allowing for correlation", 1.6, hotelling_statistic),
    rank_hotelling = row("means, allowing for correlation", 1, rank_hotelling_statistic),
    offset = row("one variable given the others", 0.45, offset_statistic),
    misfit = row("one variable given the others", 1.5, misfit_statistic),
    correlation = row("correlation of two variables", 0.65, correlation_statistic),
    neighbours = row("nearest neighbours", 2, neighbour_statistic, TRUE),
    projection = row("projection of whitened data", 2.2, projection_statistic, TRUE),
    stretch = row("largest stretch", 3.2, stretch_statistic, TRUE),
    cell_share = row(local_view_names[["share"]], 1, cell_share_statistic),
    cluster_mass = row(local_view_names[["share"]], 3, cluster_mass_statistic, TRUE),
    level_mean = row(local_view_names[["level"]], 7, level_mean_statistic),
    cell_mean = row(local_view_names[["kind"]], 1, cell_mean_statistic),
    cell_hotelling = row(local_view_names[["kind"]], 1.3, cell_hotelling_statistic),
    cell_correlation = row(local_view_names[["kind"]], 1.5, cell_correlation_statistic)
  )
}

# The statistics that a blinded sample allows, by name, each with its `view` and `weight`.
build_statistics <- function(blinded, table = statistic_table()) {
  valid <- Filter(function(row) blinded$exchangeable || !row$exchangeable, table)
  built <- Filter(Negate(is.null), lapply(valid, function(row) row$build(blinded)))
  # A design can leave nothing that varies, and then every labelling ties.
  if (!any(vapply(built, `[[`, "", "kind") == "summary")) {
    constant <- list(kind = "summary", feature = 0L, factor = 1, weight = 0, sparse = TRUE)
    built <- c(stats::setNames(list(constant), names(table)[1]), built)
  }
  weights <- vapply(table[names(built)], `[[`, 0, "weight") * emphasis(names(built), blinded)
  list(
    built = built, weights = normalise(weights),
    views = vapply(table[names(built)], `[[`, "", "view")
  )
}

# With many more columns than rows, noise swamps the statistics of all columns at once. And a study
# with blocks or covariates is nearly always about means. Both give the statistics of location more
# weight. Among thousands of columns, such as genes, a real difference is usually shared by many.
emphasis <- function(names, blinded) {
  times <- function(factor, ...) ifelse(names %in% c(...), factor, 1)
  d <- length(blinded$observations$coding$owner)
  on_means <- max(min(d / compared_rows(blinded) / 1.5, 5), if (blinded$designed) 9 else 1)
  factors <- times(on_means, "few_locations", "all_locations", "given_locations")
  # Without the projection, it falls to others to find a small shift of many columns.
  if (!blinded$exchangeable) {
    factors <- factors * times(4, "all_locations")
  } else if (!has_projection(blinded) && !holds_counts(blinded$observations)) {
    factors <- factors * times(2.5, "hotelling", "rank_hotelling") *
      times(0.4, "all_locations", "given_locations")
  }
  factors * times(if (d > full_rank_limit) 5 else 1, "few_locations", "rank_hotelling")
}
