# From the places that the test found to differ, to a few regions. In a place, one group's rows have
# multiplied, or they have moved.
#
# The test has decided which places differ. What is done here can only join them and drop them, so
# it finds no region where the test found none.

# So many regions are looked at, and so many are kept.
most_examined <- 12
most_regions <- 6
# Where the whole sample differs, a region stands out only if it has at most this share of the rows.
largest_standing_out <- 0.25

# `places` is from tested_places(). Returns the `regions`, each with the fields of its first place and
# its `rows`; and whether the groups differ `throughout`.
find_regions <- function(places) {
  found <- places$found[places$found$p.adjusted <= naming_level, ]
  found <- found[order(-found$score), ]
  joined <- join_places(found[!found$moved, ], places)
  moves <- true_moves(found, joined$regions, places)
  if (length(moves) > 0) joined <- join_places(found[c(moves, which(!found$moved)), ], places)
  throughout <- differs_throughout(joined, places$rows)
  if (throughout) {
    # Nearly any difference in the whole sample moves the means of cells that were cut from it.
    largest <- largest_standing_out * length(places$rows$group)
    small <- !found$moved & lengths(places$sets)[found$set] <= largest
    joined <- join_places(found[found$given | small, ], places, largest)
  }
  list(regions = utils::head(joined$regions, most_regions), throughout = throughout)
}

# `joined` is from join_places(). Its regions must not hold most of the rows, or most of a group that
# has multiplied in them. A true region can leave a fragment beside it, but only a faint one.
differs_throughout <- function(joined, rows) {
  cut_out <- Filter(function(region) !region$given, joined$regions)
  held <- function(regions) seq_along(rows$group) %in% unlist(lapply(regions, `[[`, "rows"))
  multiplied <- held(Filter(function(region) !region$moved, cut_out))
  any(joined$fragments > max(vapply(joined$regions, `[[`, 0, "score"), -Inf) / 3) ||
    mean(held(cut_out)) > 0.5 || any(tapply(multiplied, rows$group, mean) > 0.5)
}

# The standard errors of a move in the bulk of a cell, without and with a region in that cell.
least_bulk_scores <- c(2, 3.5)

# The numbers of those places that were `found` whose move can be believed. Rows that multiply, as in
# these `regions`, also move the mean of a cell. So the cell's other rows must show the move too, or
# its count must clearly lack the excess of those rows.
true_moves <- function(found, regions, places) {
  rows <- places$rows
  multiplied <- seq_along(rows$group) %in% unlist(lapply(regions, `[[`, "rows"))
  is_true <- function(at) {
    cell <- places$sets[[found$set[at]]]
    probe <- new_probe(as.list(found[at, ]), cell, rows, multiplied)
    if (probe$place$given) return(TRUE)
    chances <- rows$chances[cell, probe$place$group]
    excess <- rows$weights[cell] * (probe$inside[cell] - chances)
    inner <- sum(vapply(regions, function(region) abs(sum(excess[cell %in% region$rows])), 0))
    noise <- sqrt(sum(rows$weights[cell]^2 * chances * (1 - chances)))
    bulk_score(probe, probe$rows, rows$columns) >= least_bulk_scores[1 + (inner > 0)] ||
      inner - abs(sum(excess)) > max(inner / 2, 3 * noise)
  }
  Filter(is_true, which(found$moved & !duplicated(found[c("set", "moved")])))
}

# Each of the places that were `found` starts a region in its turn, unless an earlier one has it.
# Returns the `regions`, and what these leave of the scores of the `fragments` of a wider difference.
join_places <- function(found, places, largest = Inf) {
  rows <- places$rows
  taken <- logical(length(rows$group))
  seen <- matrix(FALSE, length(taken), 2)
  regions <- list()
  fragments <- integer()
  examined <- 0
  for (at in seq_len(nrow(found))) {
    own <- places$sets[[found$set[at]]]
    kind <- 1 + found$moved[at]
    if (mean(taken[own] | seen[own, kind] & !found$given[at]) > 0.5) next
    probe <- new_probe(as.list(found[at, ]), own, rows, taken)
    if (!still_differs(probe)) next
    region <- region_around(probe, found, places, taken, largest)
    if (is_fragment(probe, region, rows, taken, throughout = is.finite(largest))) {
      seen[c(own, region), kind] <- TRUE
      fragments <- c(fragments, at)
    } else {
      taken[region] <- TRUE
      regions[[length(regions) + 1]] <- c(probe$place, list(rows = region))
    }
    if ((examined <- examined + 1) == most_examined) break
  }
  left <- vapply(fragments, function(at) {
    share_left(new_probe(as.list(found[at, ]), places$sets[[found$set[at]]], rows, taken))
  }, 0)
  list(regions = regions, fragments = found$score[fragments] * pmin(left, 1)^2)
}

region_around <- function(probe, found, places, taken, largest) {
  if (probe$place$given) {
    return(probe$rows)
  }
  alike <- found$moved == probe$place$moved & !found$given
  region <- grown_region(probe, places$sets[unique(found$set[alike])], taken, largest)
  outline <- if (!probe$place$moved) outlined(probe, region, places$rows$edges, taken)
  if (length(outline) < 2 || length(outline) > largest) {
    return(region)
  }
  kept <- probe_sums(probe, outline) / probe_sums(probe, region)
  if (all(kept > c(least_slope, 0.9), na.rm = TRUE)) outline else region
}

# A place joins a region if this share of it is in the region, and the rest has this share of the
# difference of the region's first place, and so many standard errors.
least_overlap <- 0.25
least_slope <- 0.7
joining_score <- 2

grown_region <- function(probe, sets, taken, largest) {
  inside <- replace(logical(length(taken)), probe$rows, TRUE)
  least <- probe_sums(probe, probe$rows)[["slope"]] * least_slope
  size <- length(probe$rows)
  repeat {
    before <- size
    for (own in sets) {
      added <- own[!inside[own] & !taken[own]]
      if (length(added) < 2 || size + length(added) > largest || mean(inside[own]) < least_overlap) next
      sums <- probe_sums(probe, added)
      if (sums[["slope"]] >= least && sums[["score"]] >= joining_score) {
        inside[added] <- TRUE
        size <- size + length(added)
      }
    }
    if (size == before) return(which(inside))
  }
}

# A kind of row is seldom a ball or a cell. So a region's edge is moved along the graph of nearest
# rows, for so many steps. A row is as likely in it as not if this share of its neighbours are.
outline_steps <- 12
outline_share <- 0.47
outline_sharpness <- 7

# The rows of a region in which a group has multiplied. A row's own group informs its neighbours, but
# does not decide for the row itself, so that a region is a part of the space.
outlined <- function(probe, region, edges, taken) {
  excess <- probe$place$sign * probe$residuals
  chances <- pmax(if (probe$place$sign > 0) probe$chances else 1 - probe$chances, 1e-9)
  chance_inside <- replace(numeric(length(taken)), region, 1)
  for (step in seq_len(outline_steps)) {
    # The share of the region's rows that are there only in the group in excess.
    core <- chance_inside^2 * probe$weights
    added <- min(max(sum(core * excess) / max(sum(core * (1 - chances)), 1e-300), 0), 0.95)
    odds <- chance_inside * (1 - added + added * (excess > 0) / chances)
    near <- diff(c(0, cumsum((odds / (odds + 1 - chance_inside))[edges$to]))[c(1, edges$ends + 1)]) /
      pmax(diff(c(0, edges$ends)), 1)
    chance_inside <- stats::plogis(outline_sharpness * (near - outline_share)) * (near > 0.01 & !taken)
  }
  which(chance_inside > 0.5)
}

# Each row's nearest rows and those that it is nearest to: row i has those of `to` up to `ends[i]`.
row_edges <- function(points, context) {
  n <- nrow(points)
  found <- native(.Call(C_prw_neighbours, points, context$layout, context$settings), context$call)
  to <- found$row + 1L
  from <- by_column(seq_len(n), length(to) / n)
  list(to = c(to, from)[order(c(from, to))], ends = cumsum(tabulate(c(from, to), n)))
}
