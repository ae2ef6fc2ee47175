# Tables of counts whose totals are an accident of sampling, such as sequencing depth.
#
# Shares alone would not do, as a shallow row has more zeros and more noise. So for the test, reads are
# left out at random until the groups are equally deep. All else is reported from the full shares.

# The pool with shares as its `values`, and those of the thinned counts as `evened`.
as_composition <- function(pool, coding, call) {
  sparse <- pool$sparse
  totals <- row_totals(pool)
  check_counts(sparse$entries %||% pool$values, totals, coding, call)
  kept <- even_depths(totals, pool$group) / totals
  if (is.null(sparse)) {
    thinned <- matrix(stats::rbinom(length(pool$values), round(pool$values), kept), length(kept))
    pool$evened <- thinned / pmax(rowSums(thinned), 1)
    pool$values <- pool$values / totals
    return(pool)
  }
  by_source <- function(values, otherwise) replace(rep(otherwise, sparse$height), pool$source, values)[sparse$rows + 1L]
  thinned <- as.double(stats::rbinom(length(sparse$entries), round(sparse$entries), by_source(kept, 0)))
  pool$sparse$evened <- thinned / by_source(pmax(row_totals(pool, thinned), 1), 1)
  pool$sparse$entries <- sparse$entries / by_source(totals, 1)
  pool$values <- pool_columns(pool, sparse$core)
  pool$evened <- pool_columns(pool, sparse$core, evened = TRUE)
  pool
}

row_totals <- function(pool, entries = pool$sparse$entries) {
  sparse <- pool$sparse
  if (is.null(sparse)) {
    return(rowSums(pool$values))
  }
  sums <- rowsum(entries, sparse$rows)
  replace(numeric(sparse$height), as.integer(rownames(sums)) + 1L, sums)[pool$source]
}

check_counts <- function(entries, totals, coding, call) {
  refuse <- function(...) {
    abort(c("`composition = TRUE` needs a table of counts, but", ...), "prw_error_type", call)
  }
  coded <- !vapply(coding$levels, is.null, NA)
  if (any(coded)) refuse(enumerate_as("column", backtick(coding$variables[coded])), "cannot be.")
  if (length(coding$variables) < 2) refuse("there is only one column, whose share is always 1.")
  if (anyNA(entries)) refuse("some are missing. Use `na.rm = TRUE` to drop those rows.")
  if (min(entries) < 0) refuse("some values are negative.")
  if (max(entries) > .Machine$integer.max) refuse("some values are above 2^31.")
  # Estimated counts can have fractions, which are rounded for the test. Most are not below 1.
  fractions <- any(entries != round(entries))
  if (fractions && (stats::sd(totals) < 1e-3 * mean(totals) || max(entries) < least_top_count)) {
    refuse("these look like shares or logarithms, which no longer tell the depth. Give the counts.")
  }
}

# No row is deeper than this quantile of the shallowest group. The lowest would let one failed sample
# cost all the others their reads.
depth_quantile <- 0.2

# Each row's depth for the test. Below the cap, it is that of the same rank in the shallowest group.
even_depths <- function(totals, group) {
  cap <- min(tapply(totals, group, stats::quantile, depth_quantile, type = 1))
  pmin(least_at_same_rank(totals, group), cap)
}

# Rows without a count have no shares.
without_empty_rows <- function(study) {
  empty <- if (is.null(study$sparse)) {
    unlist(lapply(study$data$samples, function(sample) rowSums(sample != 0) == 0), use.names = FALSE)
  } else {
    !study$source %in% (study$sparse$rows[study$sparse$entries != 0] + 1L)
  }
  group <- rep(seq_along(study$data$weights), lengths(study$data$weights))
  study$data$weights[] <- Map(replace, study$data$weights, split(empty %in% TRUE, group), 0)
  study
}

# A table is taken for counts if it has this many columns of whole numbers, and one is this large, which
# no rating scale's is.
least_count_columns <- 8
least_top_count <- 20
# Totals differ by group if the medians are this far apart, and a rank test has a p-value below this.
least_depth_ratio <- 1.1
depth_level <- 0.05

# A sentence for the print if a table of counts has totals that differ by group, and otherwise NULL.
depth_note <- function(pool, coding, groups) {
  entries <- pool$sparse$entries %||% pool$values
  numbers <- length(coding$variables) >= least_count_columns && all(vapply(coding$levels, is.null, NA))
  if (!numbers || !isTRUE(min(entries) >= 0 && max(entries) >= least_top_count && all(entries == round(entries)))) {
    return(NULL)
  }
  totals <- row_totals(pool)
  medians <- tapply(totals, pool$group, stats::median)
  if (max(medians) > least_depth_ratio * min(medians) && rank_p_value(totals, pool$group, pool$strata) < depth_level) {
    ends <- c(which.min(medians), which.max(medians))
    sprintf(
      "These look like counts whose totals differ by group: the median is %s. If the totals are an accident of sampling, such as sequencing depth, add `composition = TRUE`.",
      enumerate(paste(format_count(round(medians[ends])), "in", group_phrases(groups)[ends]))
    )
  }
}
