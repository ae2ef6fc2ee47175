# The pairs of a screen, in batches that share their views.

# A batch has at least a quarter of its rows from the reference, unless it is small anyway. Its
# views then suit each of its pairs, and the reference's share of the work is small.
batch_ratio <- 3

least_batch_rows <- 3000

# The numbers of the pairs, in batches that have one reference.
screen_batches <- function(screen) {
  pairs <- screen$pairs
  sizes <- lengths(screen$members)
  most <- most_in_batch(screen$study)
  alike <- split(seq_len(ncol(pairs)), paste(pairs[1, ], depth_classes(screen)))
  do.call(c, lapply(unname(alike[order(vapply(alike, min, 1L))]), function(at) {
    rows <- max(batch_ratio * sizes[pairs[1, at[1]]], least_batch_rows)
    loads <- pmax(pmin(sizes[pairs[2, at]] / rows, 1), 1 / most)
    even_batches(at, sum(loads) - 1e-9, loads)
  }))
}

# Counts are thinned to the shallowest group of their batch, so only groups of like depth share one.
depth_classes <- function(screen) {
  if (!screen$composition) {
    return(0)
  }
  totals <- screen_totals(screen)
  depths <- vapply(screen$members, function(rows) {
    stats::quantile(totals[rows], depth_quantile, na.rm = TRUE, names = FALSE, type = 1)
  }, 0)
  floor(2 * log2(pmax(depths[screen$pairs[1, ]] / depths[screen$pairs[2, ]], 1)))
}
