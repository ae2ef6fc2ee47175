# What a result keeps of its design.

# So many `rows` were tested, `names` are from design_names(), and `blind` from observe_study().
describe_design <- function(values, design, shuffling, rows, names, blind = TRUE,
                            weighted = is_weighted(design)) {
  order <- order_effect(values, design)
  clusters <- design$clusters
  described <- list(
    strata = length(unique(design$cells)), clusters = length(unique(clusters)),
    enumerated = !is.null(shuffling$others), least_p = shuffling$least_p,
    adjusted = !is.null(names$covariates), weighted = weighted,
    modelled = !is.null(shuffling$model), factors = design$factors,
    group_clusters = if (!is.null(clusters)) tabulate(design$group[!duplicated(clusters)]),
    idle = sum(design$idle), trimmed = length(design$group) - sum(design$idle) - rows,
    correlation = order$correlation, run_length = order$run_length, names = names
  )
  c(described, list(exact = is_exact(described, blind)))
}
