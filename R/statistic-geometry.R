# The geometries in which the views look at a pool. None of them sees the labels.

# The centred `normal` scores of each column, and its `tamed` standardised values: see ranks.h.
# Indicators of categories keep their own scale.
column_scores <- function(values, nominal, context) {
  scores <- native(
    .Call(C_prw_column_scores, values, context$layout, context$settings), context$call
  )
  scores <- scores[c("normal", "tamed")]
  if (any(nominal)) {
    indicators <- centre_columns(values[, nominal, drop = FALSE])
    for (kind in names(scores)) scores[[kind]][, nominal] <- indicators
  }
  scores
}

# The values in the user's units, centred, and divided by one number so that no square overflows.
as_given <- function(values) {
  size <- max(-min(values), max(values), .Machine$double.xmin)
  values <- centre_columns(values / size)
  values / max(-min(values), max(values), .Machine$double.xmin)
}

# What a ridge regression on all other columns leaves of each one, up to a factor.
column_residuals <- function(axes, ridge, context) {
  shrunk <- sqrt(axes$variances) / (axes$variances + ridge * mean(axes$variances))
  product(axes$scores, shrunk * t(axes$loadings), context)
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

# Each row's `count` nearest rows of other units, from 0, and their `squared_distance`.
find_neighbours <- function(points, count, context) {
  native(
    .Call(C_prw_neighbours, points, list(count = count), context$layout, context$settings),
    context$call
  )
}

# A row is joined to so many of its nearest.
edge_count <- 4

# The `graph` that joins each row's unit to those of its nearest rows, the nearest most strongly,
# and how `remote` each row is from them.
nearest_rows <- function(points, context) {
  layout <- context$layout
  found <- find_neighbours(points, edge_count, context)
  # Each edge is visited under every labelling, so many rows get fewer each.
  count <- if (nrow(points) > 20000) 1 else edge_count
  from <- rep(seq_len(nrow(points)), each = count)
  to <- c(matrix(found$row, ncol = nrow(points))[seq_len(count), ]) + 1L
  weight <- (count:1) * layout$weights[from] * layout$weights[to] * (from != to)
  list(
    graph = list(from = layout$unit[from], to = layout$unit[to], weight = weight),
    remote = colSums(found$squared_distance)
  )
}

# For ranking the columns of `n` rows, or finding their neighbours, which needs no design.
plain_layout <- function(n, unit = seq_len(n)) {
  count <- max(unit)
  list(
    unit = unit - 1L, weights = rep(1, n), stratum = integer(count), counts = as.double(count),
    sizes = as.double(count), quantiles = stats::qnorm(seq_len(2 * n - 1) / (2 * n))
  )
}
