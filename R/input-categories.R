# Factor, text and logical columns, for prw_compare(). They pass through the input layer as codes
# that all samples share, and become columns of indicators once the rows are pooled.

# Returns the `samples` with codes in place of categories, and for each column, in the order that
# align_columns() gives them, its `levels`: NULL for numbers. Those of an ordered factor are marked.
code_categories <- function(samples, names, call) {
  samples[] <- lapply(samples, plain_table)
  for (i in seq_along(samples)) refuse_censored(samples[[i]], names[i], call)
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

# The columns of a sample that has categories or times, and otherwise NULL.
category_columns <- function(sample) {
  columns <- if (is.data.frame(sample)) {
    frame_columns(sample)
  } else if (is.matrix(sample) && (is.character(sample) || is.logical(sample))) {
    matrix_columns(sample)
  } else if (is_category(sample) || is_time(sample)) {
    list(sample)
  }
  if (any(vapply(columns, function(column) is_category(column) || is_time(column), NA))) columns
}

matrix_columns <- function(x) {
  stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), colnames(x))
}

# `pieces` holds one column of each sample. A column with nothing in it is read as logical, and a
# logical one can stand beside numbers.
code_column <- function(pieces, label, names, call) {
  pieces <- read_written_times(lapply(pieces, blank_as_missing), label, call)
  if (any(vapply(pieces, is_time, NA))) {
    return(code_times(pieces, label, names, call))
  }
  pieces <- lapply(pieces, with_na_level)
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
  warn_if_alike(intersect(levels, text), paste("Column", label), call)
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
