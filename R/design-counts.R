# Tables of counts whose totals are an accident of sampling, such as sequencing depth.
#
# Shares alone would not do, as a shallow row has more zeros and more noise. So for the test, reads
# are left out at random until the groups are equally deep. All else is reported from the full
# shares.

# The pool with shares as its `values`, and those of the thinned counts as `evened`.
as_composition <- function(pool, coding, call) {
  sparse <- pool$sparse
  totals <- row_totals(pool)
  check_counts(sparse$entries %||% pool$values, totals, coding, call)
  if (is.null(sparse)) {
    filled <- which(pool$values > 0, arr.ind = TRUE)
    pool$evened <- 0 * pool$values
    pool$evened[filled] <- thinned_shares(
      pool$values[filled], filled[, 1], tabulate(filled[, 2]), pool$group
    )
    pool$values <- pool$values / totals
    return(pool)
  }
  # Rows that are not in the pool make one more, which is left empty.
  row <- match(seq_len(sparse$height), pool$source, length(totals) + 1L)[sparse$rows + 1L]
  pool$sparse$evened <- thinned_shares(sparse$entries, row, diff(sparse$ends), pool$group)
  pool$sparse$entries <- sparse$entries / c(totals, Inf)[row]
  pool$values <- pool_columns(pool, sparse$core)
  pool$evened <- pool_columns(pool, sparse$core, evened = TRUE)
  pool
}

# `counts` are the entries of a table by column, with the `row` of each, and `sizes` says how many
# each column has. Reads are drawn without replacement, as depths that were only about equal would
# differ in their ties.
thinned_shares <- function(counts, row, sizes, group) {
  counts <- round(counts)
  left <- as.vector(
    rowsum(c(counts, numeric(length(group) + 1)), c(row, seq_len(length(group) + 1)))
  )
  depths <- wanted <- c(even_depths(left[seq_along(group)], group), 0)
  ends <- cumsum(sizes)
  for (column in which(sizes > 0)) {
    at <- (ends[column] - sizes[column] + 1):ends[column]
    rows <- row[at]
    left[rows] <- left[rows] - counts[at]
    counts[at] <- stats::rhyper(length(at), counts[at], left[rows], wanted[rows])
    wanted[rows] <- wanted[rows] - counts[at]
  }
  counts / pmax(depths, 1)[row]
}

row_totals <- function(pool) {
  sparse <- pool$sparse
  if (is.null(sparse)) {
    return(rowSums(pool$values))
  }
  sums <- rowsum(sparse$entries, sparse$rows)
  replace(numeric(sparse$height), as.integer(rownames(sums)) + 1L, sums)[pool$source]
}

check_counts <- function(entries, totals, coding, call) {
  refuse <- function(...) {
    abort(c("`composition = TRUE` needs a table of counts, but", ...), "prw_error_type", call)
  }
  coded <- coding$variables[intersect(which(!vapply(coding$levels, is.null, NA)), coding$owner)]
  if (length(coded) > 0) refuse("there are none in", paste0(enumerate(backtick(coded)), "."))
  if (length(coding$owner) < 2) refuse("there is only one column, whose share is always 1.")
  if (anyNA(entries)) refuse("some are missing. Use `na.rm = TRUE` to drop those rows.")
  if (min(entries) < 0) refuse("some values are negative.")
  if (max(totals) > .Machine$integer.max) refuse("some rows add up to over 2^31.")
  # Estimated counts can have fractions, which are rounded for the test.
  fractions <- any(entries != round(entries))
  if (fractions && (stats::sd(totals) < 1e-3 * mean(totals) || max(entries) < least_top_count)) {
    refuse("these look like shares or logarithms, which no longer tell the depth. Give the counts.")
  }
}

# No row is deeper than this quantile of the shallowest group. The lowest would let one failed
# sample cost all the others their reads.
depth_quantile <- 0.2

# Each row's depth for the test. Below the cap, it is that of the same rank in the shallowest group.
even_depths <- function(totals, group) {
  cap <- min(tapply(totals, group, stats::quantile, depth_quantile, type = 1))
  pmin(least_at_same_rank(totals, group), cap)
}

# Rows without a count have no shares.
without_empty_rows <- function(study) {
  empty <- if (is.null(study$sparse)) {
    unlist(
      lapply(study$data$samples, function(sample) rowSums(sample != 0) == 0), use.names = FALSE
    )
  } else {
    !study$source %in% (study$sparse$rows[study$sparse$entries != 0] + 1L)
  }
  group <- rep(seq_along(study$data$weights), lengths(study$data$weights))
  study$data$weights[] <- Map(replace, study$data$weights, split(empty %in% TRUE, group), 0)
  study
}

composition_note <- function(pool) {
  depth <- max(even_depths(row_totals(pool), pool$group))
  sprintf(
    "Rows are compared as shares of their totals. The test used at most %s of each.",
    count_of(round(depth), "count")
  )
}

# A table is taken for counts if it has this many columns of whole numbers, of which one reaches a
# value that no rating scale does. Unless it is wide, it must also have some zeros and ones.
least_count_columns <- 8
least_top_count <- 20
least_low_share <- 0.05

looks_like_counts <- function(entries, coding) {
  d <- length(coding$variables)
  if (d < least_count_columns || !is_plain(coding) || anyNA(entries)) {
    return(FALSE)
  }
  top <- entries[seq_len(min(length(entries), 1e6))]
  all(
    min(entries) >= 0, max(entries) >= least_top_count, top == round(top),
    d >= many_amounts || mean(top <= 1) >= least_low_share
  )
}

# Totals differ by group if their medians are this far apart, and a rank test agrees.
least_depth_ratio <- 1.1

# A sentence for the print if a table of counts has totals that differ by group, and otherwise NULL.
depth_note <- function(pool, coding, groups) {
  if (!looks_like_counts(pool$sparse$entries %||% pool$values, coding)) {
    return(NULL)
  }
  totals <- row_totals(pool)
  medians <- tapply(totals, pool$group, stats::median)
  apart <- max(medians) > least_depth_ratio * min(medians)
  if (apart && rank_p_value(totals, pool$group, pool$strata) < naming_level) {
    ends <- c(which.min(medians), which.max(medians))
    shown <- paste(format_count(round(medians[ends])), "in", group_phrases(groups)[ends])
    paste(
      "These look like counts whose totals differ by group: the median is",
      paste0(enumerate(shown), "."), "If the totals are an accident of sampling, such as",
      "sequencing depth, add `composition = TRUE`."
    )
  }
}

# This many columns that are mostly zero are taxa, genes or words, and not a table of mixed units.
many_amounts <- 100
