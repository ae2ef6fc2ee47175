# Columns that follow from the groups: dates of periods, and variables that a group lacks.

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

# A sentence for the print on the variables that some group all but lacks, or NULL.
unseen_note <- function(observations, group) {
  gaps <- gap_flags(observations)
  coding <- observations$dense_coding
  unseen <- if (!is.null(gaps)) unique(coding$owner[is_unseen(gaps, group)])
  if (length(unseen) > 0) {
    paste(
      "Some group has under two values of", paste0(enumerate(coding$variables[unseen]), ","),
      if (length(unseen) > 1) "which are" else "which is", "left out of that group's distances."
    )
  }
}

# Whether each column has under two values in some group, and so cannot be compared.
is_unseen <- function(gaps, group) {
  colSums(rowsum(1 - gaps, group) < 2) > 0 & colSums(gaps) > 0
}
