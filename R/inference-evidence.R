# The statistics of the views under given labels.

# Each feature's `evidence` and that of each group in `by_group`, from feature number 0 on, and the
# variables' `scores`.
observe_features <- function(views, labels, context) {
  labelling <- list(labels = labels - 1L)
  seen <- .Call(C_prw_feature_evidence, as_observed(views), labelling, context$settings)
  native(seen, context$call)[c("evidence", "by_group", "scores", "scan_scores")]
}

as_observed <- function(views) {
  views$table$weight <- views$table$observed_weight %||% views$table$weight
  views
}

labelled_statistics <- function(views, labels, settings, call) {
  solved <- native(.Call(C_prw_view_statistics, views, list(labels = labels - 1L), settings), call)
  solved[c("statistics", "tallies")]
}
