# In which rows the groups differ.

# `input` is from read_comparison() and `tested` from test_comparison(). Returns
#   `regions`     the result's table
#   `throughout`  whether the groups differ in the data as a whole
#   `region`, `excess`   for each row of the input
#   `panels`      for the plot: see region_panel()
locate_comparison <- function(input, adjusted, tested, options, call) {
  places <- tested$places
  context <- list(settings = options$settings, call = call)
  found <- list(throughout = FALSE)
  if (tested$p_value <= naming_level) found <- find_regions(places, context)
  region <- rep(NA_integer_, length(places$group))
  for (at in seq_along(found$regions)) region[found$regions[[at]]$rows] <- at
  stand_in <- stand_ins(adjusted, places$place, context)
  region <- region[places$original][stand_in]
  columns <- if (length(found$regions) > 0) rule_columns(input)
  described <- lapply(seq_along(found$regions), function(at) {
    region_row(found$regions[[at]], region %in% at, places, columns, input, context)
  })
  regions <- do.call(rbind, c(list(no_regions), lapply(described, `[[`, "row")))
  regions$region <- seq_len(nrow(regions))
  list(
    regions = regions, throughout = found$throughout, region = region,
    excess = replace(local_excess(places, context)[stand_in], is.na(stand_in), 0),
    panels = lapply(utils::head(described, plotted_regions), `[[`, "panel")
  )
}

no_regions <- data.frame(
  region = integer(), rows = integer(), group = character(), ratio = numeric(),
  description = character(), agreement = numeric(), moved = character(), p.adjusted = numeric()
)

# The `row` of the table for a region from find_regions(), and its `panel` in the plot. `inside`
# flags its rows in the input.
region_row <- function(region, inside, rows, columns, input, context) {
  masses <- group_masses(rows)[region$rows, , drop = FALSE]
  ratios <- density_ratios(rbind(colSums(masses)))
  rule <- describe_region(columns, inside)
  move <- if (region$moved) {
    residuals <- (rows$group == region$group) - rows$chances[, region$group]
    own <- rows$place[region$rows]
    values <- filled_values(input$observations)[own, , drop = FALSE]
    design <- design_rows(input$design[names(input$design) != "covariates"], own)
    values <- divide_columns(blind_residuals(values, design), column_units(values))
    describe_move(
      replace(values, is.na(input$observations$recorded[own, ]), NA),
      (rows$weights * residuals)[region$rows], input$observations$dense_coding,
      group_phrases(input$groups)[region$group]
    )
  }
  list(
    row = data.frame(
      region = 0L, rows = sum(inside), group = input$groups[which.max(ratios)], ratio = max(ratios),
      rule[c("description", "agreement")], moved = move$words %||% NA_character_,
      p.adjusted = region$p.adjusted
    ),
    panel = region_panel(inside, rule, move, columns, rows, input, context)
  )
}

# For each of the `adjusted` rows, its number among the `tested` ones. A row that the test left out,
# to part runs or to even clusters, has that of the nearest one.
stand_ins <- function(adjusted, tested, context) {
  place <- match(seq_len(nrow(adjusted)), tested)
  if (!anyNA(place)) {
    return(place)
  }
  axes <- principal_axes(column_scores(adjusted, FALSE, context)$winsorised, context)
  # Neighbours are sought in other units, so the rows that were left out are made one.
  unit <- replace(place, is.na(place), 0L)
  nearest <- find_neighbours(axis_coordinates(axes, most = local_axes), 1, unit, context)$row
  ifelse(is.na(place), place[nearest + 1L], place)
}

# The log of the second group's density over the first's near each row; or with more groups, of the
# row's own over the others'. It is taken over the links of the scan.
local_excess <- function(places, context) {
  scan <- places$scan
  masses <- average_links(rowsum(group_masses(places), scan$node), scan, context)
  # An average over so many nodes stands for their sum.
  nodes <- 1 / drop(average_links(rep(1, nrow(masses)), scan, context, squared = TRUE))
  compared <- if (ncol(places$chances) == 2) 2L else places$group
  log(density_ratios(nodes * masses))[cbind(scan$node + 1L, compared)]
}

# Each row's weight in each group, and then the weight that it would have there by chance.
group_masses <- function(places) {
  chances <- with_group_shares(places$chances, places, TRUE)
  places$weights * cbind(group_indicators(places$group), chances)
}

# From sums of group_masses() to each group's density over that of all other groups. Half a row
# keeps that finite.
density_ratios <- function(masses) {
  own <- seq_len(ncol(masses) / 2)
  observed <- masses[, own, drop = FALSE]
  expected <- masses[, -own, drop = FALSE]
  density <- function(observed, expected) (observed + 0.5) / (expected + 0.5)
  density(observed, expected) / density(rowSums(observed) - observed, rowSums(expected) - expected)
}
