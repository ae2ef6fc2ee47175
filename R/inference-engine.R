# The permutation engine of prw_test(), prw_compare(), its pairs and prw_screen().

# Returns a function from tickets to the result of `work` for them: see distribute().
labelling_solver <- function(work, problem, settings, control, tick, call) {
  function(tickets) {
    distribute(tickets, work, problem, settings, control, tick, call, c(8 * settings$threads, Inf))
  }
}

# One test. `solve(tickets)` gives the statistics of labellings, and `observed` is that of the
# data's own. `options` are from check_options(). Returns one result of sequential_tests().
permutation_test <- function(observed, solve, shuffling, options) {
  tickets <- draw_tickets(shuffling, options$permutations)
  next_statistics <- function(tests, done, counts) list(solve(tickets[done + seq_len(counts)]))
  listed <- !is.null(shuffling$others)
  sequential_tests(observed, next_statistics, length(tickets), options$stop_after, listed)[[1]]
}

# Besag and Clifford's sequential test, for each of some `observed` statistics. A test ends after
# its `most` labellings, or once `stop_after` have reached its statistic. Labellings that are
# `listed` in a fixed order cannot stop early.
#
# `solve(tests, done, counts)` returns a list that has, for each of those tests, the statistics of
# the `counts` labellings that follow those it has `done`. `pilots` has the statistics of some other
# labellings for each test. They only help to guess how many it will need.
sequential_tests <- function(observed, solve, most, stop_after, listed,
                             pilots = vector("list", length(observed))) {
  stop_after <- ifelse(listed, Inf, stop_after)
  null <- rep(list(numeric()), length(observed))
  repeat {
    done <- lengths(null)
    reached <- mapply(count_reaching, null, observed)
    open <- which(done < most & reached < stop_after)
    if (length(open) == 0) break
    rate <- (reached + mapply(count_reaching, pilots, observed) + 1) / (done + lengths(pilots) + 2)
    counts <- pmin(ceiling(round_margin * (stop_after - reached) / rate), most - done)
    null[open] <- Map(c, null[open], solve(open, done[open], counts[open]))
  }
  Map(test_result, observed, null, most, stop_after, listed)
}

# A round has a few more labellings than a test should need, as each round has a cost of its own.
round_margin <- 1.15

test_result <- function(observed, null, most, stop_after, listed) {
  reaching <- which(null >= tie_threshold(observed))
  stopped <- length(reaching) >= stop_after
  if (stopped) null <- null[seq_len(reaching[stop_after])]
  exceedances <- count_reaching(null, observed)
  list(
    observed = observed, null = null, exceedances = exceedances, enumerated = listed,
    stopped_early = length(null) < most,
    p_value = if (stopped) {
      exceedances / length(null)
    } else {
      permutation_p_value(exceedances, length(null))
    }
  )
}

# The one rule for ties. Some statistics are computed in single precision, and rounding must not
# break a tie.
tie_threshold <- function(statistic) {
  statistic - 1e-5 * abs(statistic)
}

count_reaching <- function(null, observed) {
  sum(null >= tie_threshold(observed))
}

# The observed labelling counts among those that reach its statistic.
permutation_p_value <- function(exceedances, shuffles) {
  (1 + exceedances) / (1 + shuffles)
}

share_reaching <- function(null, observed) {
  permutation_p_value(count_reaching(null, observed), length(null))
}

# The arguments that every test has.
check_options <- function(permutations, stop_after, control, call) {
  never_stops <- identical(stop_after, Inf)
  control <- check_control(control, call)
  effort <- c("preset", "start", "starts", "tolerance", "max_iterations")
  default_effort <- identical(control[effort], prw_control()[effort])
  # Under the null hypothesis a full search chases noise, and would outlast the permutations.
  control$starts <- control$starts %||% 8L
  list(
    permutations = check_count(permutations, "permutations", call, max = 1e8),
    stop_after = if (never_stops) Inf else check_count(stop_after, "stop_after", call),
    control = control, default_effort = default_effort
  )
}
