# Columns that name rows or subjects, and measure nothing.

# `samples` are matrices with the same columns, of which those with `levels` hold codes. `mixed`
# samples are for a comparison, which leaves out the names of subjects: see nested_identifiers().
warn_if_identifiers <- function(samples, variables, levels, mixed, call) {
  named <- if (!is.null(variables)) subject_columns(variables)
  suspects <- identifier_columns(samples, variables, named)
  if (length(suspects) > 0) suspects <- setdiff(suspects, which(!vapply(levels, is.null, NA)))
  if (!mixed && length(named) > 0 && ncol(samples[[1]]) > 1) {
    values <- do.call(rbind, lapply(samples, function(sample) sample[, named, drop = FALSE]))
    group <- rep(seq_along(samples), vapply(samples, nrow, 1L))
    suspects <- union(suspects, named[apply(values, 2, is_nested, group)])
  }
  if (length(suspects) > 0) {
    listed <- enumerate_as("Column", column_labels(variables, suspects))
    warn(c(
      listed, if (length(suspects) > 1) "look" else "looks",
      "like row numbers or identifiers, which can outweigh every real variable.",
      "Drop what is not a variable, as with `. - id ~ group`."
    ), c("prw_warning_row_numbers", "prw_warning_identifier"), call)
  }
}

# Whole numbers that are named like an identifier, that fill a range without repeats, or that keep
# rising down every sample. A lone column is what the user means, and so are columns of ranks.
# `subjects` are the columns that are named like subjects.
identifier_columns <- function(samples, variables, subjects) {
  first <- samples[[1]][1, ]
  d <- length(first)
  if (d == 1 || !any(first == round(first), na.rm = TRUE)) {
    return(integer())
  }
  sizes <- vapply(samples, nrow, integer(1))
  if (sum(sizes) < 5) {
    return(integer())
  }
  named <- seq_len(d) %in% c(subjects, grep(identifier_names, variables, perl = TRUE))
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

identifier_names <- "(^|[._ ])(id|Id)$|ID$|[a-z]Id$|^(X|[.]{3}1|Unnamed.*0)$"

subject_names <- paste0(
  "(^|[._ ])(id|subject|participant|patient|donor|animal|mouse|cluster|well)",
  "([._ ]?(id|no|nr|number))?$"
)

subject_columns <- function(variables) {
  grep(subject_names, variables, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}

# The names of donors or other clusters each lie in one group, and most of them are repeated. They
# must outnumber the groups by this many, or they could be a real trait.
least_spare_subjects <- 4

is_nested <- function(codes, group) {
  group <- group[!is.na(codes)]
  codes <- codes[!is.na(codes)]
  first <- match(codes, codes)
  count <- sum(first == seq_along(first))
  groups <- length(unique(group))
  groups > 1 && count >= groups + least_spare_subjects && count <= length(codes) / 2 &&
    all(group == group[first])
}

# The categories that name subjects within the groups, and the numbers that do and are named so.
# They are left out with a warning, unless they are all that there is. `clustered` says whether the
# design has clusters.
nested_identifiers <- function(values, group, data, levels, clustered, call) {
  labels <- variable_labels(data$variables, ncol(values))
  named <- subject_columns(labels)
  suspects <- setdiff(union(which(lengths(levels) > 0), named), data$empty)
  nested <- Filter(function(j) is_nested(values[, j], group), suspects)
  if (length(nested) == 0 || length(nested) == ncol(values)) {
    return(NULL)
  }
  warn(c(
    sprintf(
      "Each value of %s lies in one group,", enumerate_as("column", backtick(labels[nested]))
    ),
    "like the name of a subject, so it is left out.",
    if (!clustered) {
      sprintf(
        "If its rows belong together, the p-value is wrong without `clusters = %s`.",
        labels[nested[1]]
      )
    }
  ), c("prw_warning_nested", "prw_warning_identifier"), call)
  nested
}
