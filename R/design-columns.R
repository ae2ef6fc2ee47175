# Columns that follow from the groups: the names of subjects, and dates of periods.

# A variable with at least this many values for each group, each in one group only and most of them
# repeated, names donors or other clusters. A number must also be named like one.
least_nested_values <- 3

identifier_names <-
  "(^|[._ ])(id|subject|patient|donor|animal|mouse|cluster)([._ ]?(id|no|number))?$"

# Such variables are left out with a warning, unless they are all that there is.
nested_identifiers <- function(values, design, variables, levels, call) {
  labels <- variable_labels(variables, ncol(values))
  named <- grepl(identifier_names, labels, ignore.case = TRUE)
  nested <- Filter(function(j) {
    codes <- values[, j]
    first <- match(codes, codes)
    count <- sum(first == seq_along(first))
    !anyNA(codes) && count >= least_nested_values * max(design$group) && count <= length(codes) / 2 &&
      all(design$group == design$group[first])
  }, union(which(lengths(levels) > 0), which(named)))
  if (length(nested) == 0 || length(nested) == ncol(values)) {
    return(NULL)
  }
  warn(c(
    sprintf(
      "Each value of %s lies in one group,", enumerate_as("column", backtick(labels[nested]))
    ),
    "like the name of a subject, so it is left out.",
    if (is.null(design$clusters)) {
      sprintf(
        "If its rows belong together, the p-value is wrong without `clusters = %s`.",
        labels[nested[1]]
      )
    }
  ), c("prw_warning_nested", "prw_warning_identifier"), call)
  nested
}

# A sentence for the print if a date by itself separates the groups, and otherwise NULL.
period_note <- function(observations, group) {
  coding <- observations$dense_coding
  moments <- which(vapply(time_forms(coding), is_moment, NA)[coding$owner])
  separates <- function(column) {
    values <- observations$recorded[, column]
    ends <- vapply(split(values[!is.na(values)], group[!is.na(values)]), range, numeric(2))
    ends <- ends[, order(ends[1, ]), drop = FALSE]
    ncol(ends) == max(group) && all(ends[1, -1] > ends[2, -ncol(ends)])
  }
  names <- coding$name[Filter(separates, moments)]
  if (length(names) > 0 && length(coding$variables) > length(names)) {
    paste(
      if (length(names) > 1) paste("Each of", enumerate(backtick(names))) else backtick(names),
      "by itself separates the groups, as it does any two periods. That is rarely the question, so",
      sprintf("leave it out, as in `. - %s ~ group`.", paste(names, collapse = " - "))
    )
  }
}
