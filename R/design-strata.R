# Strata and clusters: which labels may be swapped, and what to say when few can.

check_clusters <- function(design, study, call) {
  clusters <- design$clusters
  divided <- unique(clusters[design$group != design$group[match(clusters, clusters)]])
  if (length(divided) > 0) {
    name <- study$names$clusters %||% "donor"
    abort(c(
      "Each of `clusters` must lie in one group, but more than one group has rows of",
      paste0(enumerate_as("cluster", quote_text(levels(study$clusters)[divided])), "."),
      "If different clusters share a name, tell them apart:",
      sprintf("`clusters = paste(%s, %s)`.", name, study$grouping %||% "group"),
      sprintf("If each was measured under several conditions, add `strata = %s` to that.", name)
    ), "prw_error_argument", call)
  }
}

# A cluster can lie in several blocks. It then swaps labels with those that lie in the same ones.
shuffled_within <- function(design) {
  cells <- design$cells
  if (is.null(cells) || is.null(design$clusters)) {
    return(cells %||% rep(1L, length(design$group)))
  }
  visited <- tapply(cells, design$clusters, function(own) toString(sort(unique(own))))
  as.integer(factor(visited))[match(design$clusters, names(visited))]
}

check_strata <- function(design, call) {
  mixed <- in_mixed_stratum(design)
  repeated <- duplicated(design$strata) | duplicated(design$strata, fromLast = TRUE)
  hint <- "If each block is a donor or another unit that lies in one group, give it as `clusters`."
  if (!any(mixed)) {
    abort(c(
      "No block of `strata` has rows of more than one group, so there is nothing to shuffle.",
      if (any(repeated) && is.null(design$clusters)) hint,
      "For paired rows, give the two rows of a pair the same label."
    ), "prw_error_argument", call, note = pair_notes[["apart"]])
  }
  if (mean(repeated & !mixed) > 0.5 && is.null(design$clusters)) {
    warn(c(
      sprintf("%s of the rows are in blocks of `strata`", format_share(mean(!mixed))),
      "that hold one group only, and so say nothing of a difference.", hint
    ), "prw_warning_strata", call)
  }
}

# Flags the rows whose block holds one group, and so says nothing of a difference or its scale. A
# group that has too few other rows keeps them, so that it can be said to share no stratum.
is_unmatched <- function(design) {
  if (is.null(design$blocks)) {
    return(logical(length(design$group)))
  }
  lone <- !in_mixed_stratum(design, design$blocks)
  lone & (tabulate(design$group[!lone], max(design$group)) >= 2)[design$group]
}

warn_if_few_clusters <- function(shuffling, call) {
  if (shuffling$least_p > 0.05 * (1 + 1e-9)) {
    warn(c(
      sprintf("With %s, the least possible", count_of(length(shuffling$labels), "cluster")),
      sprintf("p-value is %s.", format(shuffling$least_p, digits = 2)),
      "That is too few to show a difference at 0.05, however many rows each has."
    ), "prw_warning_few_clusters", call, least_p = shuffling$least_p)
  }
}
