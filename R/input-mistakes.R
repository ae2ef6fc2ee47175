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
  for (i in seq_along(samples)) {
    if (!is_distance_matrix(samples[[i]])) next
    warn(c(
      sprintf(
        "`%s` looks like a matrix of distances, but its rows are read as observations.", names[i]
      ),
      "Give the observations themselves, or coordinates from cmdscale(). For transport under",
      "known costs, use `ot_exact(cost = )`."
    ), "prw_warning_distances", call)
  }
}

is_distance_matrix <- function(x) {
  n <- dim(x)[1]
  if (n != dim(x)[2] || n < 3 || !isTRUE(all(x[cbind(1:n, 1:n)] == 0))) {
    return(FALSE)
  }
  some <- utils::head(seq_len(n), 200)
  corner <- unname(x[some, some])
  symmetric <- abs(corner - t(corner)) <= 1e-6 * max(corner)
  isTRUE(all(corner >= 0, mean(corner > 0) > 0.5, symmetric))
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

# Numbers with more distinct values than this, many of them in one row only, are no grouping.
most_numbered_groups <- 5

refuse_measured_groups <- function(groups, name, call) {
  counts <- if (is.numeric(groups) || is_time(groups)) tabulate(as_labels(groups))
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

warn_if_counts_unused <- function(samples, weights, names, call) {
  counted <- vapply(samples, function(sample) length(unique(attr(sample, "counts", TRUE))) > 1, NA)
  unused <- which(counted & lengths(weights) == 0)
  if (length(unused) > 0) {
    warn(c(
      sprintf("`%s` has counts of its words, but no weights,", names[unused[1]]),
      "so each word counts once. Give `attr(cloud, \"counts\")` as the weights of each cloud, or",
      "equal weights if that is meant."
    ), c("prw_warning_unused_counts", "prw_warning_weights"), call)
  }
}
