# The divisors of the columns, for `scale`.

check_scale <- function(scale, call, null = FALSE) {
  if (identical(as.vector(scale), "within") || (null && is.null(scale))) {
    return(as.vector(scale))
  }
  if (all(is.numeric(scale), length(dim(scale)) < 2, length(scale) > 0)) {
    return(stats::setNames(as_numbers(scale), names(scale)))
  }
  if (!isTRUE(scale) && !isFALSE(scale)) {
    expected <- "TRUE or FALSE, \"within\", or a divisor for each column"
    abort_argument(scale, "scale", paste0(if (null) "NULL, ", expected), call)
  }
  isTRUE(scale)
}

# The user's own divisors, for `d` columns that have the names of `variables` or none. Those that
# are not `needed` get 1.
given_divisors <- function(scale, variables, d, call, needed = seq_len(d)) {
  refuse <- function(...) abort(c("`scale`", ...), "prw_error_argument", call)
  given <- variable_names(names(scale))
  if (!is.null(variables) && !is.null(given) && !identical(given, variables)) {
    refuse_ambiguous(variables[needed], given, "divisors", call)
    scale <- scale[match(variables, given)]
    lacking <- setdiff(variables[needed], given)
    if (length(lacking) > 0) {
      refuse("lacks the", paste0(enumerate_as("column", backtick(lacking)), "."))
    }
  } else if (length(scale) != d) {
    refuse("has", count_of(length(scale), "divisor"), "for", paste0(count_of(d, "column"), "."))
  }
  invalid <- needed[!(is.finite(scale[needed]) & scale[needed] > 0)]
  if (length(invalid) > 0) {
    listed <- enumerate_as("column", column_labels(variables, invalid))
    refuse("must be positive and finite, but is not for", paste0(listed, "."))
  }
  replace(rep(1, d), needed, scale[needed])
}

# Each column's standard deviation over the stacked samples, or within the `groups` of their rows.
pooled_sd <- function(samples, weights, groups = NULL) {
  rows <- lapply(weights, function(weight) which(weight > 0))
  counts <- unlist(Map(function(weight, kept) as_counts(weight[kept]), weights, rows),
                   use.names = FALSE)
  groups <- groups[unlist(weights, use.names = FALSE) > 0]
  d <- ncol(samples[[1]])
  divisors <- lapply(index_blocks(d, length(counts)), function(columns) {
    pieces <- Map(function(sample, kept) unname(sample[kept, columns, drop = FALSE]), samples, rows)
    column_sd(do.call(rbind, unname(pieces)), counts, match(groups, unique(groups)))
  })
  unlist(divisors, use.names = FALSE)
}

# Whole numbers count repeated rows. Other weights are only relative, so they are made to average
# 1: their sample then has as much say as it would have without them.
as_counts <- function(weights) {
  if (all(weights == round(weights)) && sum(weights) <= 2^53) {
    return(weights)
  }
  weights / sum(weights) * length(weights)
}

column_sd <- function(values, counts, groups) {
  spread <- sd_within_blocks(values, counts, rep(1L, nrow(values)))
  constant <- constant_columns(values) | spread == 0
  if (length(groups) > 0) {
    within <- sd_within_blocks(values, counts, groups)
    varies <- !is_constant(values, match(groups, groups)) & within > 0
    spread[varies] <- within[varies]
  }
  # A constant keeps its units, unless it is so large that its rounding errors would then count.
  first <- values[1, constant]
  inexact <- colSums(values[, constant, drop = FALSE] != by_column(first, nrow(values))) > 0
  replace(spread, constant, ifelse(inexact, pmax(abs(first), 1), 1))
}
