# The units in which a comparison or a screen reports its distances.

unit_name <- function(scale) {
  if (is.numeric(scale)) {
    return("given")
  }
  switch(as.character(scale), "TRUE" = "total", "FALSE" = "data", scale)
}

# The user's own divisors, for each variable of the dense coding of some `observations`.
observed_divisors <- function(scale, observations, call) {
  coding <- observations$coding
  needed <- coding$owner[!coding$nominal]
  divisors <- given_divisors(scale, coding$variables, length(coding$variables), call, needed)
  if (is_dense(observations)) divisors else divisors[observations$sparse$core]
}

# The `scale` when the user has not chosen one. The `observations` give the kinds of the columns,
# `recorded` has some rows of the numbers, and `adjusted` the same less the effects of the `design`.
default_scale <- function(observations, recorded, adjusted, design) {
  coding <- observations$dense_coding
  if (!all(vapply(coding$levels[coding$owner], is.null, NA)) && !all(coding$nominal)) {
    return("within")
  }
  if (holds_counts(observations) || ncol(adjusted) == 0) {
    return(FALSE)
  }
  rows <- spread_over(nrow(adjusted), 5000)
  spreads <- function(columns) {
    values <- adjusted[rows, columns, drop = FALSE]
    values <- apply_geometry(values, list(limits = outer_limits(values)))
    typical_spreads(values, design_rows(design, rows))[!is_constant(values)]
  }
  # Of thousands of columns, a sample gives the median, and those that reach furthest give the
  # largest.
  d <- ncol(adjusted)
  usual <- spreads(spread_over(d, 1000))
  furthest <- if (d > 1000) spreads(order(-column_peaks(centre_columns(adjusted)))[1:200])
  comparable <- !isTRUE(
    max(usual, furthest, 0) > comparable_spreads * stats::quantile(usual, 0.5, type = 1)
  )
  # Scaling would give each rare taxon as much say as the common ones.
  if (comparable || holds_abundances(recorded)) FALSE else "within"
}

# Whether the columns are amounts of one kind: none is negative, and they are many and sparse, or
# add up to one total.
holds_abundances <- function(values) {
  values <- replace(values, is.na(values), 0)
  totals <- rowSums(values)
  sparse <- ncol(values) >= many_amounts && mean(values == 0) > 0.5
  min(values) >= 0 && (sparse || isTRUE(stats::sd(totals) < 1e-3 * mean(totals)))
}

# Each column's standard deviation within groups. Of three or more groups it is the median of
# theirs, so that no one group sets the units of every pair.
typical_spreads <- function(values, design) {
  pooled <- column_divisors(values, design, "within")
  members <- Filter(function(rows) length(rows) > 1, split(seq_along(design$group), design$group))
  if (length(members) < 3) {
    return(pooled)
  }
  own <- vapply(members, function(rows) {
    own <- values[rows, , drop = FALSE]
    df <- length(rows) - 1
    # The median of a variance is below its mean.
    spreads <- pooled_sd(list(own), list(design$weights[rows])) * sqrt(df / stats::qchisq(0.5, df))
    replace(spreads, is_constant(own), 0)
  }, pooled)
  typical <- apply(matrix(own, length(pooled)), 1, stats::median)
  ifelse(typical > 0, typical, pooled)
}

# The `scale` and the `divisors` of a screen's variables, from the rows of its reference alone.
# `observations` are those of any of its batches.
reference_units <- function(screen, observations, scale, call) {
  if (is.numeric(scale)) {
    return(list(scale = scale, divisors = observed_divisors(scale, observations, call)))
  }
  rows <- unlist(screen$members[unique(screen$pairs[1, ])])
  study <- with_design_rows(screen$study, rows)
  coding <- observations$dense_coding
  numbers <- coding$owner[!coding$nominal]
  recorded <- study$values[rows, numbers, drop = FALSE]
  if (screen$composition) recorded <- recorded / pmax(screen_totals(screen)[rows], 1)
  design <- list(group = rep(1L, length(rows)), weights = study$weights[rows])
  gaps <- is.na(recorded)
  filled <- replace(recorded, gaps, apply(recorded, 2, observed_middle)[col(gaps)[gaps]])
  adjusted <- reference_residuals(filled, design$weights, study, call)
  scale <- scale %||% default_scale(observations, recorded, adjusted, design)
  divisors <- rep(1, length(coding$variables))
  if (!isFALSE(scale) && length(numbers) > 0) {
    divisors[numbers] <- column_divisors(adjusted, design, TRUE)
    for (j in which(colSums(gaps) > 0 & colSums(!gaps) > 1)) {
      seen <- !gaps[, j]
      own <- adjusted[seen, j, drop = FALSE]
      divisors[numbers[j]] <- column_divisors(own, design_rows(design, seen), TRUE)
    }
  }
  list(scale = scale, divisors = divisors)
}

# The `values` less the effects of a study's subsets, strata and covariates, with the spread that
# fitting those takes away. Effects that would take over half of the rows are left in.
reference_residuals <- function(values, weights, study, call) {
  n <- length(weights)
  subsets <- numbered(study$by, n)
  terms <- if (!is.null(study$covariates)) {
    covariate_terms(attr(study$covariates, "terms"), study$covariates, call)
  }
  blocks <- numbered(subsets + as.double(n) * numbered(study$strata, n))
  weights <- weights / max(weights)
  model <- fit_nuisance(weights, blocks, terms)
  fitted <- function(model) max(model$blocks) + ncol(model$basis)
  if (fitted(model) > n / 2) model <- fit_nuisance(weights, subsets, NULL)
  kept <- (n - fitted(model)) / (n - 1)
  if (kept == 1) values else less_design(model, values) / sqrt(kept)
}
