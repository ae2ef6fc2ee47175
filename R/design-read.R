# From a study to its design and its values. `study` is from read_formula() or read_samples().

# The rows of positive weight, in the order of the samples.
stacked_values <- function(study) {
  values <- do.call(rbind, unname(study$data$samples))
  dimnames(values) <- NULL
  take_rows(values, which(unlist(study$data$weights, use.names = FALSE) > 0))
}

# `values` are from stacked_values(), and only say how long a correlation in time lasts. The design
# has those of their rows that are `matched`: see is_unmatched().
read_design <- function(study, values, call) {
  weighed <- unlist(study$data$weights, use.names = FALSE) > 0
  design <- design_of_study(study, weighed, values, call)
  matched <- !is_unmatched(design)
  if (!all(matched)) {
    kept <- replace(weighed, weighed, matched)
    design <- suppressWarnings(
      design_of_study(study, kept, values[matched, , drop = FALSE], call), "prw_warning_strata"
    )
  }
  c(with_travelling_weights(design, names(study$data$samples), call), list(matched = matched))
}

# The design of the rows that are flagged as `kept`, which have these `values`.
design_of_study <- function(study, kept, values, call) {
  data <- study$data
  design <- list(
    group = rep(seq_along(data$samples), lengths(data$rows)),
    weights = unlist(data$weights, use.names = FALSE), rows = unlist(data$rows, use.names = FALSE)
  )
  design$cells <- design$blocks <- if (!is.null(study$strata)) as.integer(study$strata)
  design$clusters <- if (!is.null(study$clusters)) as.integer(study$clusters)
  design <- design_rows(design, kept)
  if (!is.null(study$run_length)) design <- in_runs(design, values, study$run_length)
  check_clusters(design, study, call)
  design$strata <- shuffled_within(design)
  check_strata(design, call)
  if (is.null(study$covariates)) design else with_covariates(design, study$covariates, kept, call)
}
