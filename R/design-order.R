# Rows in time order: noticing them, and shuffling them in runs.

# The end of a run is like the start of the next, which would tie neighbouring runs together. So the
# test leaves out each run's last rows, until the correlation has fallen to this, but at most half.
faded_correlation <- 0.03

# The pool with runs as its `clusters`. The rows that part them are `idle`.
in_runs <- function(pool, length) {
  correlation <- min(order_effect(pool)$correlation %||% 0, 0.999)
  pool$clusters <- runs_of_rows(pool, length)
  sizes <- tabulate(pool$clusters)[pool$clusters]
  gap <- pmin(floor(log(faded_correlation) / log(correlation)), sizes %/% 2)
  pool$idle <- stats::ave(sizes, pool$clusters, FUN = seq_along) > sizes - gap
  pool
}

without_idle_rows <- function(pool) {
  if (is.null(pool$idle)) pool else pool_rows(pool, !pool$idle)
}

# Clusters of about `length` neighbouring rows of one group and block. Where blocks are too small
# for that, as pairs are, the runs are of neighbouring blocks.
runs_of_rows <- function(pool, length) {
  cut_into_runs <- function(at) {
    ceiling(seq_along(at) / length(at) * max(round(length(at) / length), 1))
  }
  blocks <- if (is.null(pool$blocks)) 1L else match(pool$blocks, unique(pool$blocks))
  part <- pool$group + max(pool$group) * blocks
  typical <- stats::median(tabulate(match(part, unique(part))))
  if (typical < length / 2 && max(blocks) > 1) {
    length <- length / typical
    run <- paste(pool$group, cut_into_runs(seq_len(max(blocks)))[blocks])
  } else {
    run <- paste(part, stats::ave(part, part, FUN = cut_into_runs))
  }
  match(run, unique(run))
}

# Neighbours count as correlated when independent rows would seem so this rarely, and the
# correlation is large enough to matter, in some columns or on average over all. At 0.25 a mean has
# 1.7 times its usual variance.
order_level <- 0.004
least_correlation <- c(some = 0.25, all = 0.15)

# The `correlation` of neighbouring rows (or clusters) within the groups, and a `run_length` that
# copes with it; or NULL if there is no clear one.
order_effect <- function(pool) {
  if (is.null(pool$clusters) && !is_paired(pool$blocks)) pool <- first_rows(pool)
  pool$values <- pool$values[, spread_over(ncol(pool$values), 200), drop = FALSE]
  scores <- ordered_scores(pool)
  unit <- pool_units(pool)
  group <- pool$group[!duplicated(unit)]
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
  rows <- pool$rows[!duplicated(unit)]
  if (any(found >= least_correlation) && !is_interleaved(scores, group, rows, correlation)) {
    list(correlation = correlation, run_length = run_length_for(correlation, tabulate(group)))
  }
}

# So many rows show any correlation that matters.
ordered_rows <- 20000

# The same share of each group from its start, but all of a small one.
first_rows <- function(pool) {
  sizes <- tabulate(pool$group)
  kept <- pmax(sizes * ordered_rows / sum(sizes), ordered_rows / 10)
  pool_rows(pool, stats::ave(pool$group, pool$group, FUN = seq_along) <= kept[pool$group])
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

# The units' ranks less all that the design explains, with a variance of 1. A table that is sorted
# by some columns is no time series, so the first few of those count as covariates.
ordered_scores <- function(pool) {
  n <- length(pool$group)
  steps <- sign(diff(pool$values)[diff(pool$group) == 0, , drop = FALSE])
  sorted <- which(abs(colSums(steps)) > (2 * sorted_share - 1) * colSums(steps != 0))
  ranks <- function(values) matrix(apply(values, 2, rank) / n - 0.5, n)
  keys <- ranks(pool$values[, utils::head(sorted, 3), drop = FALSE])
  # Removing a block's mean parts its ties from those of other blocks, so its ranks get their own.
  parts <- numbered(pool$group + max(pool$group) * numbered(pool$cells, n))
  blocks <- if (stats::median(tabulate(parts)) >= least_block_rows) parts else pool$group
  model <- list(
    values = ranks(as_shown(pool)$values)[, setdiff(seq_len(ncol(steps)), sorted), drop = FALSE],
    weights = rep(1, n), group = pool$group, blocks = blocks,
    covariates = cbind(keys, keys^2, keys^3)
  )
  scores <- centre_columns(block_means(remove_nuisance(model)$values, rep(1, n), pool_units(pool)))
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

# What a result keeps of its design. `rows` were tested, and `names` are from design_names().
describe_design <- function(pool, shuffling, rows, names) {
  order <- order_effect(pool)
  list(
    strata = length(unique(pool$cells)), clusters = length(unique(pool$clusters)),
    enumerated = !is.null(shuffling$others), least_p = shuffling$least_p,
    adjusted = !is.null(names$covariates), weighted = is_weighted(pool),
    modelled = !is.null(shuffling$model), factors = pool$factors,
    group_clusters = if (!is.null(pool$clusters)) tabulate(pool$group[!duplicated(pool$clusters)]),
    idle = sum(pool$idle), trimmed = length(pool$group) - sum(pool$idle) - rows,
    correlation = order$correlation,
    run_length = order$run_length, names = names
  )
}
