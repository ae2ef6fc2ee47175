# The statistics of each variable by itself.

# The largest shifts in normal scores, as in van der Waerden's test.
few_locations_statistic <- function(blinded) {
  variances <- column_features(blinded)$variances
  # Thousands of columns are nearly always of one kind, such as genes, and those that vary most are
  # then the likeliest to differ.
  prior <- if (length(variances) > full_rank_limit) (rank(variances) / length(variances))^6 else 1
  strongest_of(features_by_column(blinded, "location"), column_prior(blinded) * prior, 0.4)
}

# The sum of all their squares.
all_locations_statistic <- function(blinded) {
  if (needs_column_sums(blinded)) {
    sum_of(features_by_column(blinded, "location"), column_prior(blinded))
  }
}

# The same in the columns' own units.
given_locations_statistic <- function(blinded) {
  if (needs_column_sums(blinded)) {
    sum_of(features_by_column(blinded, "location"), column_features(blinded)$variances)
  }
}

# Elsewhere the projection finds a small shift of many columns.
needs_column_sums <- function(blinded) {
  !has_projection(blinded) || holds_counts(blinded$observations)
}

# Neyman's smooth test, with the first four polynomials of the normal scores.
smooth_statistic <- function(blinded) {
  strongest_column(blinded, feature_classes$transport, c(0.8, 0.8, 0.4, 0.4))
}

# The same with terms of higher order, for modes and gaps.
shape_statistic <- function(blinded) {
  strongest_column(blinded, feature_classes$shape, rep(0.7, 5))
}

# Ties, heaps and round values.
repeats_statistic <- function(blinded) {
  # Each kind is a test of its own.
  strongest_of(features_by_column(blinded, feature_classes$repeats), column_prior(blinded))
}

# Pearson's chi-square of a factor with many levels.
levels_statistic <- function(blinded) {
  strongest_of(features_by_column(blinded, "levels"))
}

# The share of one variable that is missing.
gap_statistic <- function(blinded) {
  strongest_of(features_by_column(blinded, "missing"))
}

# The number of a row's variables that are missing.
all_gaps_statistic <- function(blinded) {
  gaps <- variable_gaps(blinded$observations)
  if (length(gaps$columns) > 1) strongest_of(blinded$store$add(rowSums(gaps$flags), "plain"))
}

strongest_column <- function(blinded, kinds, factor) {
  strongest_of(features_by_column(blinded, kinds), column_prior(blinded), factor)
}

# A factor counts as one variable, however many columns it has.
column_prior <- function(blinded) {
  1 / sibling_counts(blinded$observations$coding)
}

features_by_column <- function(blinded, kinds) {
  column_features(blinded)$numbers[, kinds, drop = FALSE]
}
