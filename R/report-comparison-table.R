# The variables of a comparison with the groups side by side.

# A factor's rows in the table: the level that its change names, and the commonest others.
most_table_levels <- 8

# A data frame of text for the `top` variables, or NULL for a result that was saved without
# `by_group`.
side_by_side <- function(x, digits, top) {
  if (is.null(x$by_group)) {
    return(NULL)
  }
  rows <- table_rows(x, top)
  own <- x$variables[rows$variable, ]
  sides <- lapply(seq_along(x$groups), function(g) x$by_group[rows$first + g - 1, ])
  cells <- lapply(
    sides, group_cells, digits, do.call(pmax, c(lapply(sides, `[[`, "sd"), na.rm = TRUE)),
    isTRUE(x$design$weighted)
  )
  evident <- own$q.value <= naming_level
  shares <- !is.na(own$level)
  suffix <- ifelse(
    shares, ifelse(own$level == missing_level, "% missing", "%"),
    ifelse(is.na(own$unit), "", paste("", own$unit))
  )
  interval <- format_beside(
    own[c("difference", "conf.low", "conf.high")] * ifelse(shares, 100, 1), digits
  )
  described <- list(
    difference = sprintf("%s%s (%s to %s)", interval[[1]], suffix, interval[[2]], interval[[3]]),
    group = own$group, effect = ifelse(is.na(own$effect), "", sprintf("%.2f", own$effect)),
    p.adjusted = format_cells(own$p.adjusted, digits), change = ifelse(evident, own$change, "")
  )
  described$difference[is.na(own$conf.low)] <- ""
  if (length(x$groups) == 2) described$group <- NULL
  level <- x$by_group$level[rows$first]
  list2DF(c(
    list(variable = ifelse(is.na(level), own$variable, paste0(own$variable, ": ", level))),
    stats::setNames(cells, group_phrases(x$groups)),
    if (any(x$by_group$missing > 0)) {
      list(
        missing = ifelse(rows$leads, format_count(Reduce(`+`, lapply(sides, `[[`, "missing"))), "")
      )
    },
    lapply(described, function(text) ifelse(rows$leads, text, ""))
  ))
}

# For each row of the table: its `variable`, its `first` row in `by_group`, and whether it `leads`.
table_rows <- function(x, top) {
  count <- length(x$groups)
  first <- seq(1, nrow(x$by_group), by = count)
  level <- x$by_group$level[first]
  variable <- x$display$variable_rows[first]
  named <- is.na(level) | (level == x$variables$level[variable]) %in% TRUE
  common <- colSums(matrix(x$by_group$share, count), na.rm = TRUE)
  rows <- data.frame(variable, first)[order(variable, !named, -common), ]
  turn <- sequence(tabulate(rows$variable))
  rows$leads <- turn == 1
  # Of two levels, one says it all.
  two_levels <- tabulate(rows$variable)[rows$variable] == 2
  rows <- rows[rows$variable <= top & turn <= ifelse(two_levels, 1, most_table_levels), ]
  rows[order(rows$variable, rows$first), ]
}

# "mean (sd)" for a number, "count (share)" for a level, and "median (quartiles)" for a time. A
# `weighted` share is of no count.
group_cells <- function(rows, digits, precision, weighted) {
  shares <- sprintf("%.1f%%", 100 * rows$share)
  numbers <- format_beside(rows[c("mean", "sd")], digits, precision)
  cells <- ifelse(
    is.na(rows$level), sprintf("%s (%s)", numbers$mean, numbers$sd),
    if (weighted) shares else sprintf("%.0f (%s)", rows$share * rows$n, shares)
  )
  lone <- is.na(rows$level) & is.na(rows$sd)
  cells[lone] <- numbers$mean[lone]
  cells[!is.na(rows$times)] <- rows$times[!is.na(rows$times)]
  replace(cells, rows$n == 0, "")
}

# Each row of `numbers` with one count of decimals, which gives its `precision` that many digits.
format_beside <- function(numbers, digits, precision = numbers[[3]] - numbers[[2]]) {
  precision <- ifelse(is.finite(precision) & precision > 0, precision, abs(numbers[[1]]))
  magnitude <- floor(log10(ifelse(is.finite(precision) & precision > 0, precision, 1)))
  decimals <- as.integer(pmax(digits - 1 - magnitude, 0))
  lapply(numbers, function(values) {
    ifelse(
      abs(magnitude + 0.5) < 7 & abs(values) < 1e12, sprintf("%.*f", pmin(decimals, 30L), values),
      sprintf("%.*g", as.integer(digits), values)
    )
  })
}

print_side_by_side <- function(x, digits, top) {
  groups <- group_phrases(x$groups)
  title <- sprintf(
    "Variables: %s, and %s less %s with its %s interval",
    if (isTRUE(x$design$weighted)) "weighted mean (sd) or share" else "mean (sd) or count (share)",
    if (length(groups) == 2) groups[2] else "one group",
    if (length(groups) == 2) groups[1] else "the rest", level_phrase(x)
  )
  print_rows(title, side_by_side(x, digits, top), digits, Inf)
  if (nrow(x$variables) > top) cat("  and", format_count(nrow(x$variables) - top), "more\n")
  if (!is.null(x$by_group$times)) write_wrapped("Dates and times have their median and quartiles.")
  if (isTRUE(x$design$weighted)) write_wrapped("Numbers of rows and of gaps are not weighted.")
  if (!is.null(x$by_group$adjusted)) {
    write_wrapped("The groups' summaries are as recorded. The differences allow for the design.")
  }
}
