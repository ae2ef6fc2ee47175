# A region in words: a rule on at most three variables, and the variables in which its rows moved.

most_rule_variables <- 3
searched_variables <- 12
# A further variable, or a second limit, must add this much to the agreement.
least_rule_gain <- 0.03
most_rule_rows <- 1500

# `columns` is from rule_columns(), and `inside` flags the region's rows. Returns the `description`,
# the `columns` that it uses, and its `agreement` with the region: twice the rows that they share,
# over the sum of their rows.
describe_region <- function(columns, inside) {
  sides <- lapply(c(TRUE, FALSE), function(side) which(inside == side))
  sampled <- lapply(sides, function(rows) rows[spread_over(length(rows), most_rule_rows)])
  values <- columns$values[unlist(sampled), , drop = FALSE]
  weights <- rep(lengths(sides) / pmax(lengths(sampled), 1), lengths(sampled))
  inside <- inside[unlist(sampled)]
  searched <- utils::head(order(-separations(values, inside)), searched_variables)
  fit <- function(column, rule) {
    others <- Filter(function(term) term$column != column, rule)
    passes <- Reduce(`&`, lapply(others, `[[`, "passes"), TRUE)
    c(best_limits(values[, column], inside, weights, passes), column = column)
  }
  rule <- list()
  agreement <- -Inf
  while (length(rule) < most_rule_variables && length(searched) > 0) {
    # A new limit lets the earlier ones be looser, so they are fitted again.
    tried <- lapply(searched, fit, rule)
    best <- which.max(vapply(tried, `[[`, 0, "agreement"))
    longer <- c(rule, tried[best])
    for (at in seq_along(longer)) longer[[at]] <- fit(longer[[at]]$column, longer)
    if (longer[[length(longer)]]$agreement < agreement + least_rule_gain) break
    rule <- longer
    agreement <- rule[[length(rule)]]$agreement
    searched <- searched[-best]
  }
  rule <- Filter(function(term) any(is.finite(term$limits)), rule)
  words <- vapply(rule, function(term) limit_words(term$limits, term$column, columns), "")
  list(
    description = if (length(rule) > 0) paste(words, collapse = " and ") else "all rows",
    columns = vapply(rule, `[[`, 1L, "column"), agreement = agreement
  )
}

# How well each column sets the rows that are `inside` apart, by their ranks' mean and spread.
separations <- function(values, inside) {
  ranks <- apply(values, 2, rank) / nrow(values)
  ranks <- ranks - by_column(colMeans(ranks[inside, , drop = FALSE]), nrow(ranks))
  distance <- function(side) colMeans(abs(ranks[inside == side, , drop = FALSE]))
  (distance(FALSE) + 0.01) / (distance(TRUE) + 0.01)
}

# The `limits` of one column that agree best with the region, among the rows that pass the others.
# A row `passes` if it is at least the first and below the second.
best_limits <- function(column, inside, weights, passes) {
  cuts <- c(-Inf, round_cuts(column, inside), Inf)
  counted <- passes & !is.na(column)
  bin <- factor(findInterval(column[counted], cuts), seq_len(length(cuts) - 1))
  below <- function(weights) c(0, cumsum(tapply(weights[counted], bin, sum, default = 0)))
  between <- function(sums) outer(-sums, sums, "+")
  agreement <- 2 * between(below(weights * inside)) /
    (pmax(between(below(weights)), 0) + sum(weights[inside]))
  merit <- agreement - least_rule_gain * outer(is.finite(cuts), is.finite(cuts), "&")
  best <- arrayInd(which.max(replace(merit, !upper.tri(merit), -Inf)), dim(merit))
  limits <- cuts[best]
  list(
    limits = limits, agreement = agreement[best],
    passes = !is.na(column) & column >= limits[1] & column < limits[2]
  )
}

most_few_values <- 12

# Places to cut a column at: its own values if they are few, and otherwise round numbers.
round_cuts <- function(column, inside) {
  distinct <- sort(unique(column))
  if (length(distinct) <= most_few_values) {
    return(distinct[-1])
  }
  tails <- c(0, 0.02, 0.05, 0.1, 0.2, 0.35)
  cuts <- stats::quantile(column[inside], c(tails, 1 - tails), na.rm = TRUE, names = FALSE)
  cuts <- sort(c(cuts, stats::quantile(column, 1:9 / 10, na.rm = TRUE, names = FALSE)))
  step <- 10^floor(log10(stats::IQR(distinct) / 10))
  if (all(distinct == round(distinct))) step <- max(step, 1)
  cuts <- unique(signif(if (step > 0) round(cuts / step) * step else cuts, 12))
  cuts[cuts > distinct[1] & cuts <= max(distinct)]
}

limit_words <- function(limits, column, columns) {
  name <- columns$variable[column]
  level <- columns$level[column]
  if (identical(level, missing_level)) {
    return(paste(name, if (is.finite(limits[1])) "is missing" else "is not missing"))
  }
  if (!is.na(level)) {
    other <- columns$base[column]
    if (is.finite(limits[1])) return(paste(name, "=", level))
    return(if (is.na(other)) paste(name, "!=", level) else paste(name, "=", other))
  }
  shown <- function(value) value_words(value, columns$levels[[column]])
  distinct <- few_values(columns$values[, column])
  passing <- distinct[distinct >= limits[1] & distinct < limits[2]]
  if (length(passing) == 1) {
    paste(name, "=", shown(passing))
  } else if (all(is.finite(limits))) {
    paste(shown(limits[1]), "<=", name, "<", shown(limits[2]))
  } else if (is.finite(limits[1])) {
    paste(name, ">=", shown(limits[1]))
  } else {
    paste(name, "<", shown(limits[2]))
  }
}

few_values <- function(column) {
  distinct <- unique(column[!is.na(column)])
  if (length(distinct) <= most_few_values) distinct
}

# `levels` are those of a variable's coding, which can be ordered levels or the form of a time.
value_words <- function(value, levels) {
  form <- attr(levels, "form")
  if (!is.null(form)) {
    format(in_form(value, form))
  } else if (length(levels) > 0) {
    levels[ceiling(value)]
  } else {
    format(value, digits = 7, scientific = 5)
  }
}

# The recorded `values` of the columns that a rule can use, with NA for a gap, and for each its
# `variable`, its `level` and `base` if it is an indicator, and its `levels`. The design's factors
# and the flags of gaps come first, so that they win a tie.
rule_columns <- function(input) {
  coding <- input$observations$dense_coding
  own <- list(
    values = input$observations$recorded, variable = coding$variables[coding$owner],
    level = coding$level, base = coding$base[coding$owner], levels = coding$levels[coding$owner]
  )
  own$levels <- own$levels %||% vector("list", length(own$level))
  factors <- lapply(names(input$factors), function(name) {
    labels <- input$factors[[name]]
    list(
      values = group_indicators(as.integer(labels)), variable = rep(name, nlevels(labels)),
      level = levels(labels), levels = vector("list", nlevels(labels)),
      base = if (nlevels(labels) == 2) rev(levels(labels)) else rep(NA, nlevels(labels))
    )
  })
  gaps <- variable_gaps(input$observations)
  count <- length(gaps$columns)
  flags <- list(
    values = gaps$flags, variable = own$variable[gaps$columns], level = rep(missing_level, count),
    base = rep("(recorded)", count), levels = vector("list", count)
  )
  parts <- c(factors, list(flags, own))
  join <- function(field, how = c) do.call(how, lapply(parts, `[[`, field))
  c(lapply(stats::setNames(nm = names(own)[-1]), join), list(values = join("values", cbind)))
}

# So many variables are named, if they have this share of the clearest one's score.
most_moved_variables <- 3
least_moved_share <- 0.6

# The columns of `values` in which the rows of `group` differ most clearly from the others, as
# `columns`, and in `words`. All are of one region, and gaps are NA.
describe_move <- function(values, residuals, coding, group) {
  values <- rescale_columns(values, colMeans(values, na.rm = TRUE), 1)
  values[is.na(values)] <- 0
  scores <- colSums(residuals * values) / sqrt(pmax(colSums((residuals * values)^2), 1e-300))
  leading <- order(-abs(scores))
  clear <- abs(scores[leading]) >= least_moved_share * max(abs(scores))
  leading <- utils::head(leading[clear & !duplicated(coding$owner[leading])], most_moved_variables)
  forms <- time_forms(coding)[coding$owner[leading]]
  changes <- change_sentences("location", scores[leading] > 0, coding$level[leading], forms, "")
  changes <- paste(coding$variables[coding$owner[leading]], gsub("^location: | in $", "", changes))
  list(columns = leading, words = paste(enumerate(changes), "in", group))
}

# Rows of each group, and variables, that a result keeps for its plot.
plotted_rows <- 1500
