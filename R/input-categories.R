# Factor, text and logical columns, for prw_compare(). They pass through the input layer as codes
# that all samples share, and become columns of indicators once the rows are pooled.

is_category <- function(column) {
  is.null(dim(column)) && (is.factor(column) || is.character(column) || is.logical(column))
}

# Returns the `samples` with codes in place of categories, and for each column, in the order that
# align_columns() gives them, its `levels`: NULL for numbers. Those of an ordered factor are marked.
code_categories <- function(samples, names, call) {
  tables <- lapply(samples, category_columns)
  if (all(vapply(tables, is.null, NA))) {
    return(list(samples = samples))
  }
  tables <- Map(function(table, sample, name) {
    table %||% matrix_columns(as_sample(sample, name, call))
  }, tables, samples, names)
  places <- lapply(
    tables, function(table) rbind(stats::setNames(seq_along(table), base::names(table)))
  )
  aligned <- align_columns(places, names, call)
  levels <- vector("list", length(tables[[1]]))
  for (j in seq_along(levels)) {
    at <- vapply(aligned$samples, `[`, 1L, j)
    coded <- code_column(Map(`[[`, tables, at), column_labels(aligned$variables, j), names, call)
    for (i in seq_along(coded$codes)) tables[[i]][[at[i]]] <- coded$codes[[i]]
    levels[j] <- list(coded$levels)
  }
  samples[] <- Map(function(table, sample, name) {
    row_names <- if (is.data.frame(sample)) frame_row_names(sample) else rownames(sample)
    bind_columns(table, NROW(sample), row_names, name, call)
  }, tables, samples, names)
  list(samples = samples, levels = levels)
}

# The columns of a sample that has categories, and otherwise NULL.
category_columns <- function(sample) {
  columns <- if (is.data.frame(sample)) {
    frame_columns(sample)
  } else if (is.matrix(sample) && (is.character(sample) || is.logical(sample))) {
    matrix_columns(sample)
  } else if (is_category(sample)) {
    list(sample)
  }
  if (any(vapply(columns, is_category, NA))) columns
}

matrix_columns <- function(x) {
  stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), colnames(x))
}

# `pieces` holds one column of each sample. A column with nothing in it is read as logical, and a
# logical one can stand beside numbers.
code_column <- function(pieces, label, names, call) {
  worded <- vapply(pieces, function(piece) is.factor(piece) || is.character(piece), NA)
  numeric <- !vapply(pieces, is_category, NA)
  if (any(numeric) && any(worded)) {
    abort(c(
      sprintf(
        "Column %s holds numbers in `%s`, but in `%s` it", label, names[numeric][1],
        names[worded][1]
      ),
      paste0(type_problem(pieces[worded][[1]]), ".")
    ), "prw_error_type", call)
  }
  if (any(numeric)) {
    return(NULL)
  }
  labels <- lapply(pieces, as_labels)
  text <- unlist(lapply(labels, as.character), use.names = FALSE)
  if (any(vapply(pieces, is.character, NA))) refuse_numbers_as_text(text, label, call)
  levels <- if (any(vapply(pieces, is.ordered, NA))) {
    ordered_levels(pieces, unique(text), label, call)
  } else {
    unique(unlist(lapply(labels, levels), use.names = FALSE))
  }
  list(codes = lapply(labels, function(label) match(label, levels)), levels = levels)
}

ordered_levels <- function(pieces, used, label, call) {
  orders <- lapply(Filter(is.ordered, pieces), function(piece) valid_text(levels(piece)))
  longest <- orders[[which.max(lengths(orders))]]
  agrees <- function(order) !is.unsorted(match(order, longest), na.rm = TRUE)
  if (!all(used %in% c(longest, NA), vapply(orders, agrees, NA))) {
    message <- "Column %s is an ordered factor, so give it the same levels in every sample."
    abort(sprintf(message, label), "prw_error_type", call)
  }
  structure(longest, ordered = TRUE)
}

# Numbers that a reader left as text would lose their order as categories. A few whole numbers are
# more likely to be codes.
refuse_numbers_as_text <- function(text, label, call) {
  distinct <- setdiff(trimws(utils::head(unique(text), 1000)), c("", NA))
  numeric <- grepl(
    "^[-+\u2212$\u20ac\u00a3]*[0-9., '\u00a0]*[0-9][.]?([eE][-+]?[0-9]+)? ?%?$", distinct
  )
  fractional <- grepl("[.,]", distinct[numeric])
  if (sum(numeric) > length(distinct) / 2 && (sum(numeric) > 12 || sum(fractional) > 3)) {
    abort(c(
      sprintf("Column %s looks like numbers, but it %s.", label, type_problem(text)),
      "If its values are categories, make it a factor()."
    ), "prw_error_type", call)
  }
  if (length(distinct) > 1 && all(grepl("[0-9](;|\t|[|]).*[0-9]", distinct))) {
    abort(sprintf("Column %s %s.", label, type_problem(text)), "prw_error_type", call)
  }
}

# The rarer levels of a factor with more than this many are merged, as are levels seen only once
# where there are several.
most_levels <- 100

# How pooled codes become columns. Each new column has its `owner` among the variables, a `name`,
# and the `codes` and `level` for which it is set: NULL and NA if it is the variable itself. A variable
# of two levels has a column for the second alone, and the first is its `base`.
plan_coding <- function(values, variables, levels, call) {
  labels <- variable_labels(variables, ncol(values))
  nominal <- which(vapply(levels, function(own) !is.null(own) && is.null(attr(own, "ordered")), NA))
  codes <- rep(list(list(NULL)), ncol(values))
  shown <- as.list(rep(NA_character_, ncol(values)))
  base <- unlist(shown)
  for (j in nominal) {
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
    codes = unlist(codes, recursive = FALSE), nominal = owner %in% nominal, level = level, base = base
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
    labels <- as_labels(columns[[j]])
    unseen <- if (is.null(attr(coding$levels[[j]], "ordered"))) 0L else NA_integer_
    columns[[j]] <- replace(match(labels, coding$levels[[j]], unseen), is.na(labels), NA)
  }
  row_names <- if (is.data.frame(newdata)) frame_row_names(newdata)
  expand_categories(bind_columns(columns, NROW(newdata), row_names, "newdata", call), coding)
}

# For each coded column, the number of columns that its variable has.
sibling_counts <- function(coding) {
  tabulate(coding$owner)[coding$owner]
}
