# Many tests of two groups each, for prw_screen() and for the pairs of prw_compare().
#
# The pairs go in batches, which share their views and can run on any worker. A pair is tested on
# its own rows alone: shuffles that brought in a third group, which may differ from both, would not
# show what chance does to these two. Each p-value is valid by itself. Pooling the pairs' shuffles
# would be cheaper, but pairs that share a group also share what it lacks, such as far rows.

# What a pair counts for in a progress bar, and the share of that which its first test has.
pair_steps <- 100
first_share <- 0.9

# `source` has
#   `pairs`     a column of two group numbers for each
#   `open`      a function of the package from `data`, some group numbers and the call to an input
#               of those groups, as from read_comparison(). Its errors can have a `note`.
#   `describe`  NULL, or a function of the package: see test_batch()
# `batches` divide the numbers of the pairs. Returns a data frame with a row for each: its
# `p.value`, `p.adjusted`, `q.value`, `permutations`, `least_p`, `note`, and a list of what was
# `described`. A pair that has no test has only a note.
test_pairs <- function(source, batches, options, tick, call) {
  count <- ncol(source$pairs)
  ticked <- 0
  run <- function(batches, source, effort, share) {
    steps <- floor(share * pair_steps * count / length(batches))
    items <- Map(list, pairs = batches, seed = draw_seeds(length(batches)))
    shared <- list(source = source, effort = effort, options = options)
    tests <- distribute(
      items, test_batches, shared, options$settings, options$control, tick, call, steps = steps
    )$tests
    ticked <<- ticked + steps * length(batches)
    pair_tests_table(do.call(c, tests)[order(unlist(batches))])
  }
  first <- first_effort(count, options$permutations)
  table <- run(batches, source, first, first_share)
  open <- which(table$permutations == first$shuffles & table$p.value <= retested_level)
  second <- second_effort(count, table$exceedances[open], first)
  if (!is.null(second)) {
    again <- run(as.list(open), source[names(source) != "describe"], second, 1 - first_share)
    # Below that level only the second test counts, so the p-value is still valid.
    table$p.value[open] <- pmin(again$p.value, retested_level, na.rm = TRUE)
    table$permutations[open] <- rowSums(cbind(first$shuffles, again$permutations), na.rm = TRUE)
  }
  if (!is.null(tick)) tick(amount = pair_steps * count - ticked)
  adjust_pairs(table)
}

# Effort. A test stops once `stop_after` shuffles have reached its statistic, as in Besag and
# Clifford's test, so most pairs need about a hundred. Clear differences need none, as a bound shows
# them: see src/pairs/tail_bound.h. The long runs are left to the pairs between.

# With this many shuffles for each pair in the study, an adjusted p-value can reach 0.01.
shuffles_per_rival <- 100
most_first_shuffles <- 4999
# What the bound adds to an adjusted p-value, in a study of at least `fewest_rivals` pairs.
bound_level <- 0.001
fewest_rivals <- 400

first_effort <- function(count, permutations) {
  shuffles <- max(permutations, min(shuffles_per_rival * count, most_first_shuffles))
  list(
    pilots = pilot_shuffles, shuffles = shuffles,
    # Few pairs can afford to know their larger p-values well too.
    stop_after = ceiling(max(20, 1000 / count, permutations / 50)),
    clear_level = bound_level / max(count, fewest_rivals)
  )
}

# A first p-value this small is worth more shuffles. They are at most `second_budget` for each pair
# in the study, so that the time stays in proportion to their number.
retested_level <- 0.001
second_budget <- 1500

# For the pairs that are to be tested again, with these `exceedances` so far. NULL if more shuffles
# would not help.
second_effort <- function(count, exceedances, first) {
  # The others will soon stop by themselves.
  affordable <- (second_budget * count) %/% max(sum(exceedances == 0), 1)
  shuffles <- min(shuffles_per_rival * max(count, fewest_rivals), affordable)
  if (length(exceedances) > 0 && min(shuffles_per_rival * count, shuffles) > first$shuffles + 1) {
    utils::modifyList(first, list(pilots = 5 * pilot_shuffles, shuffles = shuffles))
  }
}

# The pairs of a batch. Those with covariates or weights each need views of their own.
most_in_batch <- function(design) {
  if (is.null(design$covariates) && !is_weighted(design)) 200 else 8
}

even_batches <- function(numbers, count, sizes = rep(1, length(numbers))) {
  unname(split(numbers, ceiling((cumsum(sizes) - sizes / 2) / sum(sizes) * ceiling(count))))
}

test_batches <- function(batches, shared, settings, call) {
  shared$options$settings <- settings
  list(tests = rbind(with_own_generator(lapply(batches, function(batch) {
    set.seed(batch$seed)
    test_batch(shared$source, batch$pairs, shared$effort, shared$options, call)
  }))))
}

# A list for each of the pairs with these `numbers`. `describe(input, pair, test, options, call)`
# gets the batch's input, two of its groups, and their result from test_in_views().
test_batch <- function(source, numbers, effort, options, call) {
  pairs <- source$pairs[, numbers, drop = FALSE]
  groups <- unique(c(pairs))
  pairs[] <- match(pairs, groups)
  input <- tryCatch(source$open(source$data, groups, call), prw_error = function(condition) {
    condition$note %||% stop(condition)
  })
  if (is.character(input)) {
    return(rep(list(list(note = input)), length(numbers)))
  }
  tests <- test_input_pairs(input, pairs, effort, options, call)
  lapply(seq_along(tests), function(at) {
    test <- tests[[at]]
    if (!is.null(source$describe) && is.null(test$note)) {
      test$described <- source$describe(input, pairs[, at], test, options, call)
    }
    test[names(test) != "seen"]
  })
}

pair_tests_table <- function(tests) {
  field <- function(name, absent = NA_real_) {
    vapply(tests, function(test) test[[name]] %||% absent, absent)
  }
  table <- data.frame(
    p.value = field("p_value"), permutations = field("shuffles"),
    exceedances = field("exceedances"), least_p = field("least_p"),
    clustered = field("clustered", NA), note = field("note", NA_character_)
  )
  table$described <- lapply(tests, `[[`, "described")
  table
}

# The q-values are Benjamini and Hochberg's.
adjust_pairs <- function(table) {
  table$p.adjusted <- holm_p_values(table$p.value, table$least_p)
  table$q.value <- pmin(stats::p.adjust(table$p.value, "BH"), table$p.adjusted)

  # The best that a pair could have done beside those that were not found.
  missed <- which(table$q.value > naming_level)
  least <- table$least_p[missed]
  best <- least * able_to_reach(least, least)
  hopeless <- missed[best > naming_level * (1 + 1e-9)]
  table$note[hopeless] <- pair_notes[ifelse(table$clustered[hopeless], "clusters", "few")]
  table
}
