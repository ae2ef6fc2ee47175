# Which rows a region has, beyond those of its first place.

with_fitted_edge <- function(probe, region, places, taken, largest) {
  if (probe$place$given) {
    return(region)
  }
  if (probe$place$moved) {
    return(without_still_cells(probe, region, places$sets[places$cells]))
  }
  outline <- outlined(probe, region, places$rows$link_means, taken)
  if (length(outline) < 2 || length(outline) > largest) {
    return(region)
  }
  score <- function(rows) probe_sums(probe, rows)[["score"]]
  if (score(outline) > least_outline_score * score(region)) outline else region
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
    cells <- Filter(function(cell) any(inside[cell]), cells)
    rests <- lapply(cells, function(cell) region[replace(inside, cell, FALSE)[region]])
    scores <- vapply(rests, score, 0)
    if (!any(scores > least_trimming_gain * abs(score(region)))) return(region)
    region <- rests[[which.max(scores)]]
  }
}

# A kind of row is seldom a ball or a cell. So the chance of being of that kind is passed along the
# links between nearest rows, and the region has the rows above this chance. The new edge stands if
# it keeps nearly all of the region's score.
outline_chance <- 0.3
least_outline_score <- 0.9
# The links of each space count by this power of the score that they give.
space_power <- 5

# Among very many rows, the places that are joined leave less for the steps to do.
outline_steps <- function(rows) {
  min(max(1e6 %/% rows, 5), 20)
}

# The rows of a region in which a group has multiplied. A row's own group informs its neighbours,
# but does not decide for the row itself, so that a region is a part of the space.
outlined <- function(probe, region, link_means, taken) {
  excess <- probe$place$sign * probe$residuals
  chances <- pmax(if (probe$place$sign > 0) probe$chances else 1 - probe$chances, 1e-9)
  surprise <- (excess > 0) / chances - 1
  inside <- replace(numeric(length(taken)), region, 0.9)
  for (step in seq_len(outline_steps(length(taken)))) {
    # The share of the kind's rows that only the group in excess has.
    added <- sum(probe$weights * inside * excess) /
      max(sum(probe$weights * inside^2 * (1 - chances)), 1e-300)
    added <- min(max(added, 0), 0.99)
    odds <- inside * (1 + added * surprise)
    near <- link_means(odds / (odds + 1 - inside)) * !taken
    weighted <- probe$weights * near
    scores <- pmax(colSums(weighted * excess) / sqrt(colSums(weighted^2) + 1e-300), 1e-9)
    inside <- pmin(drop(near %*% normalise(scores^space_power)), 1)
  }
  # Around a kind that lies apart, the last of these rows have no excess, and are left out.
  ranked <- utils::head(order(-inside), sum(inside > outline_chance))
  surplus <- probe$weights * (excess - outline_chance * added * (1 - chances))
  sort(utils::head(ranked, c(which.max(cumsum(surplus[ranked])), 0)[1]))
}
