# From the covariates of `adjust` to strata and terms.

# Shuffling within the levels of a factor is exact, but each level that holds few groups leaves less
# to compare. A factor becomes strata while they keep this share of what a regression would have.
least_kept_by_strata <- 0.8

# Adds the rows `kept` of the model frame to a design, as `cells`, `blocks` and `covariates`.
with_covariates <- function(design, frame, kept, call) {
  model <- attr(frame, "terms")
  frame <- frame[kept, , drop = FALSE]
  frame[] <- lapply(frame, as_term)
  codes <- lapply(Filter(is_discrete, frame), function(column) numbered(column))
  codes <- codes[order(-vapply(codes, max, 1L))]
  first <- !duplicated(design_units(design))
  affordable <- share_within(design$group[first], design$strata[first])
  for (name in names(codes)) {
    divided <- divided_by(design, codes[[name]])
    # Against the first strata and each factor by itself, so that small losses cannot add up.
    usual <- min(affordable, share_within(design$group, codes[[name]]))
    kept <- share_within(design$group[first], divided$strata[first])
    if (kept <= least_kept_by_strata * usual) next
    affordable <- usual
    # A factor that the blocks lie in takes their place, and then needs no column for each level.
    alone <- name %in% attr(model, "term.labels") && max(divided$cells) == max(codes[[name]])
    if (alone && identical(design$cells, design$blocks) && max(codes[[name]]) > 2) {
      divided$blocks <- divided$cells
      model <- stats::update(model, call("~", call("-", quote(.), str2lang(name))))
    }
    design <- divided
    design$factors <- c(design$factors, name)
  }
  design$covariates <- covariate_terms(stats::terms(model), frame, call)
  fault <- covariate_fault(design)
  if (!is.null(fault)) abort(fault$message, "prw_error_argument", call, note = fault$note)
  design
}

as_term <- function(column) {
  if (is_category(column)) as_labels(column) else column
}

is_discrete <- function(column) {
  is.null(dim(column)) && (is.factor(column) || length(unique(column)) == 2)
}

divided_by <- function(design, codes) {
  design$cells <- numbered((design$cells %||% 1) + codes * (1 + max(design$cells, 1)))
  design$strata <- shuffled_within(design)
  design
}

# The share of the groups' variance that lies within strata.
share_within <- function(group, strata) {
  mixing <- function(counts) sum(counts) - sum(counts^2 / rowSums(counts))
  mixing(stratum_counts(numbered(strata), group)) / mixing(rbind(tabulate(group)))
}

# The standardised model matrix, or NULL if nothing in it varies.
covariate_terms <- function(model, frame, call) {
  frame[] <- lapply(lapply(frame, as_term), function(column) {
    if (is.factor(column) && nlevels(column) < 2) numeric(length(column)) else column
  })
  widths <- vapply(frame, function(column) max(nlevels(column) - 1, NCOL(column)), 0)
  uses <- attr(model, "factors")
  if (length(uses) > 0) {
    own <- vapply(as.list(attr(model, "variables"))[-1], deparse1, "")
    check_covariate_count(round(sum(exp(log(widths[own]) %*% (uses > 0)))), call)
  }
  terms <- stats::model.matrix(model, structure(frame, terms = model))
  terms <- unname(terms[, colnames(terms) != "(Intercept)", drop = FALSE])
  refuse_infinite(is.infinite(terms), "adjust", call)
  terms <- terms[, !is_constant(terms), drop = FALSE]
  if (ncol(terms) > 0) {
    unname(scale(terms / rep(column_peaks(terms), each = nrow(terms))))[, , drop = FALSE]
  }
}

# The test needs half of the rows, or clusters, to be left once blocks and terms are fitted.
term_shortage <- function(design) {
  unit <- design_units(design)
  first <- !duplicated(unit)
  strata <- numbered(design$strata[first])
  tested <- tested_design(design, curved = FALSE)
  counts <- c(
    row = NCOL(tested$covariates) * !is.null(tested$covariates),
    cluster = if (!is.null(design$clusters)) ncol(unit_terms(tested, unit, strata))
  )
  sizes <- c(row = length(unit), cluster = length(strata))[names(counts)]
  used <- c(row = max(length(unique(design$cells)), 1), cluster = max(strata))
  spare <- sizes - used[names(counts)]
  short <- which(counts > ceiling(spare / 2))[1]
  if (!is.na(short)) {
    paste(count_of(counts[short], "term"), "for", count_of(sizes[short], names(short)))
  }
}

# NULL, or the `note` and the `message` on why the covariates leave nothing to test.
covariate_fault <- function(design) {
  shortage <- term_shortage(design)
  if (!is.null(shortage)) {
    list(note = pair_notes[["terms"]], message = c(
      sprintf("`adjust` makes %s, which leaves too little to compare.", shortage),
      "Use fewer covariates. Donors or other units that lie in one group go in `clusters`."
    ))
  } else if (is_determined(design)) {
    list(note = pair_notes[["determined"]], message = c(
      "The covariates of `adjust` determine the group, so its effect cannot be told from theirs.",
      "Donors or other units that lie in one group go in `clusters`."
    ))
  }
}

is_determined <- function(design) {
  indicators <- group_indicators(design$group)
  left <- blind_residuals(indicators, tested_design(design, curved = FALSE))
  sum(centre_columns(left)^2) < 1e-6 * sum(centre_columns(indicators)^2)
}
