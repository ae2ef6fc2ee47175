# A variable that differs only in its relation to the others.

# A variable that the test blames for a relation is described by its own distribution instead, if
# that differs by this many standard errors.
own_change_score <- 3

# Adds the words, the size and the group of each such change.
with_relations <- function(found, input, adjusted) {
  found[c("relation_words", "relation_size", "relation_group")] <-
    list(NA_character_, NA_real_, NA_integer_)
  related <- which(!is.na(found$relation))
  for (row in related) {
    columns <- stats::na.omit(c(found$column[row], found$partner[row]))
    seen <- stats::complete.cases(input$observations$recorded[, columns])
    # Only a group that has too few observed rows needs the others.
    scarce <- tabulate(input$design$group[seen], length(input$groups)) < 3
    seen <- seen | scarce[input$design$group]
    shown <- c(list(values = take_rows(adjusted, which(seen))), design_rows(input$design, seen))
    found[row, c("relation_words", "relation_size", "relation_group")] <-
      relation_change(found[row, ], shown, input$observations$coding, input$groups)
  }
  found
}

# `found` is the variable's row, and `shown` has the adjusted `values` with each row's `group` and
# `weights`. Returns its `change`, `size` and `group`.
relation_change <- function(found, shown, coding, groups) {
  describe <- if (found$relation == "offset") offset_change else correlation_change
  change <- describe(found, shown, coding)
  list(
    change = sprintf(change$words, group_phrases(groups)[change$group]), size = change$size,
    group = change$group
  )
}

# A regression on the other columns takes the closest ones: at most this many, with four rows each.
most_regressors <- 50

# Its size is the shift in the residuals' mean, in their standard deviations.
offset_change <- function(found, shown, coding) {
  values <- shown$values[, found$column]
  others <- which(coding$owner != coding$owner[found$column])
  closeness <- abs(safe_cor(values, shown$values[, others, drop = FALSE]))
  others <- utils::head(others[order(-closeness)], min(length(values) / 4, most_regressors))
  fitted <- stats::lm.wfit(
    cbind(group_indicators(shown$group), shown$values[, others]), values, shown$weights
  )
  levels <- fitted$coefficients[seq_len(max(shown$group))]
  odd <- odd_one_out(levels, tabulate(shown$group))
  gap <- levels[[odd]] - stats::weighted.mean(levels[-odd], tabulate(shown$group)[-odd])
  spread <- sqrt(stats::weighted.mean(fitted$residuals^2, shown$weights))
  list(
    words = paste(
      "location:", if (gap > 0) "higher" else "lower", "in %s, given the other variables"
    ),
    group = odd, size = abs(gap) / max(spread, 1e-8 * stats::sd(values))
  )
}

# A correlation has a clear sign if it is this many standard errors from 0.
clear_sign_score <- 2.5

# Its size is the change in rank correlation with its partner.
correlation_change <- function(found, shown, coding) {
  if (is.na(found$partner)) found$partner <- closest_column(found$column, shown, coding)
  values <- shown$values[, c(found$column, found$partner)]
  sizes <- tabulate(shown$group)
  correlations <- vapply(split(seq_along(shown$group), shown$group), function(at) {
    weighted_rank_correlation(values[at, , drop = FALSE], shown$weights[at])
  }, 0)
  odd <- odd_one_out(correlations, sizes)
  both <- c(correlations[[odd]], stats::weighted.mean(correlations[-odd], sizes[-odd]))
  clear <- all(abs(both) * sqrt(c(sizes[odd], sum(sizes[-odd]))) > clear_sign_score)
  trend <- if (abs(both[1]) > abs(both[2])) "stronger" else "weaker"
  if (prod(both) < 0 && clear) trend <- "reversed"
  partner <- gsub("%", "%%", coding$variables[coding$owner[found$partner]], fixed = TRUE)
  list(
    words = paste("dependence:", trend, "with", partner, "in %s"), group = odd,
    size = abs(diff(both))
  )
}

# Of two columns.
weighted_rank_correlation <- function(values, weights) {
  weights <- normalise(weights)
  ranks <- apply(values, 2, function(column) {
    place <- match(column, sort(unique(column)))
    mass <- as.vector(rowsum(weights, place))
    (cumsum(mass) - mass / 2 - 0.5)[place]
  })
  moments <- crossprod(ranks, weights * ranks)
  if (min(diag(moments)) > 1e-20) moments[1, 2] / sqrt(prod(diag(moments))) else 0
}

closest_column <- function(column, shown, coding) {
  others <- which(coding$owner != coding$owner[column])
  c(others[which.max(abs(safe_cor(shown$values[, column], shown$values[, others])))], column)[1]
}

# The group that is most clearly unlike the rest. Of two, the second is compared with the first.
odd_one_out <- function(values, sizes) {
  away <- values - stats::weighted.mean(values, sizes)
  if (length(values) == 2) 2L else unname(which.max(away^2 * sizes / (sum(sizes) - sizes)))
}
