# Weights and cluster sizes, which can depend on the group though the distributions do not.

# Weights or sizes that differ between the groups with a p-value below this are evened out. It is
# just above that of four small clusters against four large ones.
uneven_level <- 0.03

# Only the ratios of a sample's weights count. So equal weights within each sample, such as 1 / n
# and 1 / m, are none at all, and samples that are weighted on different scales are put on one.
with_travelling_weights <- function(design, groups, call) {
  weights <- design$weights
  if (all(weights == weights[match(design$group, design$group)])) {
    design$weights[] <- 1
    return(design)
  }
  warn_if_counts(weights, call)
  warn_if_extreme(design, groups, call)
  design$weights_p_value <- rank_p_value(weights, design$group, design$strata)
  if (design$weights_p_value < uneven_level) {
    weights <- weights / stats::ave(weights, design$group, FUN = max)
    weights <- weights / stats::ave(weights, design$group)
  }
  design$weights <- if (is.finite(sum(weights))) {
    weights
  } else {
    weights / 2^ceiling(log2(max(design$group)))
  }
  design
}

warn_if_counts <- function(weights, call) {
  if (all(weights == round(weights))) {
    warn(c(
      "The weights are whole numbers, but each row is taken for one observation, whatever its",
      "weight. If they count observations, write those out as rows, as in",
      "`x[rep(seq_len(nrow(x)), counts), ]`. If not, divide them by their mean."
    ), c("prw_warning_counts", "prw_warning_weights"), call)
  }
}

# A group whose weights leave it fewer effective rows than this, and under a third of those it has.
least_effective_rows <- 10

warn_if_extreme <- function(design, groups, call) {
  sizes <- tabulate(design$group)
  effective <- vapply(split(design$weights, design$group), effective_size, 0)
  extreme <- effective < pmin(least_effective_rows, sizes / 3)
  if (any(extreme)) {
    counted <- sprintf("%.1f of %s in %s", effective, format_count(sizes), group_phrases(groups))
    warn(c(
      "The weights are too uneven for any test to say much: the effective number of rows is",
      paste0(enumerate(counted[extreme]), "."), "A large p-value is then no evidence that the",
      "groups are alike, and intervals can be too short. Trim the weights, or use overlap weights."
    ), c("prw_warning_extreme_weights", "prw_warning_weights"), call)
  }
}

# Kruskal and Wallis's test, within strata.
rank_p_value <- function(values, group, strata) {
  strata <- numbered(strata)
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
# cluster is no larger than that of the same rank in any other group. Flags the rows that stay.
even_cluster_rows <- function(design) {
  unit <- design_units(design)
  if (!has_uneven_clusters(design)) {
    return(rep(TRUE, length(unit)))
  }
  turn <- stats::ave(stats::runif(length(unit)), unit, FUN = rank)
  turn <= least_at_same_rank(tabulate(unit), design$group[!duplicated(unit)])[unit]
}

has_uneven_clusters <- function(design) {
  unit <- design_units(design)
  first <- !duplicated(unit)
  sizes <- tabulate(unit)
  any(sizes != sizes[1]) &&
    rank_p_value(sizes, design$group[first], design$strata[first]) < uneven_level
}

# For each size, the least of those that have its rank in their own groups.
least_at_same_rank <- function(sizes, group) {
  place <- stats::ave(sizes, group, FUN = function(own) (rank(own) - 0.5) / length(own))
  do.call(
    pmin, unname(lapply(split(sizes, group), stats::quantile, place, names = FALSE, type = 1))
  )
}

# For prw_test(), whose distance cannot be given a variance of its own as a sum can. Each row is
# flagged with a chance in proportion to its weight, so the flagged rows are a plain sample from
# their group's weighted distribution.
rows_by_weight <- function(design, call) {
  chances <- design$weights / stats::ave(design$weights, design$group, FUN = max)
  kept <- stats::runif(length(chances)) < chances
  if (!any(in_mixed_stratum(design_rows(design, kept)))) {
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
weights_follow_groups <- function(values, design) {
  columns <- spread_over(ncol(values), 50)
  ranks <- apply(cbind(design$weights, values[, columns]), 2, rank)
  ranks <- less_block_means(ranks, rep(1, nrow(ranks)), design$group)
  products <- ranks[, 1] * cbind(ranks[, -1], rowSums(ranks[, -1, drop = FALSE]))
  p_values <- apply(products, 2, rank_p_value, design$group, design$strata)
  min(design$weights_p_value, p_values * length(columns)) < thinning_level
}

warn_of_thinning <- function(kept, rows, call) {
  warn(c(
    "The weights depend on the sample. To compare the weighted distributions, the test drew",
    sprintf("%s of the %s by their weights.", format_count(kept), count_of(rows, "row")),
    "`prw_compare()` uses them all, and has more power."
  ), "prw_warning_weights", call)
}
