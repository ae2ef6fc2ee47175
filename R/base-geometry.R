# Far values drawn in, and rows placed on the axes of a fit.

# The rows at each end of a column that count as outer, as in src/features/ranks.c.
outer_rows <- function(n) {
  if (n < 8) 0 else max(floor(0.025 * n), 1)
}

# The lower and the upper limit of each column, as rows. They leave out the outer rows, unless that
# would leave a constant.
outer_limits <- function(values) {
  n <- nrow(values)
  outer <- outer_rows(n)
  blocks <- lapply(index_blocks(ncol(values), n), function(columns) {
    block <- values[, columns, drop = FALSE]
    sorted <- matrix(block[order(col(block), block)], n)
    ends <- sorted[c(1 + outer, n - outer, 1, n), , drop = FALSE]
    flat <- ends[1, ] == ends[2, ]
    ends[1:2, flat] <- ends[3:4, flat]
    ends[1:2, , drop = FALSE]
  })
  do.call(cbind, blocks)
}

apply_geometry <- function(values, geometry) {
  n <- nrow(values)
  if (!is.null(geometry$limits)) {
    lowest <- by_column(geometry$limits[1, ], n)
    values[] <- pmin.int(pmax.int(values, lowest), by_column(geometry$limits[2, ], n))
  }
  if (!is.null(geometry$columns)) {
    values[, -geometry$columns] <- 0
  }
  if (!is.null(geometry$whitening)) {
    values[] <- (values - by_column(geometry$center, n)) %*% geometry$whitening
  }
  values
}

# ((x - center) / scale) %*% projection, a block of rows at a time. Centring comes first, so that a
# large offset costs no digits.
project_rows <- function(x, center, scale, projection) {
  scores <- matrix(NA_real_, nrow(x), ncol(projection))
  for (rows in index_blocks(nrow(x), ncol(x))) {
    block <- t(x[rows, , drop = FALSE]) - as.vector(center)
    if (!is.null(scale)) {
      block <- block / as.vector(scale)
    }
    scores[rows, ] <- crossprod(block, projection)
  }
  scores[is.na(scores)] <- NA_real_
  with_dimnames(scores, rownames(x), colnames(projection))
}

# Columns seem to share a unit unless one's spread is over this many times the median one's.
comparable_spreads <- 10
