# Reads one table whose rows are labelled by group.

# Returns the labels of `rows` as a factor without unused levels. It has NA only if `drop_missing`.
check_labels <- function(labels, n, name, call, rows = seq_len(n), drop_missing = NA) {
  if (is.data.frame(labels) && length(labels) == 1) {
    labels <- labels[[1]]
  }
  if (is.null(labels) || !is.atomic(labels) || NCOL(labels) != 1) {
    abort_argument(labels, name, "a vector or a factor with a label for each row", call)
  }
  if (length(labels) != n) {
    message <- sprintf(
      "`%s` has %s for %s.", name, count_of(length(labels), "label"), count_of(n, "row")
    )
    abort(message, "prw_error_argument", call)
  }
  labels <- as_labels(labels)[rows, drop = TRUE]
  if (anyNA(labels) && !isTRUE(drop_missing)) {
    abort(c(
      sprintf("`%s` is missing for %s.", name, enumerate_as("row", rows[is.na(labels)])),
      if (isFALSE(drop_missing)) "Use `na.rm = TRUE` to drop incomplete rows."
    ), "prw_error_missing", call)
  }
  labels
}

# factor() alone would make a level of NaN, and would compare the bits of an integer64.
as_labels <- function(labels) {
  absent <- as.vector(is.na(labels))
  # Data from SPSS or Stata hold codes, with the words for them in an attribute.
  words <- attr(labels, "labels", exact = TRUE) %||% attr(labels, "value.labels", exact = TRUE)
  if (!is.factor(labels) && !is.null(names(words))) {
    codes <- factor(replace(as.vector(unclass(labels)), absent, NA))
    named <- valid_text(names(words))[match(levels(codes), words)]
    return(`levels<-`(codes, make.unique(ifelse(is.na(named), levels(codes), named))))
  }
  if (is.factor(labels)) {
    attr(labels, "levels") <- valid_text(levels(labels))
  } else if (is.object(labels) || is.character(labels)) {
    labels <- valid_text(as.character(labels))
  }
  factor(replace(labels, absent, NA), ordered = FALSE)
}

# For prw_compare(), a level that is NA is a level like any other.
with_na_level <- function(labels) {
  if (is.factor(labels) && anyNA(levels(labels))) {
    attr(labels, "levels") <- make.unique(ifelse(is.na(levels(labels)), "<NA>", levels(labels)))
  }
  labels
}

is_blank <- function(text) {
  !is.na(text) & !grepl("[^ \t]", text, useBytes = TRUE)
}

# read.csv() reads an empty cell of a text column as "", and not as NA.
blank_as_missing <- function(labels) {
  if (is.character(labels) || is.factor(labels)) labels[is_blank(as.character(labels))] <- NA
  labels
}

# As prepare_sample_list(), for the groups among the rows `chosen` of the double matrix `values`.
# Row numbers, in messages and in the result, are those of `values`. `names` are what messages call
# it and `groups`.
prepare_groups <- function(values, groups, weights, scale, na.rm, call, names = c("x", "groups"),
                           chosen = seq_len(nrow(values)), levels = NULL, gaps = FALSE) {
  na.rm <- check_flag(na.rm, "na.rm", call)
  n <- nrow(values)
  refuse_if_transposed(NROW(groups), dim(values), names[1], call)
  warn_if_reordered(base::names(groups), rownames(values), names[2], call)
  warn_if_distances(list(values), names[1], call)
  groups <- check_labels(groups, n, names[2], call, chosen, na.rm || gaps)
  warn_if_alike(base::levels(groups), backtick(names[2]), call)
  chosen <- chosen[!is.na(groups)]
  groups <- groups[!is.na(groups)]
  if (length(chosen) == 0) {
    abort(sprintf("`%s` has no rows left to compare.", names[1]), "prw_error_empty", call)
  }
  if (!all_finite(values)) {
    # Rows that were left out may hold anything.
    values[-chosen, ] <- 0
  }
  complete <- chosen %in% usable_rows(values, na.rm, names[1], call, gaps)
  chosen <- chosen[complete]
  members <- split(seq_along(chosen), groups[complete], drop = TRUE)
  rows <- lapply(members, function(at) chosen[at])
  warn_if_blank(unlist(rows[is_blank(base::names(rows))]), names[2], call)
  weights <- check_weights(weights, n, "weights", call, chosen, rownames(values))

  within <- sprintf("[%s == %s", names[2], quote_text(base::names(members)))
  data <- prepare_sample_list(
    lapply(rows, function(at) values[at, , drop = FALSE]),
    lapply(members, function(at) weights[at]), scale, FALSE, call,
    names = paste0(names[1], within, ", ]"), weight_names = paste0("weights", within, "]"),
    levels = levels, gaps = gaps
  )
  data$rows <- rows
  data$n[] <- n
  data$row_names <- lapply(rows, function(at) rownames(values))
  data
}
