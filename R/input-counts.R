# Tables of counts whose totals are an accident of sampling, such as sequencing depth.
#
# Shares alone would not do, as a shallow row has more zeros and more noise. So for the test, reads
# are left out at random until the groups are equally deep. All else is reported from the full
# shares.

# The observations as shares of their totals, and as `evened` shares of so many `depths`.
as_composition <- function(observations, depths) {
  totals <- row_totals(observations)
  sparse <- observations$sparse
  if (is.null(sparse)) {
    counts <- observations$recorded
    counted <- which(counts > 0, arr.ind = TRUE)
    shares <- thinned_shares(counts[counted], counted[, 1], tabulate(counted[, 2]), depths)
    observations$evened <- replace(0 * counts, counted, shares)
    observations$recorded <- counts / totals
    return(observations)
  }
  # Rows that are not observed make one more, which is left empty.
  row <- match(seq_len(sparse$height), sparse$source, length(totals) + 1L)[sparse$rows + 1L]
  observations$sparse$evened <- thinned_shares(sparse$entries, row, diff(sparse$ends), depths)
  observations$sparse$entries <- sparse$entries / c(totals, Inf)[row]
  observations$recorded <- observed_columns(observations, sparse$core)
  observations$evened <- observed_columns(observations, sparse$core, evened = TRUE)
  observations
}

# `counts` are the entries of a table by column, with the `row` of each, and `sizes` says how many
# each column has. Each row keeps as many reads as its entry in `depths`. Those
# are drawn without replacement, as depths that were only about equal would differ in their ties.
thinned_shares <- function(counts, row, sizes, depths) {
  counts <- round(counts)
  left <- as.vector(rowsum(c(counts, numeric(length(depths) + 1)), c(row, 1 + 0:length(depths))))
  depths <- wanted <- c(depths, 0)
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

# A table is taken for counts if it has this many columns of whole numbers, of which one reaches a
# value that no rating scale does. Unless it is wide, it must also have some zeros and ones.
least_count_columns <- 8

least_top_count <- 20

least_low_share <- 0.05

# This many columns that are mostly zero are taxa, genes or words, and not a table of mixed units.
many_amounts <- 100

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
