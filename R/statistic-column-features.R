# The features of each variable by itself.

# Returns the `numbers` of the features of all columns, with a column for each kind in
# `feature_priors`. Also has their `variances`, and the `sums` over levels for the table.
column_features <- function(blinded) {
  once(blinded, "columns", {
    observations <- blinded$observations
    found <- if (is_dense(observations)) dense_features(blinded) else sparse_features(blinded)
    numbers <- matrix(0L, nrow(found$numbers), length(feature_priors))
    colnames(numbers) <- names(feature_priors)
    numbers[, colnames(found$numbers)] <- found$numbers
    gaps <- variable_gaps(observations)
    if (length(gaps$columns) > 0) {
      numbers[gaps$columns, "missing"] <- blinded$store$add(gaps$flags, "plain")
    }
    sums <- level_sums(observations, blinded$store)
    numbers[sums$column, "levels"] <- sums$sums
    list(numbers = numbers, variances = found$variances, sums = sums[c("sums", "firsts", "ends")])
  })
}

# Fine detail needs this many rows.
least_detailed_rows <- 40

# Removing block effects would break ties, so those are counted before it. So are the spreads and
# shapes of paired rows, whose residuals mirror each other.
dense_features <- function(blinded) {
  observations <- blinded$observations
  add <- function(values, kinds) blinded$store$add(values, kinds, gap_flags(observations))
  values <- tested_values(observations)
  detailed <- nrow(values) >= least_detailed_rows && ncol(values) <= full_rank_limit
  kinds <- union(feature_classes$transport, if (detailed) feature_classes$shape)
  paired <- is_paired(blinded$blocks)
  numbers <- add(if (paired) values else blinded$residuals, kinds)
  if (paired) numbers[, "location"] <- add(blinded$residuals, "location")
  # The ties of shares tell only of their totals.
  repeats <- if (!is_composition(observations)) add(values, feature_classes$repeats)
  list(numbers = cbind(numbers, repeats), variances = given_variances(blinded))
}

# A column that is mostly zeros differs in little but its location.
sparse_features <- function(blinded) {
  observations <- blinded$observations
  evened <- is_composition(observations)
  blocks <- index_blocks(length(observations$coding$owner), nrow(blinded$residuals) / 8)
  found <- join_chunks(lapply(blocks, function(columns) {
    values <- observed_columns(observations, columns, evened)
    if (evened) values <- sqrt(values)
    variances <- pmax(colMeans(values^2) - colMeans(values)^2, 0)
    list(location = c(blinded$store$add(values, "location")), variances = variances)
  }))
  list(numbers = cbind(location = found$location), variances = found$variances)
}

# The level_features() of each factor with many levels, and its first `column`.
level_sums <- function(observations, store) {
  sums <- lapply(colnames(observations$codes), function(owner) {
    made <- level_features(observations$codes[, owner], store)
    if (!is.null(made)) c(made, column = match(as.integer(owner), observations$coding$owner))
  })
  if (any(lengths(sums) > 0)) join_chunks(sums[lengths(sums) > 0])
}

# A factor's levels get at most so many bytes in all. Beyond that, several share a feature.
most_level_bytes <- 2e7

# A feature for each repeated level, from number `firsts` to before `ends`, and one that `sums`
# them.
level_features <- function(codes, store) {
  n <- length(codes)
  levels <- match(codes, which(tabulate(codes) > 1), 0)
  count <- min(max(levels), max(most_level_bytes %/% n, most_levels))
  if (count == 0) {
    return(NULL)
  }
  levels <- ifelse(levels > 0, (levels - 1) %% count + 1, 0)
  numbers <- unlist(lapply(index_blocks(count, n), function(block) {
    store$add(outer(levels, block, "==") + 0, "plain", outer(is.na(codes), block, `&`))
  }))
  # Any feature will do to hold the sum.
  holder <- c(store$add(seq_len(n) + 0, "plain"))
  if (any(numbers > 0) && holder > 0) {
    list(sums = holder, firsts = min(numbers[numbers > 0]), ends = max(numbers) + 1L)
  }
}

# With more units than this in every group, ranks can give all the evidence that is needed.
few_units <- 12

# Ranks cannot tell small groups that just fail to overlap from groups that are far apart. So the
# features of the columns' `ranks` are tied to features of their `values`: see src/features/table.h.
# A column with many ties gets none, as it can be split cleanly by chance.
separation_features <- function(blinded) {
  if (!blinded$exchangeable || min(blinded$layout$sizes) > few_units ||
        !is_dense(blinded$observations)) {
    return(NULL)
  }
  values <- column_form(blinded, "winsorised")
  sorted <- matrix(values[order(col(values), values, method = "radix")], nrow(values))
  values[, colMeans(diff(sorted) == 0) > 0.5] <- 0
  values <- drop(blinded$store$add(values, "plain"))
  ranks <- column_features(blinded)$numbers[, "location"]
  both <- ranks > 0 & values > 0
  list(ranks = ranks[both], values = values[both])
}
