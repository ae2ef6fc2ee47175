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

# Ward's merging of many small cells of the first `points`, which are in a random order. Returns
# those `fitted` points, the `cell` of each and the `tree`, which is NULL for a single cell.
cell_tree <- function(points, context) {
  fitted <- points[seq_len(min(nrow(points), most_fitted_points)), , drop = FALSE]
  cell <- lloyd_steps(fitted, quantise(fitted, min(small_cells, nrow(fitted) %/% 4)), 2, context)
  sizes <- tabulate(cell)
  costs <- as.matrix(stats::dist(group_means(fitted, cell)))^2 / outer(1 / sizes, 1 / sizes, "+")
  tree <- if (max(cell) > 1) stats::hclust(stats::as.dist(costs), "ward.D", members = sizes)
  list(fitted = fitted, cell = cell, tree = tree)
}

# For each of `counts`, the cell of each point, as k-means would have it. Lloyd's steps start from a
# cut of the tree, which seldom parts a cluster.
kmeans_cells <- function(points, counts, context) {
  small <- cell_tree(points, context)
  lapply(if (!is.null(small$tree)) unique(pmin(counts, max(small$cell))), function(count) {
    cell <- lloyd_steps(small$fitted, stats::cutree(small$tree, count)[small$cell], 5, context)
    if (length(cell) == nrow(points)) cell else nearest_cell(points, small$fitted, cell, context)
  })
}

# The `cell` of each point, and which cells each branch of the tree `holds`. The last holds all.
tree_branches <- function(points, context) {
  small <- cell_tree(points, context)
  holds <- diag(max(small$cell))
  for (step in seq_len(ncol(holds) - 1)) {
    joined <- small$tree$merge[step, ]
    holds <- rbind(holds, colSums(holds[ifelse(joined < 0, -joined, ncol(holds) + joined), ]))
  }
  means <- group_means(small$fitted, small$cell)
  list(cell = nearest_centre(points, means, context), holds = holds)
}

lloyd_steps <- function(points, cell, steps, context) {
  for (step in seq_len(steps)) cell <- nearest_cell(points, points, cell, context)
  cell
}

# The cell of `members` whose mean is nearest to each of the `points`. Empty cells lose their
# numbers.
nearest_cell <- function(points, members, cell, context) {
  numbered(nearest_centre(points, group_means(members, cell), context))
}

nearest_centre <- function(points, centres, context) {
  1L + native(.Call(C_prw_nearest_centres, points, centres, context$settings), context$call)$nearest
}
