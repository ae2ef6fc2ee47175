# The statistics of all columns at once, on their principal axes.

# Hotelling's statistic with a faint ridge, which finds a shift that correlation hides.
hotelling_statistic <- function(blinded) {
  ridge_hotelling(blinded, "winsorised", 0.003)
}

# The same on normal scores, with a ridge that suits many columns.
rank_hotelling_statistic <- function(blinded) {
  ridge_hotelling(blinded, "normal", 0.3)
}

ridge_hotelling <- function(blinded, form, ridge) {
  axes <- form_axes(blinded, form)
  sum_of(blinded$store$add(axes$scores, "plain"), whitened_variances(axes, ridge))
}

# For a composition, the statistic of a PERMANOVA of Hellinger's distances.
hellinger_statistic <- function(blinded) {
  if (is_composition(blinded$observations)) {
    axes <- form_axes(blinded, "given")
    sum_of(blinded$store$add(axes$scores, "plain"), axes$variances)
  }
}

# O'Brien's sum of each row's scores.
common_shift_statistic <- function(blinded) {
  strongest_of(blinded$store$add(rowSums(column_form(blinded, "normal")), "plain"))
}

# The ranks of the rows' distances from the centre.
radius_statistic <- function(blinded) {
  strongest_of(blinded$store$add(rowSums(column_form(blinded, "normal")^2), "location"))
}

# The ranks of the rows' distances from their neighbours.
remoteness_statistic <- function(blinded) {
  strongest_of(blinded$store$add(colSums(nearest_rows(blinded)$squared_distance), "location"))
}

# A row is joined to so many of its nearest.
edge_count <- 4

nearest_rows <- function(blinded) {
  once(blinded, "neighbours", {
    find_neighbours(whitened_rows(blinded), edge_count, blinded$layout$unit, blinded$context)
  })
}

# The weighted count of the edges from a row to its nearest that lie within one group. The nearest
# counts most.
neighbour_statistic <- function(blinded) {
  layout <- blinded$layout
  n <- length(layout$unit)
  # Each edge is visited under every labelling, so many rows get fewer each.
  count <- if (n > 20000) 1 else edge_count
  from <- rep(seq_len(n), each = count)
  to <- c(matrix(nearest_rows(blinded)$row, ncol = n)[seq_len(count), ]) + 1L
  weight <- (count:1) * layout$weights[from] * layout$weights[to] * (from != to)
  list(kind = "graph", from = layout$unit[from], to = layout$unit[to], weight = weight)
}

# The largest eigenvalue of a group's excess second moment: see src/statistics/stretch.h.
stretch_statistic <- function(blinded) {
  points <- whitened_rows(blinded)
  list(kind = "stretch", points = points, point = seq_len(nrow(points)) - 1L)
}

# The PRW distance for k = 1: see src/statistics/projected.h.
projection_statistic <- function(blinded) {
  if (has_projection(blinded)) {
    c(kind = "projection", projection_geometry(whitened_rows(blinded), blinded$layout$weights))
  }
}

# At most this many points stand for the rows in a projection. Beyond it, the outermost rows stay
# as they are, since they are what a projection finds, and the others are gathered into cells.
most_points <- 640
inner_cells <- 256

projection_geometry <- function(points, weights) {
  n <- nrow(points)
  if (n <= most_points) {
    return(list(points = points, point = seq_len(n) - 1L))
  }
  outer <- order(rowSums(points^2), decreasing = TRUE)[seq_len(most_points - inner_cells)]
  point <- integer(n)
  point[outer] <- seq_along(outer)
  leading <- points[-outer, seq_len(min(ncol(points), if (n > 20000) 4 else 8)), drop = FALSE]
  point[-outer] <- length(outer) + quantise(leading, inner_cells)
  list(points = block_means(points, weights, point), point = point - 1L)
}
