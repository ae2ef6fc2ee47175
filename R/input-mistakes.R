# Input that is valid as numbers, but probably not what was meant.

refuse_labels_as_sample <- function(x, y, call) {
  if (inherits(y, "formula")) {
    abort("Give the formula first, and then the data.", "prw_error_argument", call)
  }
  labels <- if (is.data.frame(y) && length(y) == 1) y[[1]] else y
  fits <- all(is.atomic(labels), !is.table(labels), NCOL(labels) == 1, NCOL(x) > 1)
  if (fits && length(labels) %in% dim(x) && anyDuplicated(labels)) {
    class <- if (is.numeric(labels)) "prw_error_columns" else "prw_error_type"
    along <- match(length(labels), dim(x))
    abort(c(
      sprintf("`y` looks like a label for each %s of `x`,", c("row", "column")[along]),
      "but it must be a second sample. To compare groups, give a formula such as",
      sprintf("`%s ~ labels` or `. ~ group, data`.", c("x", "t(x)")[along])
    ), c(class, "prw_error_argument"), call)
  }
}

transpose_hint <- "If the variables are in rows, as genes often are, transpose the data with t()."

refuse_if_transposed <- function(label_count, shape, name, call) {
  if (label_count != shape[1] && label_count == shape[2] && label_count > 1) {
    abort(c(
      sprintf("There are %s, but `%s` has", count_of(label_count, "group label"), name),
      sprintf("%s and %s.", count_of(shape[1], "row"), count_of(shape[2], "column")), transpose_hint
    ), "prw_error_argument", call)
  }
}

# Samples that share their rows and not their columns.
looks_transposed <- function(a, b) {
  named <- !is.null(rownames(a)) && !is.null(rownames(b))
  tall <- nrow(a) > 10 * max(ncol(a), ncol(b))
  same_rows <- if (named) setequal(rownames(a), rownames(b)) else tall
  nrow(a) == nrow(b) && nrow(a) > 1 && same_rows && length(intersect(colnames(a), colnames(b))) == 0
}

warn_if_distances <- function(samples, names, call) {
  for (i in which(vapply(samples, is_distance_matrix, NA))) {
    warn(c(
      sprintf(
        "`%s` looks like a matrix of distances, but its rows are read as observations.", names[i]
      ),
      "Give the observations themselves, or coordinates from cmdscale(). For transport under",
      "known costs, use `ot_exact(cost = )`."
    ), "prw_warning_distances", call)
  }
}

# `samples` are matrices with the same columns, of which those with `levels` hold codes.
warn_if_identifiers <- function(samples, variables, levels, call) {
  suspects <- setdiff(identifier_columns(samples, variables), which(!vapply(levels, is.null, NA)))
  if (length(suspects) > 0) {
    listed <- enumerate_as("Column", column_labels(variables, suspects))
    warn(c(
      listed, if (length(suspects) > 1) "look" else "looks",
      "like row numbers or identifiers, which can outweigh every real variable.",
      "Drop what is not a variable, as with `. - id ~ group`."
    ), c("prw_warning_row_numbers", "prw_warning_identifier"), call)
  }
}

is_distance_matrix <- function(x) {
  n <- nrow(x)
  if (n != ncol(x) || n < 3 || !isTRUE(all(x[cbind(1:n, 1:n)] == 0))) {
    return(FALSE)
  }
  some <- utils::head(seq_len(n), 200)
  corner <- unname(x[some, some])
  symmetric <- abs(corner - t(corner)) <= 1e-6 * max(corner)
  isTRUE(all(corner >= 0, mean(corner > 0) > 0.5, symmetric))
}

# Whole numbers that are named like an identifier, that fill a range without repeats, or that keep
# rising down every sample. A lone column is what the user means, and so are columns of ranks.
identifier_columns <- function(samples, variables) {
  d <- ncol(samples[[1]])
  sizes <- vapply(samples, nrow, integer(1))
  if (d == 1 || sum(sizes) < 5) {
    return(integer())
  }
  named <- grepl(
    "(^|[._ ])(id|Id)$|ID$|[a-z]Id$|^(X|[.]{3}1|Unnamed.*0)$", variables %||% character(d)
  )
  named <- named & !(variables %||% "" == "X" & "Y" %in% variables)
  top <- unname(utils::head(samples[[which.max(sizes)]], 12))
  steps <- diff(top)
  repeats <- colSums(steps == 0) > 0
  candidates <- which(colSums(top != round(top)) == 0 & (named | !repeats))
  # How unlikely it is that any column of measurements would be in order.
  telling <- sum(pmax(lfactorial(sizes) - log(2), 0)) > log(d) + 9
  found <- Filter(function(j) {
    pieces <- lapply(samples, function(sample) unname(sample[, j]))
    !anyNA(pieces, recursive = TRUE) && is_identifier(pieces, named[j], telling)
  }, candidates)
  if (length(found) > max(2, d / 2)) found[named[found]] else found
}

is_identifier <- function(pieces, named, telling) {
  pooled <- unlist(pieces, use.names = FALSE)
  fills_range <- function(values) {
    length(values) >= 12 && diff(range(values)) < 1.2 * length(values) && !anyDuplicated(values)
  }
  in_order <- function(values) all(diff(values) > 0) || all(diff(values) < 0)
  ordered <- all(vapply(pieces, in_order, NA))
  all(pooled == round(pooled)) && any(
    ordered & (telling | named), fills_range(pooled), all(vapply(pieces, fills_range, NA)),
    named & names_many(pooled)
  )
}

names_many <- function(values) {
  length(unique(values)) >= max(5, length(values) / 2)
}

# A sentence on where in `data` the first of the `unknown` names may have gone, or NULL.
nearest_hint <- function(unknown, data) {
  columns <- valid_text(as.character(names(data)))
  if (length(unknown) == 0 || length(columns) == 0) {
    return(NULL)
  }
  has_name <- function(column) is_category(column) && unknown[1] %in% utils::head(column, 10)
  if (length(columns) == 1 && grepl(unknown[1], columns, fixed = TRUE)) {
    "`data` has only one column. If it is from a file, read that with the right `sep`."
  } else if (any(vapply(data, has_name, NA))) {
    "That name is among the first rows of `data`. If it is from a file, `skip` the lines above."
  } else {
    distances <- utils::adist(unknown[1], columns, ignore.case = TRUE)
    sprintf("The nearest column of `data` is `%s`.", columns[which.min(distances)])
  }
}

warn_if_blank <- function(rows, name, call) {
  if (length(rows) > 0) {
    warn(c(
      sprintf("`%s` is blank for %s,", name, enumerate_as("row", sort(unname(rows)))),
      "which counts as a group. If they are missing, read the file with `na.strings = \"\"`."
    ), "prw_warning_blank", call)
  }
}

warn_if_reordered <- function(labels, row_names, name, call) {
  if (!is.null(labels) && length(labels) == length(row_names) && setequal(labels, row_names) &&
        any(labels != row_names, na.rm = TRUE)) {
    warn(c(
      sprintf(
        "`%s` is named after the rows, but in another order, and is matched by position.", name
      ),
      "Index it by the row names, or unname() it."
    ), "prw_warning_names", call)
  }
}

# A Surv object is a matrix of times and statuses, which would be read as two variables.
refuse_censored <- function(x, name, call) {
  censored <- function(column) inherits(column, c("Surv", "Surv2"))
  if (censored(x) || (is.data.frame(x) && any(vapply(x, censored, NA)))) {
    abort(c(
      sprintf("`%s` holds censored times, which cannot be compared as plain numbers.", name),
      "Use `survival::survdiff()` for them."
    ), "prw_error_type", call)
  }
}

warn_if_alike <- function(levels, name, call) {
  keys <- tolower(trimws(levels, whitespace = "[\\h\\v]"))
  alike <- split(levels, factor(keys, unique(keys[duplicated(keys)])))
  if (length(alike) > 0) {
    shown <- vapply(utils::head(alike, 3), function(own) enumerate(quote_text(own)), "")
    warn(c(
      sprintf("%s has labels that differ only by outer spaces or letter case:", name),
      paste0(paste(shown, collapse = "; "), if (length(alike) > 3) "; and others", "."),
      "They count as different. If they are not, use `trimws()` or `tolower()` first."
    ), "prw_warning_labels", call)
  }
}

# Numbers with more distinct values than this, many of them in one row only, are no grouping.
most_numbered_groups <- 5

refuse_measured_groups <- function(groups, name, call) {
  counts <- if (is.numeric(groups) || is_time(groups)) table(unclass(groups))
  if (length(counts) > most_numbered_groups && mean(counts == 1) > 0.2) {
    abort(c(
      sprintf(
        "`%s` has %s, so it looks like a measurement", name,
        count_of(length(counts), "different value")
      ),
      sprintf("and not a grouping. Make groups of it, as in `. ~ cut(%s, 3)` or", name),
      sprintf(
        "`. ~ I(%s > median(%s))`, or give it as a covariate: `adjust = ~ %s`.", name, name, name
      )
    ), c("prw_error_groups", "prw_error_argument"), call)
  }
}

# The calls that come closest to a formula with several terms on its right.
closest_calls <- function(right) {
  names <- setdiff(all.vars(right), ".")
  if (length(names) < 2) {
    return("Blocks go in `strata`, and covariates in the `adjust` of `prw_compare()`.")
  }
  paste(
    sprintf("`. ~ interaction(%s)` compares all combinations.", toString(names)),
    sprintf("Blocks go in `strata`, as in `. ~ %s, strata = %s`, and", names[1], names[2]),
    sprintf("`prw_compare(. ~ %s, adjust = ~ %s)`", names[1], paste(names[-1], collapse = " + ")),
    "allows for covariates."
  )
}
