# Features of the rows, and the statistics that are made from them: see src/inference/features.h.

feature_kinds <- c(
  "plain", "square", "location", "spread", "skew", "tails", "wave_4", "wave_6", "wave_8", "highest",
  "ties", "heap", "pile", "roundness"
)

feature_classes <- list(
  transport = c("location", "spread", "skew", "tails"),
  shape = c("skew", "tails", "wave_4", "wave_6", "wave_8"),
  repeats = c("ties", "heap", "pile", "roundness")
)

# Collects the features of a comparison. `add(values, kinds)` makes each kind of feature from each
# column, and returns their numbers as a matrix. Number 0 stands for one that is constant, and holds
# no evidence. Rows that are `gaps` count for no group. `pack()` gives the table of them all.
feature_store <- function(context) {
  layout <- context$layout
  blocks <- list(list(bytes = raw(length(layout$stratum)), varies = 1L))
  count <- 0L
  add <- function(values, kinds, gaps = NULL) {
    request <- list(
      kinds = match(kinds, feature_kinds) - 1L, gaps = if (!is.null(gaps)) as.integer(gaps)
    )
    made <- native(
      .Call(C_prw_features, as.matrix(values), request, layout, context$settings), context$call
    )
    if (any(made$varies > 0)) blocks[[length(blocks) + 1]] <<- made[c("bytes", "varies")]
    numbers <- (count + cumsum(made$varies)) * made$varies
    count <<- count + sum(made$varies)
    matrix(numbers, ncol = length(kinds), dimnames = list(NULL, kinds))
  }
  pack <- function() {
    release_memory(context)
    table <- native(.Call(C_prw_pack_features, blocks, layout, context$settings), context$call)
    blocks <<- NULL
    table[intersect(c("words", "total", "mean", "weight", "lean", "observed_weight"), names(table))]
  }
  list(add = add, pack = pack)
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
    pair_features(normal, axes$normal$covariance, store)
  )
  relations[relations$feature > 0, ]
}

# The score for a change in correlation. A pair that is correlated in one group is usually so in the
# pool, so those come first and count for more.
pair_features <- function(scores, covariance, store) {
  d <- ncol(scores)
  spread <- sqrt(pmax(diag(covariance), 1e-12))
  pairs <- which(upper.tri(covariance), arr.ind = TRUE)
  correlation <- covariance[pairs] / (spread[pairs[, 1]] * spread[pairs[, 2]])
  affordable <- min(max(d, 2e6 %/% nrow(scores)), 2000)
  chosen <- utils::head(order(abs(correlation), decreasing = TRUE), affordable)
  features <- lapply(index_blocks(length(chosen), nrow(scores) / 8), function(block) {
    at <- chosen[block]
    side <- function(columns) divide_columns(scores[, columns, drop = FALSE], spread[columns])
    a <- side(pairs[at, 1])
    b <- side(pairs[at, 2])
    rho <- pmin(pmax(correlation[at], -0.9999), 0.9999)
    store$add(a * b - by_column(rho / (1 + rho^2), nrow(a)) * (a^2 + b^2), "plain")
  })
  data.frame(
    feature = unlist(features), kind = "pair", column = pairs[chosen, 1],
    partner = pairs[chosen, 2], prior = normalise(1 / (seq_along(chosen) + d / 4))
  )
}
