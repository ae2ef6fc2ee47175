# The statistic of prw_test() under any labelling of some rows.

# What a worker needs to solve any labelling: the distinct `points`, the `shuffling`, and for each
# row its `point` and `weights` (NULL if equal). `most` is as for new_shuffling().
labelling_problem <- function(values, design, most = 0) {
  ranked <- value_order(values, design)
  values <- values[ranked, , drop = FALSE]
  design <- design_rows(design, ranked)
  n <- nrow(values)
  fresh <- c(TRUE, rowSums(values[-1, , drop = FALSE] != values[-n, , drop = FALSE]) > 0)
  list(
    points = values[fresh, , drop = FALSE], point = cumsum(fresh),
    weights = if (any(design$weights != 1)) design$weights, shuffling = new_shuffling(design, most)
  )
}

# Wide points keep their distances in the coordinates of their span, found once for all labellings.
within_span <- function(problem, control, call) {
  if (ncol(problem$points) > nrow(problem$points)) {
    problem$points <- row_span(problem$points, 1, run_settings(control, call), call)$coordinates
  }
  problem
}

test_labellings <- function(problem, k, options, call) {
  settings <- neutral_settings(options$control, min(k, ncol(problem$points)), call)
  own_weights <- function(i) point_weigher(problem)(problem$shuffling$labels)
  observed <- labelling_statistics(1, own_weights, problem$points, settings, call)
  warn_if_plan_unused(call)
  with_progress_bar(ncol(problem$shuffling$others) %||% options$permutations, function(tick) {
    solve <- labelling_solver(shuffled_statistics, problem, settings, options$control, tick, call)
    permutation_test(observed, function(tickets) solve(tickets)[[1]], problem$shuffling, options)
  })
}

shuffled_statistics <- function(tickets, problem, settings, call) {
  solve <- function(weigh) {
    list(statistic = labelling_statistics(tickets, weigh, problem$points, settings, call))
  }
  draw_table <- table_shuffler(problem)
  if (!is.null(draw_table)) {
    return(with_labellings(problem$shuffling, solve, draw_table))
  }
  weigh <- point_weigher(problem)
  with_labellings(problem$shuffling, function(labels) solve(function(ticket) weigh(labels(ticket))))
}

# Where many rows share few points, only the table of points by labels matters, and that is quicker
# to draw than the labels. Otherwise NULL.
table_shuffler <- function(problem) {
  shuffling <- problem$shuffling
  totals <- tabulate(problem$point)
  plain <- is.null(c(problem$weights, shuffling$others)) && max(shuffling$strata) == 1 &&
    length(shuffling$labels) == length(problem$point)
  if (plain && length(totals) > 1 && length(problem$point) >= 10 * length(totals)) {
    sizes <- tabulate(shuffling$labels)
    function() as.vector(stats::r2dtable(1, totals, sizes)[[1]])
  }
}

# The statistic of the weights `weigh(ticket)` for each ticket, in blocks of bounded memory.
labelling_statistics <- function(tickets, weigh, points, settings, call) {
  size <- nrow(points)
  # Enough labellings to keep every thread busy, however many points there are.
  blocks <- index_blocks(length(tickets), min(size, 2^15 %/% settings$threads + 1))
  costs <- lapply(blocks, function(block) {
    weights <- vapply(tickets[block], weigh, numeric(2 * size))
    of_x <- weights[seq_len(size), , drop = FALSE]
    of_y <- weights[-seq_len(size), , drop = FALSE]
    native(.Call(C_prw_solve_labellings, points, of_x, of_y, settings), call)$cost
  })
  sqrt(unlist(costs))
}

# Returns a function from the units' labels to the weight that x puts on each point, and then that
# y does.
point_weigher <- function(problem) {
  point <- problem$point
  weights <- problem$weights
  unit <- problem$shuffling$unit
  totals <- tabulate(point)
  function(labels) {
    in_x <- (labels == 1L)[unit]
    if (!is.null(weights)) {
      return(as.vector(rowsum(cbind(weights * in_x, weights * !in_x), point)))
    }
    counts <- tabulate(point * in_x, length(totals))
    c(counts, totals - counts)
  }
}
