# From the places that the test found to differ, to a few regions. In a place, one group's rows have
# multiplied, or they have moved.
#
# The test has decided which places differ. What is done here can only join them and drop them, so
# it finds no region where the test found none.

# The search ends after so many regions, or fragments of a wider difference.
most_regions <- 6
most_fragments <- 4
# Where the whole sample differs, a region stands out only if it has at most this share of the rows.
largest_standing_out <- 0.25

# `places` is from tested_places(). Returns the `regions`, each with the fields of its first place
# and its `rows`; and whether the groups differ `throughout`.
find_regions <- function(places) {
  found <- places$found[places$found$p.adjusted <= naming_level, ]
  found <- found[order(-found$score), ]
  joined <- join_places(found[!found$moved, ], places)
  moves <- which(found$moved & !duplicated(found[c("set", "moved")]))
  moves <- Filter(function(at) is_true_move(found[at, ], joined$regions, places), moves)
  if (length(moves) > 0) joined <- join_places(found[c(moves, which(!found$moved)), ], places)
  throughout <- differs_throughout(joined, places$rows)
  if (throughout) {
    # Nearly any difference in the whole sample moves the means of cells that were cut from it.
    largest <- largest_standing_out * length(places$rows$group)
    # It also makes trails longer than any shuffle's, wherever they start.
    small <- lengths(places$sets)[found$set] <= largest & !found$set %in% places$trails
    small <- which(small & !found$moved)
    places$rows$aligned <- aligner(places$rows)
    joined <- join_places(found[c(moves[found$given[moves]], small), ], places, largest)
  }
  list(regions = joined$regions, throughout = throughout)
}

in_regions <- function(regions, rows) {
  replace(logical(length(rows$group)), unlist(lapply(regions, `[[`, "rows")), TRUE)
}

# `joined` is from join_places(). Its regions must not hold most of the rows, or most of a group
# that has multiplied in them. A true region can leave a fragment beside it, but only a faint one.
differs_throughout <- function(joined, rows) {
  cut_out <- Filter(function(region) !region$given, joined$regions)
  multiplied <- in_regions(Filter(function(region) !region$moved, cut_out), rows)
  any(joined$fragments > max(vapply(joined$regions, `[[`, 0, "score"), -Inf) / 3) ||
    mean(in_regions(cut_out, rows)) > 0.5 || any(tapply(multiplied, rows$group, mean) > 0.5) ||
    rest_differs(cut_out, which(!in_regions(joined$regions, rows)), rows)
}

# The standard errors of a move in the bulk of a cell, without and with a region in that cell.
least_bulk_scores <- c(2, 3.5)
# Regions that hold less than this share of a cell say more than a move of the whole cell would.
least_moved_part <- 0.25

# Rows that multiply, as in these `regions`, also move the mean of a cell. So the cell's other rows
# must show the move too, or the rows that one part has in excess must be those that another lacks.
is_true_move <- function(place, regions, places) {
  rows <- places$rows
  cell <- places$sets[[place$set]]
  probe <- new_probe(as.list(place), cell, rows, in_regions(regions, rows))
  chances <- rows$chances[cell, place$group]
  excess <- rows$weights[cell] * (probe$inside[cell] - chances)
  parts <- vapply(regions, function(region) sum(excess[cell %in% region$rows]), 0)
  inner <- sum(abs(parts))
  if (inner == 0) {
    return(place$given || bulk_score(probe, rows$columns) >= least_bulk_scores[1])
  }
  # The count of a stratum or a large cell says nothing, as the groups' totals are fixed.
  noise <- sqrt(sum(rows$weights[cell]^2 * chances * (1 - chances)))
  counted <- !place$given && length(cell) < length(rows$group) / 3
  balanced <- abs(sum(parts)) < inner / 2 ||
    counted && inner - abs(sum(excess)) > max(inner / 2, 3 * noise)
  balanced && length(probe$rows) < (1 - least_moved_part) * length(cell) ||
    bulk_score(probe, rows$columns) >= least_bulk_scores[2]
}

# Each of the places that were `found` starts a region in its turn, unless an earlier one has it.
# None has more rows than the `largest`. Returns the `regions`, and what
# these leave of the scores of the `fragments` of a wider difference.
join_places <- function(found, places, largest = Inf) {
  rows <- places$rows
  taken <- logical(length(rows$group))
  seen <- matrix(FALSE, length(taken), 2)
  probe_at <- function(at) {
    new_probe(as.list(found[at, ]), places$sets[[found$set[at]]], rows, taken)
  }
  regions <- list()
  fragments <- integer()
  for (at in seq_len(nrow(found))) {
    own <- places$sets[[found$set[at]]]
    kind <- 1 + found$moved[at]
    if (mean(taken[own] | seen[own, kind] & !found$given[at]) > 0.5) next
    probe <- probe_at(at)
    if (!still_differs(probe)) next
    region <- grown_region(probe, found, places, taken, largest)
    if (is_fragment(probe, region, rows, taken)) {
      seen[c(own, region), kind] <- TRUE
      fragments <- c(fragments, at)
    } else {
      region <- with_fitted_edge(probe, region, places, taken, largest)
      taken[region] <- TRUE
      regions[[length(regions) + 1]] <- c(probe$place, list(rows = region))
    }
    if (length(regions) == most_regions || length(fragments) == most_fragments) break
  }
  left <- vapply(fragments, function(at) share_left(probe_at(at)), 0)
  list(regions = regions, fragments = found$score[fragments] * pmin(left, 1)^2)
}
