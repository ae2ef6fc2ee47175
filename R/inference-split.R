# The split test: which rows find the projection, and the problem that the rest are left with.

# The draw sees labels and strata but no values, so the held-out rows stay exchangeable. A stratum
# too small to leave both samples in both parts goes to one part whole.
draw_training_rows <- function(design, fraction, call) {
  own <- if (is.null(design$clusters)) seq_along(design$group) else design$clusters
  in_x <- design$group == 1L
  units_in <- function(side) tabulate(design$strata[side & !duplicated(own)], max(design$strata))
  from_x <- units_in(in_x)[design$strata]
  from_y <- units_in(!in_x)[design$strata]
  whole <- pmin(from_x, from_y) < 2
  # A unit is a row, a cluster or a whole stratum. Each kind gives its share to the training part.
  unit <- ifelse(whole, -design$strata, own)
  kind <- ifelse(whole, -(from_x > 0) - 2 * (from_y > 0), 2 * design$strata + in_x)
  first <- !duplicated(unit)
  drawn <- lapply(split(unit[first], as.integer(kind[first])), function(units) {
    share <- min(max(round(fraction * length(units)), 1), length(units) - 1)
    units[sample.int(length(units), share)]
  })
  training <- unit %in% unlist(drawn, use.names = FALSE)
  if (length(unique(in_x[training])) < 2) {
    abort(c(
      "`method = \"split\"` needs at least two rows (or clusters) of each sample, in one block of",
      "`strata` or across two. Use `method = \"permutation\"`."
    ), "prw_error_argument", call)
  }
  training
}

held_out_cells <- 200

held_out_problem <- function(values, design, projection, most = 0) {
  scores <- unname(project_rows(values, colMeans(values), NULL, projection))
  problem <- labelling_problem(scores, design, most)
  if (nrow(problem$points) > 2 * held_out_cells) {
    mass <- as.vector(rowsum(problem$weights %||% rep(1, length(problem$point)), problem$point))
    cell <- quantise(problem$points, held_out_cells)
    share <- mass / as.vector(rowsum(mass, cell))[cell]
    problem$points <- unname(rowsum(problem$points * share, cell))
    problem$point <- cell[problem$point]
  }
  problem
}
