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
