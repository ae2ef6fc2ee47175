# From the covariates of `adjust` to strata and terms.

# Shuffling within the levels of a factor is exact, but each level that holds few groups leaves less
# to compare. A factor becomes strata while they keep this share of what a regression would have.
least_kept_by_strata <- 0.8

# Adds the rows `kept` of the model frame to a pool, as `cells`, `blocks` and `covariates`.
with_covariates <- function(pool, frame, kept, call) {
  model <- attr(frame, "terms")
  frame <- frame[kept, , drop = FALSE]
  frame[] <- lapply(frame, function(column) if (is_category(column)) as_labels(column) else column)
  codes <- lapply(Filter(is_discrete, frame), function(column) match(column, unique(column)))
  codes <- codes[order(-vapply(codes, max, 1L))]
  for (name in names(codes)) {
    divided <- divided_by(pool, codes[[name]])
    if (is.null(divided)) next
    # A factor that the blocks lie in takes their place, and then needs no column for each level.
    alone <- name %in% attr(model, "term.labels") && max(divided$cells) == max(codes[[name]])
    if (alone && identical(pool$cells, pool$blocks) && max(codes[[name]]) > 2) {
      divided$blocks <- divided$cells
      model <- stats::update(model, call("~", call("-", quote(.), str2lang(name))))
    }
    pool <- c(divided[names(divided) != "factors"], list(factors = c(pool$factors, name)))
  }
  pool$covariates <- covariate_terms(stats::terms(model), frame, call)
  fault <- covariate_fault(pool)
  if (!is.null(fault)) abort(fault$message, "prw_error_argument", call, note = fault$note)
  pool
}

is_discrete <- function(column) {
  is.null(dim(column)) && (is.factor(column) || length(unique(column)) == 2)
}

# The pool with its cells divided by `codes`, or NULL if that would cost too much.
divided_by <- function(pool, codes) {
  crossed <- (pool$cells %||% 1) + codes * (1 + max(pool$cells, 1))
  divided <- pool
  divided$cells <- match(crossed, unique(crossed))
  divided$strata <- shuffled_within(divided)
  first <- !duplicated(pool_units(pool))
  kept <- function(strata) share_within(pool$group[first], strata[first])
  # Against the pool's first strata and each factor by itself, so that small losses cannot add up.
  divided$affordable <- min(pool$affordable %||% kept(pool$strata), share_within(pool$group, codes))
  if (kept(divided$strata) > least_kept_by_strata * divided$affordable) divided
}

# The share of the groups' variance that lies within strata.
share_within <- function(group, strata) {
  mixing <- function(counts) sum(counts) - sum(counts^2 / rowSums(counts))
  mixing(stratum_counts(match(strata, unique(strata)), group)) / mixing(rbind(tabulate(group)))
}

# The standardised model matrix, or NULL if nothing in it varies.
covariate_terms <- function(model, frame, call) {
  frame[] <- lapply(frame, function(column) {
    if (is.factor(column) && nlevels(column) < 2) numeric(length(column)) else column
  })
  terms <- stats::model.matrix(model, structure(frame, terms = model))
  terms <- unname(terms[, colnames(terms) != "(Intercept)", drop = FALSE])
  refuse_infinite(is.infinite(terms), "adjust", call)
  terms <- terms[, !is_constant(terms), drop = FALSE]
  if (ncol(terms) > 0) {
    unname(scale(terms / rep(column_peaks(terms), each = nrow(terms))))[, , drop = FALSE]
  }
}

# The test needs half of the rows, or clusters, to be left once blocks and terms are fitted.
term_shortage <- function(pool) {
  unit <- pool_units(pool)
  first <- !duplicated(unit)
  strata <- match(pool$strata[first], unique(pool$strata[first]))
  tested <- as_tested(pool, curved = FALSE)
  counts <- c(
    row = NCOL(tested$covariates) * !is.null(tested$covariates),
    cluster = if (!is.null(pool$clusters)) ncol(unit_terms(tested, unit, strata))
  )
  sizes <- c(row = length(unit), cluster = length(strata))[names(counts)]
  spare <- sizes - c(row = max(length(unique(pool$cells)), 1), cluster = max(strata))[names(counts)]
  short <- which(counts > ceiling(spare / 2))[1]
  if (!is.na(short)) {
    paste(count_of(counts[short], "term"), "for", count_of(sizes[short], names(short)))
  }
}

# NULL, or the `note` and the `message` on why the covariates leave nothing to test.
covariate_fault <- function(pool) {
  shortage <- term_shortage(pool)
  if (!is.null(shortage)) {
    list(note = pair_notes[["terms"]], message = c(
      sprintf("`adjust` makes %s, which leaves too little to compare.", shortage),
      "Use fewer covariates. Donors or other units that lie in one group go in `clusters`."
    ))
  } else if (is_determined(pool)) {
    list(note = pair_notes[["determined"]], message = c(
      "The covariates of `adjust` determine the group, so its effect cannot be told from theirs.",
      "Donors or other units that lie in one group go in `clusters`."
    ))
  }
}

is_determined <- function(pool) {
  pool$values <- group_indicators(pool$group)
  left <- remove_nuisance(as_tested(pool, curved = FALSE))$values
  sum(centre_columns(left)^2) < 1e-6 * sum(centre_columns(pool$values)^2)
}
