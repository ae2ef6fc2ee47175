# Distances and estimates for many pairs of groups. `data` is from prepare_sample_list().

# The pairs in the order of a `dist`, or of a matrix of the other groups by those numbered in
# `reference`. Returns their `count`, and a function that gives the groups `of` some as columns.
cohort_pairs <- function(groups, reference = NULL) {
  if (is.null(reference)) {
    return(list(count = choose(groups, 2), of = function(numbers) group_pairs(groups, numbers)))
  }
  others <- setdiff(seq_len(groups), reference)
  list(count = length(others) * length(reference), of = function(numbers) {
    places <- arrayInd(numbers, c(length(others), length(reference)))
    two <- list(others[places[, 1]], reference[places[, 2]])
    rbind(do.call(pmin, two), do.call(pmax, two))
  })
}

# All that is known of each pair is held for only this many at a time.
pairs_per_round <- 20000

# Returns a number for each pair. `work` is for distribute(), and `finish` takes its result for a
# round of pairs, and their groups, to those numbers.
over_pairs <- function(work, finish, data, pairs, settings, control, call, alone = FALSE) {
  grain <- if (alone) c(1, 1) else c(2 * settings$threads, Inf)
  warn_if_plan_unused(call)
  with_progress_bar(pairs$count, function(tick) {
    values <- numeric(pairs$count)
    for (first in seq(1, pairs$count, by = pairs_per_round)) {
      numbers <- first:min(first + pairs_per_round - 1, pairs$count)
      shared <- list(samples = data$samples, weights = data$weights, pairs = pairs$of(numbers))
      solved <- distribute(seq_along(numbers), work, shared, settings, control, tick, call, grain)
      values[numbers] <- finish(solved, shared$pairs)
    }
    values
  })
}

pairwise_estimates <- function(data, pairs, settings, control, call) {
  check_estimable(data$weights, quote_text(names(data$samples)), call)
  finish <- function(solved, groups) solved$estimate
  over_pairs(estimate_pairs, finish, data, pairs, settings, control, call)
}

estimate_pairs <- function(numbers, shared, settings, call) {
  pairs <- shared$pairs[, numbers, drop = FALSE]
  request <- estimate_request(settings$k, settings)
  estimated <- solve_estimates(shared$samples, shared$weights, pairs, request, settings, call)
  list(estimate = estimated_distance(estimated$parts))
}

pairwise_distances <- function(data, pairs, settings, control, call) {
  labels <- names(data$samples)
  unconverged <- NULL
  finish <- function(solved, groups) {
    for (at in which(is_blurred(solved$cost, solved$blur))) {
      two <- groups[, at]
      refuse_if_unresolved(
        solved$cost[at], solved$blur[at], data$samples[two], data$rows[two],
        quote_text(labels[two]), call
      )
    }
    failed <- solver_outcomes[solved$outcome + 1] != "converged"
    unconverged <<- cbind(unconverged, rbind(groups, solved$outcome)[, failed, drop = FALSE])
    sqrt(solved$cost)
  }
  # C starts one clock, and prints one stream of messages, for all that it is given.
  alone <- is.finite(control$time_limit) || control$verbose
  distances <- over_pairs(solve_pairs, finish, data, pairs, settings, control, call, alone)
  warn_of_unconverged_pairs(unconverged, labels, call)
  warn_if_sizes_matter(data, distances, call)
  distances
}

solve_pairs <- function(numbers, shared, settings, call) {
  pairs <- shared$pairs[, numbers, drop = FALSE]
  solved <- native(.Call(C_prw_solve_pairs, shared$samples, shared$weights, pairs, settings), call)
  solved[c("cost", "outcome", "blur")]
}

# Each column of `unconverged` has two groups, and the outcome from C.
warn_of_unconverged_pairs <- function(unconverged, labels, call) {
  if (ncol(unconverged) > 0) {
    status <- solver_outcomes[unique(unconverged[3, ]) + 1]
    named <- paste(labels[unconverged[1, ]], labels[unconverged[2, ]], sep = "/")
    warn(c(
      sprintf("The solver did not converge (%s)", enumerate(status)),
      sprintf("for %s. Those distances may be too low.", enumerate_as("pair", named))
    ), "prw_warning_convergence", call)
  }
}
