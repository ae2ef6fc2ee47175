# How the pooled codes of input-categories.R become columns of numbers.

# The rarer levels of a factor with more than this many are merged, as are levels seen only once
# where there are several.
most_levels <- 100

# How pooled codes become columns. Each new column has its `owner` among the variables, a `name`,
# and the `codes` and `level` for which it is set: NULL and NA if it is the variable itself. A
# variable of two levels has a column for the second alone, and the first is its `base`. Variables
# that are `unused` get no column.
plan_coding <- function(values, variables, levels, call, unused = NULL) {
  labels <- variable_labels(variables, ncol(values))
  nominal <- which(vapply(levels, function(own) !is.null(own) && is.null(attr(own, "ordered")), NA))
  codes <- rep(list(list(NULL)), ncol(values))
  shown <- as.list(rep(NA_character_, ncol(values)))
  base <- unlist(shown)
  codes[unused] <- shown[unused] <- list(NULL)
  for (j in setdiff(nominal, unused)) {
    sets <- level_sets(tabulate(values[, j], length(levels[[j]])), labels[j], call)
    words <- vapply(sets, function(set) if (length(set) > 1) "(rare)" else levels[[j]][set], "")
    kept <- if (length(sets) == 2) 2 else seq_along(sets)
    base[j] <- c(words[-kept], NA)[1]
    codes[j] <- list(sets[kept])
    shown[[j]] <- words[kept]
  }
  owner <- rep(seq_along(codes), lengths(codes))
  level <- as.character(unlist(shown))
  list(
    variables = labels, levels = levels, owner = owner,
    name = ifelse(is.na(level), labels[owner], sprintf("%s: %s", labels[owner], level)),
    codes = unlist(codes, recursive = FALSE), nominal = owner %in% nominal, level = level,
    base = base
  )
}

level_sets <- function(counts, label, call) {
  used <- which(counts > 0)
  if (length(used) > 2 && length(used) >= 0.9 * sum(counts)) {
    warn(c(
      sprintf(
        "Column `%s` has a different value in %s row,", label,
        if (max(counts) > 1) "nearly every" else "each"
      ),
      "like an identifier, so it cannot show a difference and is left out."
    ), "prw_warning_identifier", call)
    return(list())
  }
  rare <- used[counts[used] == 1 | rank(-counts[used], ties.method = "first") > most_levels]
  if (length(rare) > 1) c(as.list(setdiff(used, rare)), list(rare)) else as.list(used)
}

# Two rows of different levels are 2 apart, so a factor with two equally common levels has a
# variance of 1. Indicators are never standardised, which would let a rare level dominate.
level_heights <- function(coding) {
  ifelse(sibling_counts(coding) > 1, sqrt(2), 2)
}

expand_categories <- function(values, coding) {
  if (!any(coding$nominal) && length(coding$owner) == ncol(values)) {
    return(values)
  }
  heights <- level_heights(coding)
  values <- values[, coding$owner, drop = FALSE]
  for (j in which(coding$nominal)) {
    values[, j] <- heights[j] * (values[, j] %in% coding$codes[[j]]) + 0 * values[, j]
  }
  values
}

# Further rows for a fit that has a `coding`. A level that it has not seen sets no indicator.
code_new_rows <- function(newdata, coding, call) {
  columns <- category_columns(newdata) %||% matrix_columns(as_sample(newdata, "newdata", call))
  d <- length(coding$variables)
  chosen <- find_columns(names(columns), length(columns), coding$variables, d, "newdata", call)
  columns <- columns[chosen]
  for (j in which(lengths(coding$levels) > 0)) {
    labels <- as_labels(with_na_level(blank_as_missing(columns[[j]])))
    unseen <- if (is.null(attr(coding$levels[[j]], "ordered"))) 0L else NA_integer_
    columns[[j]] <- replace(match(labels, coding$levels[[j]], unseen), is.na(labels), NA)
  }
  forms <- time_forms(coding)
  for (j in which(!vapply(forms, is.null, NA))) {
    columns[[j]] <- time_numbers(written_times(columns[[j]]) %||% columns[[j]], forms[[j]])
  }
  # A column that was left out may hold anything.
  columns[setdiff(seq_len(d), coding$owner)] <- list(numeric(NROW(newdata)))
  row_names <- if (is.data.frame(newdata)) frame_row_names(newdata)
  expand_categories(bind_columns(columns, NROW(newdata), row_names, "newdata", call), coding)
}

# For each coded column, the number of columns that its variable has.
sibling_counts <- function(coding) {
  tabulate(coding$owner)[coding$owner]
}

# The coding of some whole variables' `columns`.
coding_of <- function(coding, columns) {
  by_column <- c("owner", "name", "codes", "nominal", "level")
  coding[by_column] <- lapply(coding[by_column], `[`, columns)
  coding
}

# A factor with more levels than this is also tested by the sum of the evidence of all of them.
many_levels <- 10

# The codes of those factors, before any levels are merged, with the variables' numbers as column
# names.
many_level_codes <- function(values, coding) {
  owners <- Filter(function(j) {
    sum(tabulate(values[, j]) > 1) > many_levels
  }, unique(coding$owner[coding$nominal]))
  if (length(owners) > 0) `colnames<-`(values[, owners, drop = FALSE], owners)
}

# Whether the columns are the variables themselves.
is_plain <- function(coding) {
  all(vapply(coding$levels, is.null, NA)) && length(coding$owner) == length(coding$variables)
}
