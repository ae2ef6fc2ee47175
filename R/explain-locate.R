# The fourth stage of a comparison: in which rows the groups differ.

# `input` is from read_comparison() and `tested` from test_comparison(). Returns
#   `regions`     the result's table
#   `throughout`  whether the groups differ in the data as a whole
#   `region`, `excess`   for each row of the pool
#   `panels`      for the plot: see region_panel()
locate_comparison <- function(input, tested, options, call) {
  places <- tested$places
  rows <- places$rows
  found <- find_regions(places)
  region <- rep(NA_integer_, length(rows$group))
  for (at in seq_along(found$regions)) region[found$regions[[at]]$rows] <- at
  stand_in <- stand_ins(input$pool, rows$place, list(settings = options$settings, call = call))
  region <- region[stand_in]
  columns <- if (length(found$regions) > 0) rule_columns(input)
  described <- lapply(seq_along(found$regions), function(at) {
    region_row(found$regions[[at]], region %in% at, rows, columns, input)
  })
  regions <- do.call(rbind, c(list(no_regions), lapply(described, `[[`, "row")))
  regions$region <- seq_len(nrow(regions))
  list(
    regions = regions, throughout = found$throughout, region = region,
    excess = replace(local_excess(places, rows)[stand_in], is.na(stand_in), 0),
    panels = lapply(utils::head(described, plotted_regions), `[[`, "panel")
  )
}

no_regions <- data.frame(
  region = integer(), rows = integer(), group = character(), ratio = numeric(),
  description = character(), agreement = numeric(), moved = character(), p.adjusted = numeric()
)

# The `row` of the table for a region from find_regions(), and its `panel` in the plot. `inside`
# flags its rows in the input's pool.
region_row <- function(region, inside, rows, columns, input) {
  ratios <- group_ratios(rows, list(region$rows))
  rule <- describe_region(columns, inside)
  move <- if (region$moved) {
    residuals <- (rows$group == region$group) - rows$chances[, region$group]
    pool <- pool_rows(input$pool, rows$place[region$rows])
    pool$covariates <- NULL
    describe_move(
      divide_columns(remove_nuisance(pool)$values, column_units(pool$values)),
      (rows$weights * residuals)[region$rows], core_coding(input$coding, pool),
      group_phrases(input$groups)[region$group]
    )
  }
  list(
    row = data.frame(
      region = 0L, rows = sum(inside), group = input$groups[which.max(ratios)], ratio = max(ratios),
      rule[c("description", "agreement")], moved = move$words %||% NA_character_,
      p.adjusted = region$p.adjusted
    ),
    panel = region_panel(inside, rule, move, columns, rows, input)
  )
}

# For each row of the pool, its number among the `tested` rows. A row that the test left out, to
# part runs or to even clusters, has that of the nearest one.
stand_ins <- function(pool, tested, context) {
  n <- length(pool$group)
  place <- match(seq_len(n), tested)
  if (!anyNA(place)) {
    return(place)
  }
  context$layout <- plain_layout(n)
  points <- axis_coordinates(
    principal_axes(column_scores(as_shown(pool)$values, FALSE, context)$tamed, context),
    most = local_axes
  )
  # Neighbours are sought in other units, so the rows that were left out are made one.
  context$layout$unit[is.na(place)] <- context$layout$unit[is.na(place)][1]
  ifelse(is.na(place), place[find_neighbours(points, 1, context)$row + 1L], place)
}

# The log of the second group's density over the first's at each row; or with more groups, of the
# row's own over the others'. It is a mean over the places that hold the row, in which small places
# and those with evidence count most.
local_excess <- function(places, rows) {
  shares <- places$found[!places$found$moved, ]
  sets <- places$sets[shares$set]
  n <- length(rows$group)
  ratios <- log(group_ratios(rows, sets))
  weights <- (1 + shares$evidence) / lengths(sets)
  compared <- if (ncol(ratios) == 2) rep(2L, n) else rows$group
  total <- mass <- numeric(n)
  for (at in seq_along(sets)) {
    own <- sets[[at]]
    total[own] <- total[own] + weights[at] * ratios[at, compared[own]]
    mass[own] <- mass[own] + weights[at]
  }
  total / pmax(mass, 1e-300)
}

# For each of some `sets` of rows and each group, its density there over that of all other groups.
# Half a row keeps that finite.
group_ratios <- function(rows, sets) {
  count <- ncol(rows$chances)
  masses <- rows$weights * cbind(group_indicators(rows$group), rows$chances)
  sum_over <- function(own) .colSums(masses[own, ], length(own), 2 * count)
  sums <- t(vapply(sets, sum_over, numeric(2 * count)))
  observed <- sums[, seq_len(count), drop = FALSE]
  expected <- sums[, -seq_len(count), drop = FALSE]
  density <- function(observed, expected) (observed + 0.5) / (expected + 0.5)
  density(observed, expected) / density(rowSums(observed) - observed, rowSums(expected) - expected)
}
