# Sums, means and counts over groups of rows.

# Labels of `n` rows as numbers from 1 without gaps. No labels are one block.
numbered <- function(labels, n) {
  if (is.null(labels)) rep(1L, n) else match(labels, unique(labels))
}

# Here and below, groups and blocks are numbered from 1 without gaps.
group_means <- function(values, group) {
  rowsum(values, group) / tabulate(group)
}

block_means <- function(values, weights, blocks) {
  unname(rowsum(block_shares(weights, blocks) * values, blocks))
}

block_shares <- function(weights, blocks) {
  weights / as.vector(rowsum(weights, blocks))[blocks]
}

native_blocks <- function(weights, blocks) {
  list(count = max(blocks), block = as.integer(blocks) - 1L, share = block_shares(weights, blocks))
}

less_block_means <- function(values, weights, blocks) {
  .Call(C_prw_less_block_means, as_double_matrix(values), native_blocks(weights, blocks))
}

# Each column's standard deviation about the means of its blocks, where a row stands for `counts`
# rows.
sd_within_blocks <- function(values, counts, blocks) {
  counts <- as.double(counts)
  rows <- list(weight = counts / (sum(counts) - max(blocks)), origin = which.max(counts) - 1L)
  .Call(C_prw_sd_within_blocks, as_double_matrix(values), c(native_blocks(counts, blocks), rows))
}

group_indicators <- function(group) {
  outer(group, seq_len(max(group)), "==") + 0
}

# Sums over the rows of each unit.
unit_sums <- function(values, unit) {
  if (max(unit) == length(unit)) as.matrix(values) else unname(rowsum(values, unit))
}

# The units of each stratum (rows) and group (columns).
stratum_counts <- function(strata, labels) {
  count <- max(strata)
  matrix(as.double(tabulate(strata + count * (labels - 1L), count * max(labels))), count)
}

# The pairs of `count` groups as columns, in the order of a dist object, or those with some
# `numbers` in that order.
group_pairs <- function(count, numbers = seq_len(choose(count, 2))) {
  before <- cumsum(c(0, rev(seq_len(count - 1))))
  first <- findInterval(numbers - 1, before)
  rbind(first, first + as.integer(numbers - before[first]), deparse.level = 0)
}

# Whether most rows are in blocks of two.
is_paired <- function(blocks) {
  length(unique(blocks)) > 1 && mean(tabulate(blocks)[blocks] <= 2) > 0.5
}

# A block's own spread is measured if it has this many rows.
least_block_rows <- 8
