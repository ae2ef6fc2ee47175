# How each variable differs: the kind of change, its direction and its size.

# The `variables` of a comparison, strongest first, with the `column` and `partner` that a plot
# would draw. `shown` is the pool as it is reported.
variable_changes <- function(evidence, shown, coding, groups) {
  found <- variable_significance(evidence, coding)
  by_feature <- function(values) {
    matrix(
      values[evidence$columns + 1L], ncol = ncol(evidence$columns),
      dimnames = dimnames(evidence$columns)
    )
  }
  strength <- by_feature(evidence$evidence)
  # Each variable is described by its strongest column, and by the group that stands out there.
  ranked <- order(coding$owner, -rowSums(strength))
  column <- ranked[match(seq_len(nrow(found)), coding$owner[ranked])]
  related <- !is.na(found$kind)
  column[related] <- found$column[related]
  kept <- !is.na(column)
  found <- found[kept, ]
  found$column <- column <- column[kept]
  strongest <- evidence$columns[cbind(column, max.col(strength[column, , drop = FALSE], "first"))]
  standing_out <- abs(evidence$deviation[strongest + 1L, , drop = FALSE]) /
    rep(sqrt(evidence$context$layout$sizes), each = length(column))
  group <- if (length(groups) == 2) rep(2L, length(column)) else max.col(standing_out, "first")

  contrasts <- column_contrasts(shown, column, group, evidence$context)
  leaning <- function(kind) evidence$deviation[cbind(evidence$columns[column, kind] + 1L, group)]
  is_two_valued <- function(row) length(unique(shown$values[, column[row]])) == 2
  changes <- own_changes(contrasts, strength[column, , drop = FALSE], leaning, is_two_valued)
  for (row in which(coding$nominal[column])) {
    changes[row, ] <- level_change(shown, coding, coding$owner[column[row]], group[row])
  }
  changes$change <- paste(changes$change, "in", groups[group])
  changes$change[contrasts$cost == 0 & rowSums(strength[column, , drop = FALSE]) < 1] <- "none"
  for (row in which(!is.na(found$kind))) {
    own <- strength[column[row], c("location", "spread")]
    # Its own distribution says more, if that has changed too.
    if (max(own) < 4 || coding$nominal[column[row]]) {
      changes[row, ] <- relation_change(found[row, ], shown, coding, groups)
    }
  }
  table <- cbind(variable = coding$variables[kept], changes, found)
  table <- table[order(table$p.adjusted, -table$score), ]
  `rownames<-`(table, NULL)
}

# Transport along each of `columns`, between its `group` and the other rows: see line.h.
column_contrasts <- function(pool, columns, group, context) {
  contrasts <- matrix(0, 5, length(columns))
  for (g in unique(group)) {
    sides <- lapply(
      c(TRUE, FALSE), function(inside) normalise(pool$weights * ((pool$group == g) == inside))
    )
    values <- pool$values[, columns[group == g], drop = FALSE]
    solved <- .Call(C_prw_column_transport, values, sides[[1]], sides[[2]], context$settings)
    contrasts[, group == g] <- native(solved, context$call)$contrasts
  }
  stats::setNames(as.data.frame(t(contrasts)), c("mean", "other_mean", "sd", "other_sd", "cost"))
}

own_changes <- function(contrasts, strength, leaning, is_two_valued) {
  shift <- contrasts$mean - contrasts$other_mean
  stretch <- contrasts$sd - contrasts$other_sd
  variance <- (contrasts$sd^2 + contrasts$other_sd^2) / 2
  # Groups that are each constant are measured against the spread between them.
  variance <- ifelse(variance > 1e-20, variance, shift^2 / 4 + 1e-300)
  parts <- cbind(shift^2, stretch^2, contrasts$cost - shift^2 - stretch^2) / variance
  wording <- cbind(
    ifelse(shift > 0, "location: higher", "location: lower"),
    ifelse(stretch > 0, "spread: wider", "spread: narrower"),
    paste("shape:", shape_changes(strength, leaning))
  )
  kind <- change_kinds(parts, strength)
  # Two values can differ only in their shares.
  kind[Filter(is_two_valued, which(kind != 1))] <- 1L
  data.frame(change = wording[cbind(seq_along(kind), kind)], size = sqrt(contrasts$cost / variance))
}

best_of <- function(strength, kinds) {
  do.call(pmax, lapply(kinds, function(kind) strength[, kind]))
}

# The cost along a line has three `parts`: the squared difference of the means, that of the standard
# deviations, and a rest that is due to shape. The largest names the change, with the first counted
# half, as chance makes it twice as large. The thresholds were set on changes planted in real data.
change_kinds <- function(parts, strength) {
  parts[, 1] <- parts[, 1] / 2
  moment <- max.col(parts[, 1:2, drop = FALSE], "first")
  of_moment <- cbind(seq_along(moment), moment)
  for_moment <- strength[, c("location", "spread"), drop = FALSE][of_moment]
  for_shape <- best_of(strength, feature_classes$shape)
  by_cost <- parts[, 3] > parts[of_moment] & for_shape >= 0.8 * for_moment
  # Rounding moves almost no mass, so only the ranks show it.
  for_either <- pmax(for_shape, best_of(strength, feature_classes$repeats))
  by_ranks <- for_either > best_of(strength, c("location", "spread")) &
    parts[of_moment] < 0.08 & for_moment < 2.5
  ifelse(by_cost | by_ranks, 3L, moment)
}

# `leaning(kind)` is how far the group's sum of that feature is above its mean.
shape_changes <- function(strength, leaning) {
  repeats <- feature_classes$repeats
  clearest <- cbind(seq_len(nrow(strength)), max.col(strength[, repeats, drop = FALSE], "first"))
  more_repeats <- do.call(cbind, lapply(repeats, leaning))[clearest] > 0
  for_shape <- best_of(strength, feature_classes$shape)
  wording <- ifelse(leaning("tails") > 0, "more peaked or heavier-tailed", "flatter or more split")
  skewed <- strength[, "skew"] >= for_shape
  wording[skewed] <- ifelse(leaning("skew") > 0, "more right-skewed", "more left-skewed")[skewed]
  heaped <- best_of(strength, repeats) > for_shape
  replace(
    wording, heaped,
    paste(ifelse(more_repeats, "more", "fewer"), "repeated or round values")[heaped]
  )
}

# The size is the share of rows that would have to change their level.
level_change <- function(pool, coding, variable, group) {
  columns <- which(coding$owner == variable)
  inside <- pool$group == group
  contrast <- normalise(pool$weights * inside) - normalise(pool$weights * !inside)
  gaps <- drop(contrast %*% pool$values[, columns, drop = FALSE]) / level_heights(coding)[columns]
  shown <- which.max(abs(gaps))
  level <- substring(coding$name[columns[shown]], nchar(coding$variables[variable]) + 3)
  list(
    sprintf("location: %s %s", if (gaps[shown] > 0) "more" else "less", quote_text(level)),
    min((sum(abs(gaps)) + abs(sum(gaps))) / 2, 1)
  )
}

# For a variable that differs only given the others. Its size is the change in rank correlation with
# its partner, or for an offset that in the residuals' mean, in their standard deviations.
relation_change <- function(found, pool, coding, groups) {
  partner <- if (is.na(found$partner)) found$column else found$partner
  values <- pool$values[, c(found$column, partner)]
  rows <- split(seq_along(pool$group), pool$group)
  if (found$kind == "offset") {
    others <- setdiff(seq_len(ncol(pool$values)), which(coding$owner == coding$owner[found$column]))
    closeness <- abs(safe_cor(values[, 1], pool$values[, others, drop = FALSE]))
    others <- utils::head(others[order(-closeness)], min(nrow(values) / 4, 50))
    fitted <- stats::lm.fit(
      cbind(outer(pool$group, seq_along(rows), "==") + 0, pool$values[, others]), values[, 1]
    )
    levels <- fitted$coefficients[seq_along(rows)]
    odd <- odd_one_out(levels)
    gap <- levels[odd] - mean(levels[-odd])
    wording <- sprintf(
      "location: %s in %s, given the other variables", if (gap > 0) "higher" else "lower",
      groups[odd]
    )
    return(
      list(wording, abs(gap) / max(stats::sd(fitted$residuals), 1e-8 * stats::sd(values[, 1])))
    )
  }
  correlations <- vapply(rows, function(at) safe_cor(rank(values[at, 1]), rank(values[at, 2])), 0)
  odd <- odd_one_out(correlations)
  both <- c(correlations[odd], mean(correlations[-odd]))
  clear <- min(abs(both)) > 2.5 / sqrt(min(lengths(rows)))
  trend <- if (abs(both[1]) > abs(both[2])) "stronger" else "weaker"
  if (prod(both) < 0 && clear) trend <- "reversed"
  linked <- if (is.na(found$partner)) "the others" else coding$variables[coding$owner[partner]]
  list(sprintf("dependence: %s with %s in %s", trend, linked, groups[odd]), abs(diff(both)))
}

# Of two groups, the second is always compared with the first.
odd_one_out <- function(values) {
  if (length(values) == 2) 2L else which.max(abs(values - stats::median(values)))
}

safe_cor <- function(x, y) {
  correlations <- drop(suppressWarnings(stats::cor(x, y)))
  replace(correlations, is.na(correlations), 0)
}
