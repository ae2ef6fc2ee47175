# Rows in time order: noticing them, and shuffling them in runs.

# The end of a run is like the start of the next, which would tie neighbouring runs together. So the
# test leaves out each run's last rows, until the correlation has fallen to this, but at most half.
faded_correlation <- 0.03

# The design with runs as its `clusters`. The rows that part them are `idle`.
in_runs <- function(design, values, length) {
  correlation <- min(order_effect(values, design)$correlation %||% 0, 0.999)
  design$clusters <- runs_of_rows(design, length)
  sizes <- tabulate(design$clusters)[design$clusters]
  gap <- pmin(floor(log(faded_correlation) / log(correlation)), sizes %/% 2)
  design$idle <- stats::ave(sizes, design$clusters, FUN = seq_along) > sizes - gap
  design
}

# Clusters of about `length` neighbouring rows of one group and block. Where blocks are too small
# for that, as pairs are, the runs are of neighbouring blocks.
runs_of_rows <- function(design, length) {
  cut_into_runs <- function(at) {
    ceiling(seq_along(at) / length(at) * max(round(length(at) / length), 1))
  }
  blocks <- if (is.null(design$blocks)) 1L else numbered(design$blocks)
  part <- design$group + max(design$group) * blocks
  typical <- stats::median(tabulate(numbered(part)))
  if (typical < length / 2 && max(blocks) > 1) {
    length <- length / typical
    run <- paste(design$group, cut_into_runs(seq_len(max(blocks)))[blocks])
  } else {
    run <- paste(part, stats::ave(part, part, FUN = cut_into_runs))
  }
  numbered(run)
}

# Neighbours count as correlated when independent rows would seem so this rarely, and the
# correlation is large enough to matter, in some columns or on average over all. At 0.25 a mean has
# 1.7 times its usual variance.
order_level <- 0.004
least_correlation <- c(some = 0.25, all = 0.15)

# The `correlation` of neighbouring rows (or clusters) within the groups, and a `run_length` that
# copes with it; or NULL if there is no clear one.
order_effect <- function(values, design) {
  whole <- !is.null(design$clusters) || is_paired(design$blocks)
  kept <- if (whole) TRUE else first_rows(design$group)
  design <- design_rows(design, kept)
  scores <- ordered_scores(values[kept, spread_over(ncol(values), 200), drop = FALSE], design)
  unit <- design_units(design)
  group <- design$group[!duplicated(unit)]
  later <- which(c(FALSE, diff(group) == 0))
  if (length(later) < 10 || ncol(scores) == 0) {
    return(NULL)
  }
  products <- scores[later, , drop = FALSE] * scores[later - 1, , drop = FALSE]
  correlations <- colMeans(products)
  # A few rare values side by side make large products, and are no more evidence than their number.
  variances <- pmax(colSums(products^2) / (1 + 2 * correlations^2), length(later))
  limit <- function(count) stats::qnorm(order_level / (2 * count), lower.tail = FALSE)
  clear <- colSums(products) / sqrt(variances) > limit(ncol(scores))
  together <- sum(products) > limit(1) * sqrt(sum((rowSums(products) - mean(rowSums(products)))^2))
  found <- c(sum(correlations[clear]) / max(sum(clear), 1), together * mean(correlations))
  correlation <- max(found)
  if (any(clear)) scores <- scores[, clear, drop = FALSE]
  rows <- design$rows[!duplicated(unit)]
  if (any(found >= least_correlation) && !is_interleaved(scores, group, rows, correlation)) {
    list(correlation = correlation, run_length = run_length_for(correlation, tabulate(group)))
  }
}

# So many rows show any correlation that matters.
ordered_rows <- 5000

# Flags the same share of each group from its start, but all of a small one.
first_rows <- function(group) {
  sizes <- tabulate(group)
  kept <- pmax(sizes * ordered_rows / sum(sizes), ordered_rows / 2.5)
  stats::ave(group, group, FUN = seq_along) <= kept[group]
}

# A drift does no harm if all groups share it and take turns, as the arms of a trial do. The `rows`
# of one table show that: neighbours are in one group no more often than chance has it, and are
# about as correlated when they are not.
is_interleaved <- function(scores, group, rows, correlation) {
  if (is.null(rows) || anyDuplicated(rows)) {
    return(FALSE)
  }
  ranked <- order(rows)
  turns <- which(diff(group[ranked]) != 0)
  mixing <- 1 - sum(normalise(tabulate(group))^2)
  across <- mean(scores[ranked[turns], ] * scores[ranked[turns + 1], ])
  length(turns) >= stats::qbinom(order_level, length(group) - 1, mixing) && across > correlation / 2
}

# A column is sorted, perhaps within the levels of another, if this share of its steps go one way.
sorted_share <- 0.9

# With fewer steps than this among the ties of a sorted column, another could go one way by chance.
least_sorted_steps <- 10

# The columns that a table is sorted by, within each group: some in all rows, others among the ties
# of those, and so on.
sort_keys <- function(values, group) {
  steps <- sign(diff(values)) * (diff(group) == 0)
  keys <- integer()
  repeat {
    moves <- colSums(steps != 0)
    # Each group can be sorted its own way.
    sorted <- colSums(abs(rowsum(steps, group[-1]))) > (2 * sorted_share - 1) * moves
    found <- which(sorted & (length(keys) == 0 | moves >= least_sorted_steps))
    if (length(found) == 0) {
      return(keys)
    }
    keys <- c(keys, found)
    steps <- steps * (rowSums(steps[, found, drop = FALSE] != 0) == 0)
  }
}

# The units' ranks less all that the design explains, with a variance of 1. A table that is sorted
# by some columns is no time series, so the first few of those count as covariates.
ordered_scores <- function(values, design) {
  n <- length(design$group)
  sorted <- sort_keys(values, design$group)
  ranks <- function(values) matrix(apply(values, 2, rank) / n - 0.5, n)
  keys <- ranks(values[, utils::head(sorted, 3), drop = FALSE])
  # Removing a block's mean parts its ties from those of other blocks, so its ranks get their own.
  parts <- numbered(design$group + max(design$group) * numbered(design$cells, n))
  blocks <- if (stats::median(tabulate(parts)) >= least_block_rows) parts else design$group
  adjusted <- adjusted_values(values, tested_design(design))
  scores <- less_design(
    fit_nuisance(rep(1, n), numbered(blocks), cbind(keys, keys^2, keys^3)),
    ranks(adjusted)[, setdiff(seq_len(ncol(values)), sorted), drop = FALSE]
  )
  scores <- centre_columns(block_means(scores, rep(1, n), design_units(design)))
  spreads <- sqrt(colMeans(scores^2))
  divide_columns(scores[, spreads > 1e-9, drop = FALSE], spreads[spreads > 1e-9])
}

# A run is this many times as long as the correlation lasts, so that the rows between runs are a
# small loss. But the two largest groups keep `fewest_runs`, with which 0.008 is in reach.
run_spans <- 10
fewest_runs <- 5

run_length_for <- function(correlation, sizes) {
  span <- (1 + correlation) / max(1 - correlation, 0.001)
  longest <- sort(sizes, decreasing = TRUE)[2] %/% fewest_runs
  as.integer(max(min(ceiling(run_spans * span), longest), 2))
}
