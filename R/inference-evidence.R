# The views of a study, which are its statistics as C reads them, under given labels.

# In the order of their rows among a labelling's statistics: see src/statistics/views.h.
statistic_kinds <- c("summary", "graph", "stretch", "projection", "scan")

# `study` is from blind_study(). The views have all that C needs to compute every statistic under
# any labelling, and the `parts`: the `view`, `log_weight` and `row` of each statistic that counts.
# With `windows`, from cell_windows(), they also have a scan and the `window_rows`.
study_views <- function(study, windows = NULL) {
  blinded <- study$blinded
  statistics <- build_statistics(blinded)
  built <- c(statistics$built, lapply(windows, `[[`, "summary"))
  kinds <- factor(vapply(built, `[[`, "", "kind"), statistic_kinds)
  rows <- rank(kinds, ties.method = "first")
  counted <- seq_along(statistics$built)
  family <- variable_family(blinded)
  c(split(unname(built), kinds)[statistic_kinds != "scan"], list(
    scan = if (!is.null(windows)) {
      with_scan_moments(scan_graph(blinded), study$layout, blinded$context)
    },
    layout = study$layout, shuffling = study$shuffling, family = family,
    table = feature_table(blinded, study$layout), window_rows = rows[-counted],
    parts = data.frame(
      view = statistics$views, log_weight = log(statistics$weights), row = rows[counted] - 1L
    )
  ))
}

# All features of a blinded sample, with their moments under shuffling: see src/features/table.h.
feature_table <- function(blinded, layout) {
  separations <- separation_features(blinded)
  table <- pack_features(blinded$store, layout, blinded$context, separations$values)
  mixed <- rowSums(layout$counts > 0) > 1
  freedom <- sum(layout$counts[mixed, ]) - sum(mixed)
  c(table, separations, column_features(blinded)$sums, list(freedom = freedom))
}

# `values` are the features of that name in src/features/table.h.
pack_features <- function(store, layout, context, values = NULL) {
  release_memory(length(layout$unit))
  request <- list(blocks = store$take(), values = values)
  table <- native(.Call(C_prw_pack_features, request, layout, context$settings), context$call)
  table[intersect(c("words", "total", "mean", "weight", "lean", "observed_weight"), names(table))]
}

# Adds what the scan needs to know of the shuffles: see src/statistics/scan.h.
with_scan_moments <- function(scan, layout, context) {
  by_node <- function(values) unname(rowsum(values, scan$node))
  chances <- row_chances(layout)
  if (ncol(chances) == 2) chances <- chances[, 2]
  noise <- by_node(layout$weights^2 * chances * (1 - chances))
  c(scan, list(
    mass = by_node(layout$weights), expected = by_node(layout$weights * chances),
    spread = sqrt(average_links(noise, scan, context, squared = TRUE)) + 1e-6
  ))
}

# Rows by groups: how often a shuffle gives each row each label.
row_chances <- function(layout) {
  unit <- layout$unit + 1L
  if (is.null(layout$model)) {
    (layout$counts / rowSums(layout$counts))[layout$stratum[unit] + 1L, , drop = FALSE]
  } else {
    t(layout$model$chances)[unit, , drop = FALSE]
  }
}

# Each feature's `evidence` and that of each group in `by_group`, from feature number 0 on, the
# variables' `scores`, and the `scan_scores` of the nodes.
observe_features <- function(views, labels, context) {
  labelling <- list(labels = labels - 1L, observed = TRUE)
  seen <- .Call(C_prw_feature_evidence, views, labelling, context$settings)
  native(seen, context$call)[c("evidence", "by_group", "scores", "scan_scores")]
}

labelled_statistics <- function(views, labels, settings, call, observed = FALSE) {
  labellings <- list(labels = labels - 1L, observed = observed)
  solved <- native(.Call(C_prw_view_statistics, views, labellings, settings), call)
  list(statistics = solved$statistics, tallies = as_total(solved$tallies))
}
