# Which rows a region has, beyond those of its first place.

with_fitted_edge <- function(probe, region, places, taken, largest) {
  if (probe$place$given) {
    return(region)
  }
  if (probe$place$moved) {
    return(without_still_cells(probe, region, places$sets[places$cells]))
  }
  outline <- outlined(probe, region, places$rows$edges, taken)
  if (length(outline) < 2 || length(outline) > largest) {
    return(region)
  }
  kept <- probe_sums(probe, outline) / probe_sums(probe, region)
  if (all(kept > c(least_slope, least_outline_score), na.rm = TRUE)) outline else region
}

# A place joins a region if this share of it is in the region, and the rest has this share of the
# difference of the region's first place, and so many standard errors.
least_overlap <- 0.25
least_slope <- 0.7
joining_score <- 2

grown_region <- function(probe, found, places, taken, largest) {
  alike <- found$moved == probe$place$moved & !found$given & !probe$place$given
  sets <- places$sets[unique(found$set[alike])]
  inside <- replace(logical(length(taken)), probe$rows, TRUE)
  least <- c(probe_sums(probe, probe$rows)[["slope"]] * least_slope, joining_score)
  size <- length(probe$rows)
  repeat {
    before <- size
    for (own in sets) {
      held <- inside[own]
      added <- if (sum(held) >= least_overlap * length(own)) own[!held & !taken[own]]
      fits <- length(added) > 1 && size + length(added) <= largest
      if (fits && all(probe_sums(probe, added) >= least)) {
        inside[added] <- TRUE
        size <- size + length(added)
      }
    }
    if (size == before) return(which(inside))
  }
}

# A cell can hold several kinds of row, of which one has moved. A finer cell is left out if that
# makes the move clearer by this factor.
least_trimming_gain <- 1.07

without_still_cells <- function(probe, region, cells) {
  score <- function(rows) if (length(rows) > 1) probe_sums(probe, rows)[["score"]] else 0
  repeat {
    inside <- replace(logical(length(probe$inside)), region, TRUE)
    rests <- lapply(cells, function(cell) which(replace(inside, cell, FALSE)))
    scores <- vapply(rests, score, 0)
    if (!any(scores > least_trimming_gain * abs(score(region)))) return(region)
    region <- rests[[which.max(scores)]]
  }
}

# A kind of row is seldom a ball or a cell. So a region's edge is moved along the graph of nearest
# rows, for so many steps. A row is as likely in it as not if this share of its neighbours are. The
# new edge stands if it keeps nearly all of the region's score.
outline_steps <- 12
outline_share <- 0.47
outline_sharpness <- 7
least_outline_score <- 0.9
# It has settled once a step moves under this share of its rows.
settled_share <- 0.01

# The rows of a region in which a group has multiplied. A row's own group informs its neighbours,
# but does not decide for the row itself, so that a region is a part of the space.
outlined <- function(probe, region, edges, taken) {
  excess <- probe$place$sign * probe$residuals
  chances <- pmax(if (probe$place$sign > 0) probe$chances else 1 - probe$chances, 1e-9)
  inside <- replace(numeric(length(taken)), region, 1)
  for (step in seq_len(outline_steps)) {
    # The share of the region's rows that only the group in excess has.
    core <- inside^2 * probe$weights
    added <- min(max(sum(core * excess) / max(sum(core * (1 - chances)), 1e-300), 0), 0.95)
    odds <- inside * (1 - added + added * (excess > 0) / chances)
    near <- neighbour_means(odds / (odds + 1 - inside), edges)
    before <- inside
    inside <- stats::plogis(outline_sharpness * (near - outline_share)) * (near > 0.01 & !taken)
    if (sum((inside > 0.5) != (before > 0.5)) < settled_share * length(region)) break
  }
  which(inside > 0.5)
}

# Each row's nearest rows and those that it is nearest to: row i has those of `to` up to `ends[i]`.
row_edges <- function(points, context) {
  n <- nrow(points)
  found <- find_neighbours(points, 4, context)
  to <- found$row + 1L
  from <- by_column(seq_len(n), length(to) / n)
  counts <- tabulate(c(from, to), n)
  list(to = c(to, from)[order(c(from, to))], counts = counts, ends = cumsum(counts))
}

neighbour_means <- function(values, edges) {
  sums <- cumsum(values[edges$to])[edges$ends]
  (sums - c(0, sums[-length(sums)])) / edges$counts
}
