# Compact cells of points, found without labels.

# The cell of each of many distinct points. The cell with the largest sum of squares is cut across
# its widest axis, again and again, so that tails and small clusters get cells of their own.
quantise <- function(points, count) {
  describe <- function(rows) {
    offsets <- t(points[rows, , drop = FALSE])
    offsets <- offsets - rowMeans(offsets)
    squares <- rowSums(offsets^2)
    above <- offsets[which.max(squares), ] > 0
    list(rows = rows, above = above, loss = if (any(above) && !all(above)) sum(squares) else -1)
  }
  cells <- list(describe(seq_len(nrow(points))))
  losses <- cells[[1]]$loss
  while (length(cells) < count && max(losses) >= 0) {
    at <- c(which.max(losses), length(cells) + 1)
    cut <- cells[[at[1]]]
    cells[at] <- list(describe(cut$rows[cut$above]), describe(cut$rows[!cut$above]))
    losses[at] <- vapply(cells[at], `[[`, numeric(1), "loss")
  }
  members <- lapply(cells, `[[`, "rows")
  rep(seq_along(members), lengths(members))[order(unlist(members))]
}

# Cells are found on at most so many points, from so many small ones.
most_fitted_points <- 3000
small_cells <- 48

# For each of `counts`, the cell of each point, as k-means would have it. The points are in a random
# order. Lloyd's steps start from Ward's merging of many small cells, which seldom parts a cluster.
kmeans_cells <- function(points, counts, context) {
  fitted <- points[seq_len(min(nrow(points), most_fitted_points)), , drop = FALSE]
  small <- lloyd_steps(fitted, quantise(fitted, min(small_cells, nrow(fitted) %/% 4)), 2, context)
  if (max(small) < 2) {
    return(list())
  }
  sizes <- tabulate(small)
  centres <- group_means(fitted, small)
  costs <- as.matrix(stats::dist(centres))^2 / outer(1 / sizes, 1 / sizes, "+")
  tree <- stats::hclust(stats::as.dist(costs), "ward.D", members = sizes)
  lapply(unique(pmin(counts, max(small))), function(count) {
    cell <- lloyd_steps(fitted, stats::cutree(tree, count)[small], 5, context)
    if (nrow(fitted) == nrow(points)) cell else nearest_cell(points, fitted, cell, context)
  })
}

lloyd_steps <- function(points, cell, steps, context) {
  for (step in seq_len(steps)) cell <- nearest_cell(points, points, cell, context)
  cell
}

# The cell of `members` whose mean is nearest to each of the `points`. Empty cells lose their
# numbers.
nearest_cell <- function(points, members, cell, context) {
  centres <- group_means(members, cell)
  halves <- by_column(rowSums(centres^2) / 2, nrow(points))
  numbered(max.col(product(points, t(centres), context) - halves, "first"))
}
