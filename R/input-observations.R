# Observations: the values of a comparison, without their labels. They have
#   `recorded`      a column for each number and for each level of a category, with NA for a gap
#   `filled`        the same with a guess in each gap, or NULL if there is none
#   `evened`        for counts, the shares that are left once reads are thinned; or NULL
#   `totals`        for some columns of a table of counts, those of its whole rows; or NULL
#   `codes`         those of the factors with many levels, or NULL
#   `coding`        which ties all columns to the variables: see plan_coding()
#   `dense_coding`  the same for the columns of `recorded`
#   `sparse`        for a large sparse table, the whole of which those are a part; or NULL
#
# Nothing changes them once they are made. Values from which a design's effects have been removed
# are never kept here.

# `values` has the codes of a study's rows of positive weight, and `source` their numbers in the
# `sparse` whole, if there is one.
new_observations <- function(values, coding, sparse = NULL, source = NULL) {
  if (is.null(sparse)) {
    return(list(
      recorded = expand_categories(values, coding), codes = many_level_codes(values, coding),
      coding = coding, dense_coding = coding
    ))
  }
  list(
    recorded = values, coding = coding, sparse = c(sparse, list(source = source)),
    dense_coding = plan_coding(values, sparse$names[sparse$core], NULL, NULL)
  )
}

# `kept` has row numbers, in any order.
observation_rows <- function(observations, kept) {
  if (identical(kept, seq_len(nrow(observations$recorded)))) {
    return(observations)
  }
  for (field in intersect(c("recorded", "filled", "evened", "codes"), names(observations))) {
    observations[[field]] <- observations[[field]][kept, , drop = FALSE]
  }
  observations$totals <- observations$totals[kept]
  if (!is_dense(observations)) observations$sparse$source <- observations$sparse$source[kept]
  observations
}

# For what needs whole rows, such as a projection. Never report these as data.
filled_values <- function(observations) {
  observations$filled %||% observations$recorded
}

# Flags the gaps, or is NULL.
gap_flags <- function(observations) {
  if (!is.null(observations$filled)) is.na(observations$recorded)
}

# The values that the test sees. Roots give the rare shares of a composition a say, as in
# Hellinger's distance.
tested_values <- function(observations) {
  if (is_composition(observations)) sqrt(observations$evened) else filled_values(observations)
}

is_composition <- function(observations) {
  !is.null(observations$evened)
}

# Whether `recorded` has all the columns.
is_dense <- function(observations) {
  is.null(observations$sparse)
}

# Whether the columns are known to be amounts of one kind.
holds_counts <- function(observations) {
  is_composition(observations) || !is_dense(observations)
}

# Some of all the columns, as they were recorded or as they were `evened`.
observed_columns <- function(observations, columns, evened = FALSE) {
  sparse <- observations$sparse
  if (is.null(sparse)) {
    return(observations[[if (evened) "evened" else "recorded"]][, columns, drop = FALSE])
  }
  entries <- sparse[[if (evened) "evened" else "entries"]]
  sparse_columns(sparse, columns, entries)[sparse$source, , drop = FALSE]
}

# All columns of the rows, which must be few.
observed_rows <- function(observations) {
  sparse <- observations$sparse
  if (is.null(sparse)) {
    return(observations$recorded)
  }
  sparse_columns(sparse_rows(sparse, sparse$source), seq_along(sparse$names))
}

# The places of some of all the columns in `recorded`, or NA.
dense_places <- function(observations, columns) {
  if (is_dense(observations)) columns else match(columns, observations$sparse$core)
}

# All values, though not always the zeros.
observed_entries <- function(observations) {
  observations$sparse$entries %||% observations$recorded
}

# Estimated counts can have fractions, and can be `rounded` first.
row_totals <- function(observations, rounded = FALSE) {
  read <- if (rounded) round else identity
  sparse <- observations$sparse
  if (is.null(sparse)) {
    return(pmax(rowSums(read(observations$recorded)), read(observations$totals %||% 0)))
  }
  sparse_totals(sparse, read(sparse$entries))[sparse$source]
}

sparse_note <- function(observations) {
  if (!is_dense(observations)) {
    paste(
      "Every column is tested. The views of several columns at once, the distance and the axes use",
      "the", dense_columns, "that vary most."
    )
  }
}

# Fills the gaps, given the rows' `cells` and `covariates`, which can be NULL. Columns that are
# constant but for rounding become so exactly.
completed <- function(observations, cells, covariates) {
  gaps <- if (anyNA(observations$recorded)) is.na(observations$recorded)
  values <- observations$recorded
  if (!is.null(gaps)) values <- with_gaps_filled(values, cells, covariates)
  constant <- constant_columns(values)
  if (any(constant)) {
    values[, constant] <- by_column(apply(values[, constant, drop = FALSE], 2, min), nrow(values))
  }
  observations$recorded <- if (is.null(gaps)) values else replace(values, gaps, NA)
  observations$filled <- if (!is.null(gaps)) values
  observations
}

# The first of the `columns` of each variable that has gaps, and the `flags` of those as numbers.
variable_gaps <- function(observations) {
  gaps <- gap_flags(observations)
  if (!is.null(gaps)) {
    columns <- which(!duplicated(observations$coding$owner) & colSums(gaps) > 0)
    list(columns = columns, flags = gaps[, columns, drop = FALSE] + 0)
  }
}
