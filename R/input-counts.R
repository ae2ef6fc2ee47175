# Tables of counts whose totals are an accident of sampling, such as sequencing depth.
#
# Shares alone would not do, as a shallow row has more zeros and more noise. So for the test, reads
# are left out at random until the groups are equally deep. All else is reported from the full
# shares.

# The observations as shares of their totals, and as `evened` shares of so many `depths`.
as_composition <- function(observations, depths) {
  totals <- row_totals(observations)
  reads <- row_totals(observations, rounded = TRUE)
  sparse <- observations$sparse
  if (is.null(sparse)) {
    counts <- observations$recorded
    counted <- which(counts > 0, arr.ind = TRUE)
    shares <- thinned_shares(counts[counted], counted[, 1], tabulate(counted[, 2]), reads, depths)
    observations$evened <- replace(0 * counts, counted, shares)
    observations$recorded <- counts / totals
    return(observations)
  }
  # Rows that are not observed make one more, which is left empty.
  row <- match(seq_len(sparse$height), sparse$source, length(totals) + 1L)[sparse$rows + 1L]
  observations$sparse$evened <- thinned_shares(
    sparse$entries, row, diff(sparse$ends), reads, depths
  )
  observations$sparse$entries <- sparse$entries / c(totals, Inf)[row]
  observations$recorded <- observed_columns(observations, sparse$core)
  observations$evened <- observed_columns(observations, sparse$core, evened = TRUE)
  observations
}

# `counts` are the entries of a table by column, with the `row` of each, and `sizes` says how many
# each column has. Of its `reads`, each row keeps as many as its entry in `depths`. Those are drawn
# without replacement, as depths that were only about equal would differ in their ties.
thinned_shares <- function(counts, row, sizes, reads, depths) {
  counts <- round(counts)
  left <- c(reads, sum(counts[row > length(reads)]))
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

refuse_as_counts <- function(cause, call) {
  abort(c("`composition = TRUE` needs a table of counts, but", cause), "prw_error_type", call)
}

check_counts <- function(observations, call) {
  refuse <- function(...) refuse_as_counts(c(...), call)
  coding <- observations$coding
  entries <- observed_entries(observations)
  coded <- coding$variables[intersect(which(!vapply(coding$levels, is.null, NA)), coding$owner)]
  whole <- is.null(observations$totals)
  if (length(coded) > 0) refuse("there are none in", paste0(enumerate(backtick(coded)), "."))
  if (whole && length(coding$owner) < 2) refuse("there is only one column, whose share is 1.")
  if (anyNA(entries)) refuse("some are missing. Use `na.rm = TRUE` to drop those rows.")
  if (min(entries) < 0) refuse("some values are negative.")
  if (max(row_totals(observations)) > .Machine$integer.max) refuse("some rows add up to over 2^31.")
  if (whole) {
    some <- observation_rows(observations, spread_over(nrow(observations$recorded), 50))
    refuse_shares(observed_rows(some), call)
  }
}

# What shares are usually multiplied by.
share_totals <- c(1, 100, 1e3, 1e4, 1e6)

# Estimated counts can have fractions, which are rounded for the test. So shares are known by other
# signs, of which the last two hold when some of their columns have been left out.
refuse_shares <- function(rows, call) {
  rows <- rows[rowSums(rows) > 0, , drop = FALSE]
  totals <- rowSums(rows)
  near_round <- function(total) all(totals <= total * (1 + 1e-3), stats::median(totals) > total / 2)
  normalised <- any(rows != round(rows)) && any(
    stats::sd(totals) < 1e-3 * mean(totals), max(rows) < least_top_count,
    vapply(share_totals, near_round, NA), na.rm = TRUE
  )
  if (normalised || isTRUE(mean(apply(rows, 1, is_rescaled_count)) > 0.5)) {
    refuse_as_counts(c(
      "these look like shares, rescaled counts or logarithms, which no longer tell the depth.",
      "Give the counts, or compare these values without `composition`."
    ), call)
  }
}

# Whether the least values of a row are repeated, and are once, twice and three times a step that is
# not 1.
is_rescaled_count <- function(row) {
  least <- sort(unique(row[row > 0]))[1:3]
  isTRUE(abs(least[1] - 1) > 0.02 && all(abs(least / least[1] - 1:3) < 0.02)) &&
    sum(row %in% least) > 3
}

# Rows without a count have no shares.
without_empty_rows <- function(study) {
  empty <- if (!is.null(study$totals)) {
    study$totals == 0
  } else if (is.null(study$sparse)) {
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
