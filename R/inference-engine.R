# The permutation engine of prw_test() and prw_compare().

# Returns a function from tickets to the result of `work` for them: see distribute().
labelling_solver <- function(work, problem, settings, control, tick, call) {
  function(tickets) {
    distribute(tickets, work, problem, settings, control, tick, call, c(8 * settings$threads, Inf))
  }
}

# `solve(tickets)` gives the statistics of labellings, and `observed`, which is not negative, is
# that of the data's own. `options` are from check_options().
permutation_test <- function(observed, solve, shuffling, options) {
  tickets <- draw_tickets(shuffling, options$permutations)
  enumerated <- !is.null(shuffling$others)
  # A list in a fixed order cannot stop early.
  stop_after <- if (enumerated) Inf else options$stop_after
  threshold <- tie_threshold(observed)
  null <- statistics_until(function(at) solve(tickets[at]), length(tickets), threshold, stop_after)
  exceedances <- sum(null >= threshold)
  list(
    observed = observed, null = null, exceedances = exceedances, enumerated = enumerated,
    stopped_early = length(null) < length(tickets),
    p_value = sequential_p_value(exceedances, length(null), exceedances >= stop_after)
  )
}

# Besag and Clifford's, for a test that can have `stopped` at a set number of exceedances.
sequential_p_value <- function(exceedances, shuffles, stopped) {
  (exceedances + !stopped) / (shuffles + !stopped)
}

# Rounding must not break a tie.
tie_threshold <- function(statistic) {
  statistic - sqrt(.Machine$double.eps) * abs(statistic)
}

# The share of all labellings, the observed one among them, that reach `observed`.
share_reaching <- function(null, observed) {
  (1 + sum(null >= tie_threshold(observed))) / (1 + length(null))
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

# The arguments that every test has.
check_options <- function(permutations, stop_after, control, call) {
  never_stops <- identical(stop_after, Inf)
  control <- check_control(control, call)
  # Under the null hypothesis a full search chases noise, and would outlast the permutations.
  control$starts <- control$starts %||% 8L
  list(
    permutations = check_count(permutations, "permutations", call, max = 1e8),
    stop_after = if (never_stops) Inf else check_count(stop_after, "stop_after", call),
    control = control
  )
}
