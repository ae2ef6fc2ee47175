# Weights and cluster sizes, which can depend on the group though the distributions do not.

# Weights or sizes that differ between the groups with a p-value below this are evened out. It is
# just above that of four small clusters against four large ones.
uneven_level <- 0.03

# Only the ratios of a sample's weights count. So equal weights within each sample, such as 1 / n
# and 1 / m, are none at all, and samples that are weighted on different scales are put on one.
with_travelling_weights <- function(pool, call) {
  weights <- pool$weights
  if (all(weights == weights[match(pool$group, pool$group)])) {
    pool$weights[] <- 1
    return(pool)
  }
  if (all(weights == round(weights))) {
    warn(c(
      "The weights are whole numbers, but each row is tested as one observation, whatever its",
      "weight. If they count observations, write those out as rows, as in",
      "`x[rep(seq_len(nrow(x)), counts), ]`. If not, divide them by their mean."
    ), c("prw_warning_counts", "prw_warning_weights"), call)
  }
  pool$weights_p_value <- rank_p_value(weights, pool$group, pool$strata)
  if (pool$weights_p_value < uneven_level) {
    weights <- weights / stats::ave(weights, pool$group, FUN = max)
    weights <- weights / stats::ave(weights, pool$group)
  }
  pool$weights <- if (is.finite(sum(weights))) {
    weights
  } else {
    weights / 2^ceiling(log2(max(pool$group)))
  }
  pool
}

# Kruskal and Wallis's test, within strata.
rank_p_value <- function(values, group, strata) {
  strata <- match(strata, unique(strata))
  ranks <- rank(values)
  ranks <- ranks - stats::ave(ranks, strata)
  counts <- stratum_counts(strata, group)
  sizes <- rowSums(counts)
  shares <- counts / sizes
  squares <- as.vector(rowsum(ranks^2, strata)) * sizes / pmax(sizes - 1, 1)
  covariance <- diag(colSums(squares * shares), ncol(counts)) - crossprod(shares, squares * shares)
  sums <- drop(crossprod(group_indicators(group), ranks))
  decomposition <- qr(covariance)
  if (decomposition$rank == 0) {
    return(1)
  }
  statistic <- sum(sums * qr.coef(decomposition, sums), na.rm = TRUE)
  stats::pchisq(statistic, decomposition$rank, lower.tail = FALSE)
}

# A large cluster is not like a small one under any statistic: it has more neighbours, more ties and
# a steadier mean. Where sizes go with the group, rows are therefore left out at random, until each
# cluster is no larger than that of the same rank in any other group.
with_even_clusters <- function(pool) {
  if (!has_uneven_clusters(pool)) {
    return(pool)
  }
  unit <- pool_units(pool)
  turn <- stats::ave(stats::runif(length(unit)), unit, FUN = rank)
  pool_rows(pool, turn <= least_at_same_rank(tabulate(unit), pool$group[!duplicated(unit)])[unit])
}

has_uneven_clusters <- function(pool) {
  unit <- pool_units(pool)
  first <- !duplicated(unit)
  sizes <- tabulate(unit)
  any(sizes != sizes[1]) &&
    rank_p_value(sizes, pool$group[first], pool$strata[first]) < uneven_level
}

# For each size, the least of those that have its rank in their own groups.
least_at_same_rank <- function(sizes, group) {
  place <- stats::ave(sizes, group, FUN = function(own) (rank(own) - 0.5) / length(own))
  do.call(
    pmin, unname(lapply(split(sizes, group), stats::quantile, place, names = FALSE, type = 1))
  )
}

# For prw_test(), whose distance cannot be given a variance of its own as a sum can. Where the
# weights go with the group, each row is kept with a chance in proportion to its weight. The kept
# rows are a plain sample from their group's weighted distribution.
with_even_weights <- function(pool, call) {
  if (!is_weighted(pool) || !weights_follow_groups(pool)) {
    return(pool)
  }
  chances <- pool$weights / stats::ave(pool$weights, pool$group, FUN = max)
  kept <- pool_rows(pool, stats::runif(length(chances)) < chances)
  kept$weights[] <- 1
  if (!any(in_mixed_stratum(kept))) {
    abort(c(
      "The weights depend on the sample, and are too uneven to leave any block with rows of both.",
      "Use `prw_compare()`, which keeps every row."
    ), "prw_error_weights", call)
  }
  kept
}

# Thinning costs much power, so it needs clearer evidence.
thinning_level <- 0.005

# Whether the weights differ between the groups, or go with a column in different ways. Weights that
# balance two groups can have one distribution in both.
weights_follow_groups <- function(pool) {
  columns <- spread_over(ncol(pool$values), 50)
  ranks <- apply(cbind(pool$weights, pool$values[, columns]), 2, rank)
  ranks <- less_block_means(ranks, rep(1, nrow(ranks)), pool$group)
  products <- ranks[, 1] * cbind(ranks[, -1], rowSums(ranks[, -1, drop = FALSE]))
  p_values <- apply(products, 2, rank_p_value, pool$group, pool$strata)
  min(pool$weights_p_value, p_values * length(columns)) < thinning_level
}

warn_if_thinned <- function(whole, kept, call) {
  if (is_weighted(whole) && !is_weighted(kept)) {
    warn(c(
      "The weights depend on the sample. To compare the weighted distributions, the test drew",
      sprintf(
        "%s of the %s by their weights.", format_count(length(kept$group)),
        count_of(length(whole$group), "row")
      ),
      "`prw_compare()` uses them all, and has more power."
    ), "prw_warning_weights", call)
  }
}
