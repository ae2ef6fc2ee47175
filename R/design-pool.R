# The groups of a test as one pool of rows. Whatever is computed from the pool before the labels are
# shuffled must not depend on them, or the level would not be exact.

# `study` is from read_formula() or read_samples(). For each row of positive weight the pool has its
# `values`, `weights`, `group` and the user's number for it in `rows`, and as numbers:
#   `blocks`    the user's `strata`, or else a factor of `adjust`, whose effects are removed; or
#   NULL
#   `cells`     the blocks, divided by those factors of `adjust` that the rows can bear; or NULL
#   `clusters`  or NULL; if they are runs, some rows are `idle`: see in_runs()
#   `strata`    within which labels are shuffled
# It can also have the model matrix of the other `covariates`, and `scale` once divisors have been
# applied. In a comparison it can have `gaps`, `evened` counts, the `codes` of factors with many
# levels, and the `sparse` whole of which `values` are a part, with each row's `source` in it. A
# copy can have each row's `place` in the original.
pool_study <- function(study, call) {
  data <- study$data
  group <- rep(seq_along(data$samples), lengths(data$rows))
  pool <- list(
    values = do.call(rbind, unname(data$samples)), group = group,
    weights = unlist(data$weights, use.names = FALSE), rows = unlist(data$rows, use.names = FALSE)
  )
  dimnames(pool$values) <- NULL
  pool$sparse <- study$sparse
  pool$source <- if (!is.null(study$sparse)) study$source
  pool$cells <- pool$blocks <- if (!is.null(study$strata)) as.integer(study$strata)
  pool$clusters <- if (!is.null(study$clusters)) as.integer(study$clusters)
  weighed <- pool$weights > 0
  pool <- pool_rows(pool, weighed)
  if (!is.null(study$run_length)) pool <- in_runs(pool, study$run_length)
  check_clusters(pool, levels(study$clusters), call)
  pool$strata <- shuffled_within(pool)
  check_strata(pool, call)
  if (!is.null(study$covariates)) pool <- with_covariates(pool, study$covariates, weighed, call)
  with_travelling_weights(pool, call)
}

# Divides by the standard deviations over all rows, or with "within" by those within the groups,
# which a statistic must not see. Columns that are `exempt` keep their values.
scale_pool <- function(pool, scale, call, exempt = FALSE) {
  if (isFALSE(scale)) {
    return(pool)
  }
  pool$scale <- replace(pool_divisors(pool, scale), exempt, 1)
  pool$values <- scale_sample(pool$values, pool$scale, "x", call)
  pool
}

pool_divisors <- function(pool, scale) {
  pooled_sd(list(pool$values), list(pool$weights), if (identical(scale, "within")) pool$group)
}
