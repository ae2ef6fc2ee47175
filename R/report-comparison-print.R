#' Print, summarise and tidy a comparison of groups
#'
#' `print()` gives the p-value, what kind of difference was found, the variables and the regions
#' that differ, and the distance. `summary()` adds a table of the variables with the groups side by
#' side, and every view. `tidy()` and `glance()` are for the generics or the broom package.
#'
#' In the table, a number has each group's mean and standard deviation, and a level has its count
#' and share. With weights all are weighted, and a level has only its share. They are as recorded,
#' while the difference allows for the design. A change is named only for a variable whose `q.value`
#' is at most 0.05.
#'
#' @param x,object A result of [prw_compare()], or for `x` its summary.
#' @param digits Number of significant digits.
#' @param top Number of variables, regions and pairs to print. `Inf` prints all of them.
#' @param parm The pairs of groups to give, by number or as in the result's row names. The default
#'   is all.
#' @param level,conf.level The confidence level. The default is the comparison's own.
#' @param component What `tidy()` returns: one row for the `"test"`, or that table of the result:
#'   `"variables"`, `"by_group"`, `"regions"`, `"views"` or `"pairs"`.
#' @param ... Ignored.
#'
#' @return `print()` returns its argument invisibly. `summary()` returns the comparison's fields in
#'   a list of class `summary.prw_comparison`, with the `table` as a data frame of text, ready for
#'   `knitr::kable()`. `confint()` returns a matrix with a row for each pair of groups, and the
#'   limits of its distance.
#'
#'   `tidy()` returns one row by default: the `estimate`, `conf.low` and `conf.high`, which are `NA`
#'   for three or more groups, and then `statistic`, `p.value`, `permutations`, `method` and
#'   `alternative`. `glance()` adds the strongest `view`, `n_groups`, the rows used `n` and
#'   `n_dropped`, `n_variables`, and `n_changed`, which counts those with `p.adjusted <= 0.05`.
#'
#' @examples
#' set.seed(1)
#' cars <- prw_compare(mpg + hp + wt + qsec ~ am, mtcars, permutations = 199)
#' summary(cars)
#' confint(cars, level = 0.9)
#' if (requireNamespace("generics", quietly = TRUE)) generics::tidy(cars, "variables")
#' @export
summary.prw_comparison <- function(object, ...) {
  fields <- c(unclass(object), list(table = side_by_side(object, 3, Inf)))
  structure(fields, class = "summary.prw_comparison")
}

#' @rdname summary.prw_comparison
#' @export
print.prw_comparison <- function(x, digits = 3, top = 5, ...) {
  shown <- check_printing(digits, top, sys.call())
  print_verdict(x, shown$digits)
  named <- x$variables[x$variables$p.adjusted <= naming_level & x$variables$change != "none", ]
  if (x$p.value <= naming_level && nrow(named) > 0) {
    columns <- c(
      "variable", "change", if (is.null(named$effect)) "size" else "effect", "p.adjusted"
    )
    print_rows("Variables that differ", named[columns], shown$digits, shown$top)
  }
  print_lone_difference(x, shown$digits)
  print_regions(x, shown$digits, shown$top)
  print_distances(x, shown$digits, max(shown$top, 10))
  invisible(x)
}

#' @rdname summary.prw_comparison
#' @export
print.summary.prw_comparison <- function(x, digits = 3, top = 15, ...) {
  shown <- check_printing(digits, top, sys.call())
  print_verdict(x, shown$digits)
  if (is.null(x$by_group)) {
    print_rows("Variables", x$variables, shown$digits, shown$top)
  } else {
    print_side_by_side(x, shown$digits, shown$top)
  }
  print_regions(x, shown$digits, shown$top)
  print_distances(x, shown$digits, max(shown$top, 45))
  print_rows("Views of the data", x$views, shown$digits, Inf)
  invisible(x)
}

print_verdict <- function(x, digits) {
  print_title(x$method)
  write_wrapped(c(
    paste("Data:", x$data.name), row_lines(x),
    design_lines(x$design, x$groups),
    sprintf(
      "p-value = %s, from %s", format(x$p.value, digits = digits, scientific = FALSE),
      count_of(x$parameter[["permutations"]], "permutation")
    ),
    permutation_notes(x), x$notes, ""
  ))
  writeLines(strwrap(finding(x), getOption("width")))
}

row_lines <- function(x) {
  own <- seq_along(x$groups)
  by_group <- function(counts) paste(format_count(counts), "of", group_phrases(x$groups))
  ungrouped <- x$dropped[-own]
  gaps <- x$by_group$missing[!duplicated(paste(x$display$variable_rows, x$by_group$group))]
  c(
    paste("Rows:", enumerate(by_group(x$sizes), 12)),
    if (any(x$dropped > 0)) {
      parts <- c(
        sprintf("%s with %s", format_count(ungrouped), names(ungrouped)),
        if (any(x$dropped[own] > 0)) by_group(x$dropped[own])
      )
      paste(c(
        sprintf(
          "Rows dropped%s: %s%s.",
          if (any(x$dropped[own] > 0)) " (incomplete, or of weight zero)" else "",
          if (sum(x$dropped > 0) > 1) paste(format_count(sum(x$dropped)), "in all, ") else "",
          enumerate(parts, 12)
        ),
        costly_phrase(x$costly)
      ), collapse = " ")
    },
    if (sum(gaps) > 0) {
      sprintf(
        "Missing values: %s (%s). Their rows are used.", format_count(sum(gaps)),
        format_share(sum(gaps) / (sum(x$sizes) * nrow(x$variables)))
      )
    }
  )
}

change_phrases <- c(
  location = "in location", spread = "in spread", shape = "in shape",
  dependence = "in their dependence on others", missing = "in their share of missing values"
)

# The result in a few sentences.
finding <- function(x) {
  if (x$p.value > naming_level) {
    return(no_finding(x))
  }
  negligible <- if (isTRUE(x$negligible)) {
    sprintf(
      "The difference is real but negligible: no effect that was found reaches %s.",
      negligible_effect
    )
  }
  view <- if (nrow(x$variables) > 1) {
    sprintf("The strongest evidence is from the view \"%s\".", x$views$view[1])
  }
  paste(c(changes_found(x$variables), negligible, view), collapse = " ")
}

no_finding <- function(x) {
  why <- if (x$design$least_p > naming_level * (1 + 1e-9)) {
    if (x$design$clusters > 0) "clusters" else "rows"
  } else if (!x$stopped_early && 1 / (1 + x$parameter[["permutations"]]) > naming_level) {
    "permutations"
  }
  lead <- single_finding(x)
  if (!is.null(why)) {
    sprintf("With so few %s, 0.05 is out of reach, however much the groups differ.", why)
  } else if (is.null(lead)) {
    "No difference between the groups was found at the 5% level."
  } else {
    paste(
      "The test of all kinds of difference together is not significant at the 5% level.",
      "Taken alone,", paste0(lead, ","), "which does not allow for that wider search."
    )
  }
}

# What a narrower look has found, in words, or NULL.
single_finding <- function(x) {
  own <- x$variables
  named <- own$variable[own$p.adjusted <= naming_level]
  if (length(named) > 0) {
    paste(enumerate(named, 3), if (length(named) > 1) "have" else "has", "a small p-value")
  } else if (nrow(own) == 1 && isTRUE(own$conf.low > 0 | own$conf.high < 0)) {
    paste("the", if (is.na(own$level)) "mean" else "share", "has an interval that excludes 0")
  } else if (any(c(x$pairs$conf.low, x$conf.int[1]) > 0)) {
    "a distance has an interval that excludes 0"
  }
}

changes_found <- function(variables) {
  named <- variables$change[variables$p.adjusted <= naming_level & variables$change != "none"]
  if (length(named) == 0) {
    return("The groups differ, though no single variable stands out.")
  }
  kinds <- sort(table(sub(":.*", "", named)), decreasing = TRUE)
  if (nrow(variables) == 1) {
    return(sprintf("The groups differ %s.", change_phrases[names(kinds)]))
  }
  phrases <- change_phrases[names(kinds)]
  phrases[kinds == 1] <- sub("their", "its", phrases[kinds == 1])
  counted <- enumerate(paste(format_count(c(kinds)), phrases))
  sprintf(
    "The groups differ. Of %s, %s %s%s.", count_of(nrow(variables), "variable"),
    format_count(length(named)), if (length(named) == 1) "differs" else "differ",
    if (length(kinds) == 1) paste("", phrases) else paste(":", counted)
  )
}

print_lone_difference <- function(x, digits) {
  own <- x$variables
  if (nrow(own) == 1 && isTRUE(is.finite(own$conf.low)) &&
        !startsWith(own$change, change_words["levels", 1])) {
    groups <- group_phrases(x$groups)
    described <- x$groups == own$group
    write_wrapped(c("", sprintf(
      "%s in %s less that in %s%s: %s.",
      if (is.na(own$level)) "Mean" else paste("Share of", quote_text(own$level)), groups[described],
      if (length(groups) == 2) groups[!described] else "the other groups",
      if (is.na(own$unit)) "" else paste(", in", own$unit),
      with_interval(c(own$difference, own$conf.low, own$conf.high), x, digits)
    )))
  }
}

print_distances <- function(x, digits, top) {
  units <- unit_phrases[[x$units]]
  # Format 1 estimated another quantity.
  name <- if (x$format_version > 1) sprintf("PRW distance at k = %d", x$k)
  if (!is.null(x$pairs)) {
    title <- sprintf(
      "Pairs (%s %s, with %s intervals)", name %||% "distances", units, level_phrase(x)
    )
    print_pairs(x$pairs, title, digits, top)
  } else if (isTRUE(x$estimate >= 0)) {
    distance <- with_interval(c(x$estimate, x$conf.int), x, digits)
    name <- if (is.null(name)) "Distance out of sample" else paste("Estimated", name)
    write_wrapped(c("", sprintf("%s: %s, %s.", name, distance, units)))
  }
}

# Those that differ come first. A pair that could not have been found gets no p-value here.
print_pairs <- function(pairs, title, digits, top) {
  notes <- pairs$note %||% rep(NA_character_, nrow(pairs))
  ranked <- order(ifelse(is.na(notes), pairs$p.adjusted, Inf), -pairs$estimate)
  table <- pairs[!names(pairs) %in% c("p.value", "note")]
  table$p.adjusted <- ifelse(is.na(notes), format_cells(pairs$p.adjusted, digits), "no verdict")
  print_rows(title, table[ranked, ], digits, top)
  print_untested(notes, "pair", paste(pairs$group1, "-", pairs$group2))
}
