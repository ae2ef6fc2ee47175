# Features of the rows, and the statistics that are made from them: see src/features/features.h.

feature_kinds <- c(
  "plain", "location", "spread", "skew", "tails", "wave_4", "wave_6", "wave_8", "highest",
  "ties", "heap", "pile", "roundness"
)

feature_classes <- list(
  transport = c("location", "spread", "skew", "tails"),
  shape = c("skew", "tails", "wave_4", "wave_6", "wave_8"),
  repeats = c("ties", "heap", "pile", "roundness")
)

# Collects the features of a comparison. `add(values, kinds)` makes each kind of feature from each
# column, and returns their numbers as a matrix. Number 0 stands for one that is constant, and holds
# no evidence. Rows that are `gaps` count for no group. `add_terms(values, sets, terms)` does the
# same for a list of the `terms` of src/features/features.h, in `sets` that are lists of rows. A
# term is in the first set unless it says otherwise. `take()` gives the blocks of them all, and
# empties the store.
feature_store <- function(layout, context) {
  blocks <- list(list(bytes = raw(length(layout$stratum)), varies = 1L))
  count <- 0L
  keep <- function(made) {
    made <- native(made, context$call)
    if (any(made$varies > 0)) blocks[[length(blocks) + 1]] <<- made[c("bytes", "varies")]
    numbers <- (count + cumsum(made$varies)) * made$varies
    count <<- count + sum(made$varies)
    numbers
  }
  add <- function(values, kinds, gaps = NULL) {
    request <- list(
      kinds = match(kinds, feature_kinds) - 1L, gaps = if (!is.null(gaps)) as.integer(gaps)
    )
    numbers <- keep(.Call(C_prw_features, as.matrix(values), request, layout, context$settings))
    matrix(numbers, ncol = length(kinds), dimnames = list(NULL, kinds))
  }
  add_terms <- function(values, sets, terms) {
    terms$set <- terms$set %||% rep(1, length(terms$first))
    numbered <- intersect(c("set", "first", "second"), names(terms))
    request <- c(lapply(terms[numbered], function(number) as.integer(number) - 1L), list(
      bend = terms$bend, members = unlist(sets, use.names = FALSE) - 1L,
      ends = cumsum(lengths(sets))
    ))
    keep(.Call(C_prw_terms, as.matrix(values), request, layout, context$settings))
  }
  take <- function() {
    on.exit(blocks <<- NULL)
    blocks
  }
  list(add = add, add_terms = add_terms, take = take)
}

# A statistic that is led by the strongest row of `features`. A row's evidence is that of its
# features times `factor`, and it counts in proportion to its `prior`.
strongest_of <- function(features, prior = 1, factor = 1) {
  feature_summary(features, factor, log(prior), TRUE)
}

# A statistic that adds up the evidence of all `features`.
sum_of <- function(features, weight = 1) {
  feature_summary(features, 1, weight, FALSE)
}

feature_summary <- function(features, factor, weight, sparse) {
  features <- matrix(features, ncol = length(factor))
  varies <- rowSums(features) > 0
  if (any(varies)) {
    list(
      kind = "summary", feature = features[varies, ], factor = as.double(factor),
      weight = as.double(rep_len(weight, nrow(features))[varies]), sparse = sparse
    )
  }
}

# The score for a change in the `correlation` of some `pairs` of standardised columns.
correlation_terms <- function(pairs, correlation) {
  list(
    first = pairs[, 1], second = pairs[, 2],
    bend = pmin(pmax(correlation, -0.9999), 0.9999) / (1 + pmin(correlation^2, 0.9999^2))
  )
}

# How much each kind of feature counts towards its variable's score.
feature_priors <- c(
  location = 0.5, spread = 0.2, skew = 0.04, tails = 0.05, wave_4 = 0.03, wave_6 = 0.015,
  wave_8 = 0.015, ties = 0.03, heap = 0.03, pile = 0.03, roundness = 0.03, missing = 0.2,
  levels = 0.3
)
