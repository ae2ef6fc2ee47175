# Shuffles the labels of a problem from labelling_problem(), and counts.

permutation_test <- function(problem, k, design, call) {
  control <- design$control
  # A deadline, or a start chosen from the observed labels, would not treat all labellings alike.
  neutral <- prw_control(threads = control$threads, memory = control$memory)
  d <- ncol(problem$points)
  settings <- solver_settings(neutral, min(k, d), "realm", NULL, d, call)
  as_observed <- function(i) point_weigher(problem)(problem$in_x)
  observed <- labelling_statistics(1, as_observed, problem$points, settings, call)
  # Rounding must not break a tie.
  threshold <- observed * (1 - sqrt(.Machine$double.eps))

  # With a seed for each permutation, it makes no difference where or whether the others are run.
  seeds <- sample.int(.Machine$integer.max, design$permutations, replace = TRUE)
  warn_if_plan_unused(call)
  null <- with_progress_bar(length(seeds), function(tick) {
    solve <- function(at) {
      grain <- c(8 * settings$threads, Inf)
      distribute(seeds[at], shuffled_statistics, problem, settings, control, tick, call, grain)[[1]]
    }
    statistics_until(solve, length(seeds), threshold, design$stop_after)
  })
  exceedances <- sum(null >= threshold)
  stopped <- exceedances >= design$stop_after
  list(
    observed = observed, null = null, exceedances = exceedances,
    p_value = if (stopped) exceedances / length(null) else (1 + exceedances) / (1 + length(null))
  )
}

# The first `count` statistics of `solve(numbers)`, or those up to the `stop_after`-th that reaches
# `threshold`. Rounds double, so at most half of the work is past the stop.
statistics_until <- function(solve, count, threshold, stop_after) {
  statistics <- numeric()
  while (length(statistics) < count) {
    done <- length(statistics)
    statistics <- c(statistics, solve(seq(done + 1, min(2 * max(done, stop_after), count))))
    reached <- which(statistics >= threshold)
    if (length(reached) >= stop_after) {
      return(statistics[seq_len(reached[stop_after])])
    }
  }
  statistics
}

shuffled_statistics <- function(seeds, problem, settings, call) {
  shuffle <- weight_shuffler(problem)
  weigh <- function(i) {
    set.seed(seeds[i])
    shuffle()
  }
  keeping_seed({
    # Workers can have other generators than the user's session.
    RNGkind("Mersenne-Twister", sample.kind = "Rejection")
    list(statistic = labelling_statistics(length(seeds), weigh, problem$points, settings, call))
  })
}

# Returns a function that draws a labelling, in the form that point_weigher() gives it.
weight_shuffler <- function(problem) {
  in_x <- problem$in_x
  totals <- tabulate(problem$point)
  plain <- is.null(problem$weights) && is.null(problem$strata)
  if (plain && length(totals) > 1 && length(in_x) >= 10 * length(totals)) {
    # Only the table of points by labels matters, and that is quicker to draw than the labels.
    sizes <- c(sum(in_x), sum(!in_x))
    return(function() as.vector(stats::r2dtable(1, totals, sizes)[[1]]))
  }
  shuffle <- label_shuffler(in_x, problem$strata)
  weigh <- point_weigher(problem)
  function() weigh(shuffle())
}

# Returns a function that draws labels, with as many rows of x in each stratum as `in_x` has.
label_shuffler <- function(in_x, strata) {
  n <- length(in_x)
  if (is.null(strata)) {
    x_is_smaller <- 2 * sum(in_x) <= n
    smaller <- sum(in_x == x_is_smaller)
    return(function() replace(rep(!x_is_smaller, n), sample.int(n, smaller), x_is_smaller))
  }
  by_stratum <- in_x[order(strata, in_x)]
  function() {
    rows <- sample.int(n)
    replace(in_x, rows[order(strata[rows], method = "radix")], by_stratum)
  }
}

# The statistic of the weights `weigh(i)` for i from 1 to `count`, in blocks of bounded memory.
labelling_statistics <- function(count, weigh, points, settings, call) {
  size <- nrow(points)
  # Enough labellings to keep every thread busy, however many points there are.
  blocks <- index_blocks(count, min(size, 2^15 %/% settings$threads + 1))
  costs <- lapply(blocks, function(block) {
    weights <- vapply(block, weigh, numeric(2 * size))
    of_x <- weights[seq_len(size), , drop = FALSE]
    of_y <- weights[-seq_len(size), , drop = FALSE]
    native(.Call(C_prw_solve_labellings, points, of_x, of_y, settings), call)$cost
  })
  sqrt(unlist(costs))
}

# Returns a function from a labelling to the weight that x puts on each point, and then that y does.
point_weigher <- function(problem) {
  point <- problem$point
  weights <- problem$weights
  if (!is.null(weights)) {
    return(function(in_x) as.vector(rowsum(cbind(weights * in_x, weights * !in_x), point)))
  }
  totals <- tabulate(point)
  function(in_x) {
    counts <- tabulate(point * in_x, length(totals))
    c(counts, totals - counts)
  }
}
