# The features of each variable by itself.

# Returns the numbers of the features of all `columns`, with a column for each kind in
# `feature_priors`. Also has their `variances`, further `summaries`, and the `sums` for the table.
own_features <- function(pool, recorded, coding, variances, store) {
  columns <- matrix(
    0L, length(coding$owner), length(feature_priors), dimnames = list(NULL, names(feature_priors))
  )
  if (!is.null(pool$sparse)) {
    found <- sparse_features(pool, length(coding$owner), store)
    columns[, "location"] <- found$features
    return(list(columns = columns, variances = found$variances))
  }
  features <- column_features(pool, recorded, store)
  columns[, colnames(features)] <- features
  summaries <- NULL
  if (!is.null(pool$gaps)) {
    gapped <- which(!duplicated(coding$owner) & colSums(pool$gaps) > 0)
    gaps <- pool$gaps[, gapped, drop = FALSE] + 0
    if (length(gapped) > 0) columns[gapped, "missing"] <- store$add(gaps, "plain")
    if (length(gapped) > 1) summaries$all_gaps <- strongest_of(store$add(rowSums(gaps), "plain"))
  }
  sums <- lapply(colnames(pool$codes), function(owner) level_features(pool$codes[, owner], store))
  made <- lengths(sums) > 0
  sums <- if (any(made)) join_chunks(sums[made])
  columns[match(as.integer(colnames(pool$codes))[made], coding$owner), "levels"] <- sums$sums
  list(columns = columns, variances = variances, summaries = summaries, sums = sums)
}

# Fine detail needs this many rows.
least_detailed_rows <- 40

# Removing block effects would break ties, so those are counted in the values as they were
# `recorded`. So are the spreads and shapes of paired rows, whose residuals mirror each other.
column_features <- function(pool, recorded, store) {
  detailed <- nrow(recorded) >= least_detailed_rows && ncol(recorded) <= full_rank_limit
  kinds <- union(feature_classes$transport, if (detailed) feature_classes$shape)
  paired <- is_paired(pool$blocks)
  features <- store$add(if (paired) recorded else pool$values, kinds, pool$gaps)
  if (paired) features[, "location"] <- store$add(pool$values, "location", pool$gaps)
  # The ties of shares tell only of their totals.
  cbind(features, if (is.null(pool$evened)) store$add(recorded, feature_classes$repeats, pool$gaps))
}

# A column that is mostly zeros differs in little but its location.
sparse_features <- function(pool, count, store) {
  join_chunks(lapply(index_blocks(count, length(pool$group) / 8), function(columns) {
    values <- pool_columns(pool, columns, evened = TRUE)
    if (!is.null(pool$evened)) values <- sqrt(values)
    variances <- pmax(colMeans(values^2) - colMeans(values)^2, 0)
    list(features = c(store$add(values, "location")), variances = variances)
  }))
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

# The features of the tamed values themselves, or NULL where they are not needed. A column with many
# ties gets none, as it can be split cleanly by chance.
mean_features <- function(tamed, store, layout) {
  if (is_exact(layout) && min(layout$sizes) <= few_units) {
    sorted <- matrix(tamed[order(col(tamed), tamed, method = "radix")], nrow(tamed))
    tamed[, colMeans(diff(sorted) == 0) > 0.5] <- 0
    drop(store$add(tamed, "plain"))
  }
}

# Ties the features of the columns' `ranks` to those of their `values`: see src/inference/table.h.
with_separations <- function(table, ranks, values, layout) {
  both <- which(ranks > 0 & values > 0)
  table$lean[c(
    outer(values[both] + 1, length(table$total) * (seq_along(layout$sizes) - 1), "+")
  )] <- 0
  mixed <- rowSums(layout$counts > 0) > 1
  c(table, list(
    ranks = ranks[both], values = values[both], freedom = sum(layout$counts[mixed, ]) - sum(mixed)
  ))
}
