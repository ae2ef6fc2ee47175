# Whether a region is only a fragment of a difference in the whole sample.

# It is if the rest of the data account for this share of it, or leave too little to be found.
least_explained <- 1 / 3

# Where the groups differ throughout, `rows` can be `aligned`. Trends are then no guide by
# themselves: they account for everything between groups that hardly overlap, and for too little in
# data with many modes. A region then stands out if it keeps the second share of its excess once its
# group has the means and covariances of the others, or the first share and follows no trend.
least_unaligned <- c(0.35, 0.7)

is_fragment <- function(probe, region, rows, taken) {
  if (is.null(rows$aligned) || probe$place$given) {
    return(follows_the_rest(probe, region, rows, taken))
  }
  left <- share_unaligned(probe, rows)
  doubtful <- left < least_unaligned[2] || !still_differs(probe, left)
  left < least_unaligned[1] || doubtful && follows_the_rest(probe, region, rows, taken)
}

# The rest can show the same move, or a trend in the group's share that leads up to the region.
follows_the_rest <- function(probe, region, rows, taken) {
  place <- probe$place
  outside <- replace(rep(TRUE, length(taken)), region, FALSE)
  if (!place$given && sum(outside) < length(region) / 2) {
    return(TRUE)
  }
  expected <- list(
    if (place$moved) expected_from_move(probe, which(outside), rows),
    if (!place$given) expected_from_trend(probe, region, outside & !taken, rows)
  )
  whole <- share_left(probe)
  any(vapply(Filter(Negate(is.null), expected), function(chances) {
    left <- share_left(replace(probe, "residuals", list(probe$inside - chances)))
    left < (1 - least_explained) * whole || !still_differs(probe, left)
  }, NA))
}

# A trend counts if it has this many standard errors. A move needs fewer, as its direction is known.
trend_score <- 3
move_score <- 1.5

# For each column of `terms`, in some rows. The rows of a cluster count as one.
trend_scores <- function(probe, terms, own, unit) {
  terms <- centre_columns(terms[own, , drop = FALSE])
  residuals <- probe$weights[own] * (probe$residuals[own] - mean(probe$residuals[own]))
  sums <- residuals * terms
  if (max(unit) < length(unit)) sums <- rowsum(sums, unit[own])
  colSums(sums) / sqrt(pmax(colSums(centre_columns(sums)^2), 1e-300))
}

# A difference in spread makes regions of the middle of the data, and leaves a trend in the `rest`
# of the rows. That needs this many standard errors.
rest_score <- 4

rest_differs <- function(regions, rest, rows) {
  if (length(regions) == 0 || length(rest) < least_cell_rows) {
    return(FALSE)
  }
  radii <- cbind(rows$radius, rowSums(rows$columns^2))
  any(vapply(regions, function(region) {
    residuals <- (rows$group == region$group) - rows$chances[, region$group]
    probe <- list(weights = rows$weights, residuals = residuals)
    any(abs(trend_scores(probe, radii, rest, rows$unit)) > rest_score)
  }, NA))
}

# The group's chances if all rows had moved as the `others` have, or NULL if those have not.
expected_from_move <- function(probe, others, rows) {
  if (length(others) >= least_cell_rows &&
        trend_scores(probe, cbind(probe$along), others, rows$unit) > move_score) {
    along <- probe$along - mean(probe$along[probe$rows])
    slope <- probe_sums(probe, others)[["slope"]]
    probe$chances + slope * along * probe$chances * (1 - probe$chances)
  }
}

# The rows nearest to a region, up to this multiple of its size, may be part of it, and show no
# trend.
halo_size <- 2.5
most_trend_rows <- 4000

# The product of each of the `points` with the centre of some `rows`.
towards <- function(points, rows) {
  rows <- rows[spread_over(length(rows), most_trend_rows)]
  drop(points %*% colMeans(points[rows, , drop = FALSE]))
}

# As head(order(values), count), without sorting them all.
least_of <- function(values, count) {
  count <- floor(count)
  within <- if (count > 0) which(values <= sort.int(values, partial = count)[count])
  within[order(values[within])[seq_len(count)]]
}

# The group's chances if it followed the trend in the `others`, or NULL. Between normal groups, the
# log odds at a region follow from three terms: the distance towards it, its square, and the squared
# distance from the centre.
expected_from_trend <- function(probe, region, others, rows) {
  along <- towards(rows$points, region)
  radius <- rows$radius
  halo <- min(halo_size * length(region), length(others) / 2)
  others <- which(replace(others, least_of(radius - 2 * along, halo), FALSE))
  if (length(others) < least_cell_rows) {
    return(NULL)
  }
  terms <- cbind(along, (along - mean(along[others]))^2, radius)
  terms <- terms[, abs(trend_scores(probe, terms, others, rows$unit)) > trend_score, drop = FALSE]
  if (ncol(terms) > 0) {
    offset <- stats::qlogis(pmin(pmax(probe$chances, 1e-6), 1 - 1e-6))
    fitted <- others[spread_over(length(others), most_trend_rows)]
    # Groups that do not overlap draw warnings, and still give the right chances.
    slopes <- suppressWarnings(stats::glm.fit(
      cbind(1, terms[fitted, ]), probe$inside[fitted], probe$weights[fitted],
      offset = offset[fitted], family = stats::quasibinomial()
    ))$coefficients
    stats::plogis(offset + drop(cbind(1, terms) %*% replace(slopes, is.na(slopes), 0)))
  }
}

# A ball stands for the place, as rows can enter and leave that.
share_unaligned <- function(probe, rows) {
  aligned <- rows$aligned(probe$place$group)
  ball <- least_of(aligned$radius - 2 * towards(aligned$values, probe$rows), length(probe$rows))
  share_left(replace(probe, "rows", list(ball)))
}

# Returns a function from a group to the `values` of all rows, once that group has the means and the
# covariances of the others, and their squared `radius`. It remembers its last answer.
aligner <- function(rows) {
  last <- NULL
  function(group) {
    if (!identical(group, last$group)) {
      values <- aligned_groups(rows$columns, rows$group == group, rows$weights)
      last <<- list(group = group, values = values, radius = rowSums(values^2))
    }
    last
  }
}

most_aligning_rows <- 10000

aligned_groups <- function(values, inside, weights) {
  sides <- lapply(list(which(inside), which(!inside)), function(side) {
    side <- side[spread_over(length(side), most_aligning_rows)]
    stats::cov.wt(values[side, , drop = FALSE], normalise(weights[side]), method = "ML")
  })
  ridge <- 1e-3 * mean(diag(sides[[1]]$cov + sides[[2]]$cov)) + 1e-12
  power <- function(side, exponent) {
    spectrum <- eigen(side$cov, symmetric = TRUE)
    spectrum$vectors %*% ((pmax(spectrum$values, 0) + ridge)^exponent * t(spectrum$vectors))
  }
  map <- power(sides[[1]], -0.5) %*% power(sides[[2]], 0.5)
  shift <- sides[[2]]$center - drop(sides[[1]]$center %*% map)
  for (rows in in_blocks(which(inside), ncol(values))) {
    values[rows, ] <- values[rows, , drop = FALSE] %*% map + by_column(shift, length(rows))
  }
  values
}
