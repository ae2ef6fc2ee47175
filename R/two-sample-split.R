# The split test: which rows find the projection, and the problem that the rest are left with.

# The draw sees labels and strata but no values, so the held-out rows stay exchangeable. A stratum
# too small to leave both samples in both parts goes to one part whole.
draw_training_rows <- function(pool, fraction, call) {
  count <- max(pool$strata)
  from_x <- tabulate(pool$strata[pool$in_x], count)[pool$strata]
  from_y <- tabulate(pool$strata[!pool$in_x], count)[pool$strata]
  whole <- pmin(from_x, from_y) < 2
  # A unit is a row or a whole stratum. Each kind of unit gives its share to the training part.
  unit <- ifelse(whole, -pool$strata, seq_along(whole))
  kind <- ifelse(whole, -(from_x > 0) - 2 * (from_y > 0), 2 * pool$strata + pool$in_x)
  first <- !duplicated(unit)
  drawn <- lapply(split(unit[first], as.integer(kind[first])), function(units) {
    share <- min(max(round(fraction * length(units)), 1), length(units) - 1)
    units[sample.int(length(units), share)]
  })
  training <- unit %in% unlist(drawn, use.names = FALSE)
  if (length(unique(pool$in_x[training])) < 2) {
    abort(c(
      "`method = \"split\"` needs at least two rows of each sample, in one block of `strata`",
      "or across two. Use `method = \"permutation\"`."
    ), "prw_error_argument", call)
  }
  training
}

held_out_cells <- 200

held_out_problem <- function(pool, projection) {
  pool$values <- unname(project_rows(pool$values, colMeans(pool$values), NULL, projection))
  problem <- labelling_problem(pool)
  if (nrow(problem$points) > 2 * held_out_cells) {
    mass <- as.vector(rowsum(problem$weights %||% rep(1, length(problem$point)), problem$point))
    cell <- quantise(problem$points, held_out_cells)
    share <- mass / as.vector(rowsum(mass, cell))[cell]
    problem$points <- unname(rowsum(problem$points * share, cell))
    problem$point <- cell[problem$point]
  }
  problem
}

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
