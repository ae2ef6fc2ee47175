# Features of the rows, and the statistics that are made from them: see src/inference/features.h.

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
# same for a list of the `terms` of src/inference/features.h, in `sets` that are lists of rows.
# `pack()` gives the table of them all.
feature_store <- function(context) {
  layout <- context$layout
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
    numbered <- intersect(c("set", "first", "second"), names(terms))
    request <- c(lapply(terms[numbered], function(number) as.integer(number) - 1L), list(
      bend = terms$bend, members = unlist(sets, use.names = FALSE) - 1L,
      ends = cumsum(lengths(sets))
    ))
    keep(.Call(C_prw_terms, as.matrix(values), request, layout, context$settings))
  }
  pack <- function() {
    release_memory(context)
    table <- native(.Call(C_prw_pack_features, blocks, layout, context$settings), context$call)
    blocks <<- NULL
    table[intersect(c("words", "total", "mean", "weight", "lean", "observed_weight"), names(table))]
  }
  list(add = add, add_terms = add_terms, pack = pack)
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
      feature = features[varies, ], factor = as.double(factor),
      weight = as.double(rep_len(weight, nrow(features))[varies]), sparse = sparse
    )
  }
}

# Features of how the columns go together, as a data frame of each `feature`, its `kind`, the
# `column` that it is about, the `partner` of a pair, and its `prior` among its kind.
# An "offset" is the location of a column's residuals, and a "misfit" is how large the largest are.
relation_features <- function(normal, axes, store, context) {
  d <- ncol(normal)
  if (d < 2 || is.null(axes$normal$loadings)) {
    return(NULL)
  }
  residuals <- function(geometry, ridge) {
    release_memory(context)
    column_residuals(axes[[geometry]], ridge, context)
  }
  described <- function(feature, kind) {
    data.frame(
      feature = c(feature), kind, column = seq_len(d), partner = NA_integer_,
      prior = 1 / length(feature)
    )
  }
  misfits <- Map(function(geometry, ridge) {
    store$add(abs(residuals(geometry, ridge)), "highest")
  }, c("normal", "tamed", "tamed"), c(0.03, 0.03, 0.001))
  relations <- rbind(
    described(store$add(residuals("tamed", 0.03), "location"), "offset"),
    described(unlist(misfits, use.names = FALSE), "misfit"),
    pair_features(normal, axes$normal$covariance, tested_rows(context), store)
  )
  relations[relations$feature > 0, ]
}

# The score for a change in the `correlation` of some `pairs` of standardised columns.
correlation_terms <- function(pairs, correlation) {
  list(
    set = rep(1, nrow(pairs)), first = pairs[, 1], second = pairs[, 2],
    bend = pmin(pmax(correlation, -0.9999), 0.9999) / (1 + pmin(correlation^2, 0.9999^2))
  )
}

# A pair that is correlated in one group is usually so in the pool, so those come first and count
# for more.
pair_features <- function(scores, covariance, rows, store) {
  d <- ncol(scores)
  spread <- sqrt(pmax(diag(covariance), 1e-12))
  pairs <- which(upper.tri(covariance), arr.ind = TRUE)
  correlation <- covariance[pairs] / (spread[pairs[, 1]] * spread[pairs[, 2]])
  affordable <- min(max(d, 2e6 %/% rows), 2000)
  chosen <- utils::head(order(abs(correlation), decreasing = TRUE), affordable)
  features <- store$add_terms(
    divide_columns(scores, spread), list(seq_len(nrow(scores))),
    correlation_terms(pairs[chosen, , drop = FALSE], correlation[chosen])
  )
  data.frame(
    feature = features, kind = "pair", column = pairs[chosen, 1],
    partner = pairs[chosen, 2], prior = normalise(1 / (seq_along(chosen) + d / 4))
  )
}
