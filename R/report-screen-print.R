#' @rdname plot.prw_screen
#' @export
print.prw_screen <- function(x, digits = 3, top = 10, ...) {
  if (!is_whole_screen(x)) {
    return(NextMethod())
  }
  shown <- check_printing(digits, top, sys.call())
  print_title(sprintf("%s with %s", count_of(nrow(x), "comparison"), reference_phrase(x)))
  write_wrapped(c(paste("Data:", attr(x, "data.name")), attr(x, "notes"), ""))
  writeLines(strwrap(screen_finding(x), getOption("width")))
  tested <- as.data.frame(x)[!is.na(x$p.value), ]
  if (nrow(tested) > 0) {
    title <- sprintf(
      "%s %s, with %s%% intervals", screen_distance_name(x, "Distances"), screen_unit_phrase(x),
      format(100 * attr(x, "conf.level"))
    )
    print_rows(title, printed_screen(tested, shown$digits, shown$top), shown$digits, shown$top)
  }
  print_untested(x$note, "group", comparison_names(x))
  invisible(x)
}

screen_columns <- c(
  "group", "n", "estimate", "conf.low", "conf.high", "p.value", "p.adjusted", "q.value", "variable",
  "change", "note"
)

# A choice of columns keeps the class, but not the attributes.
is_whole_screen <- function(x) {
  all(screen_columns %in% names(x)) && !is.null(attr(x, "units")) && nrow(x) > 0
}

# Screens that earlier releases saved have the units of a comparison.
screen_unit_phrase <- function(x) {
  unit_phrases[[attr(x, "scaled_by") %||% attr(x, "units")]]
}

# Format 1 estimated another quantity, which has the `older` name.
screen_distance_name <- function(x, older) {
  if (attr(x, "format_version") > 1) sprintf("PRW distance at k = %d", attr(x, "k")) else older
}

reference_phrase <- function(x) {
  labels <- attr(x, "reference")
  if (length(labels) == 1) group_phrases(labels) else paste(enumerate(labels, 3), "together")
}

comparison_names <- function(x) {
  if (is.null(x[["by"]])) as.character(x$group) else paste(x$group, "in", x[["by"]])
}

# `names` are from design_names().
screen_design_lines <- function(names, dropped) {
  titles <- c(by = "Subsets", strata = "Strata", clusters = "Clusters", covariates = "Covariates")
  given <- intersect(names(titles), names(names))
  c(
    sprintf("%s: %s", titles[given], shorten(vapply(names[given], enumerate, "", 15), 200)),
    if (dropped > 0) {
      sprintf("Rows dropped (incomplete, or of weight zero): %s.", format_count(dropped))
    }
  )
}

screen_finding <- function(x) {
  counts <- colSums(x[c("p.adjusted", "q.value")] <= naming_level, na.rm = TRUE)
  if (counts[2] == 0) {
    return("No difference was found at the 5% level, once all comparisons are allowed for.")
  }
  more <- sprintf("At a false discovery rate of 5%% (q.value), %s", format_count(counts[2]))
  paste(c(
    sprintf(
      "%s %s at the 5%% level, once all comparisons are allowed for (p.adjusted).",
      if (counts[1] == 0) "None" else format_count(counts[1]),
      if (counts[1] > 1) "differ" else "differs"
    ),
    if (counts[2] > counts[1]) paste(more, if (counts[2] > 1) "do." else "does.")
  ), collapse = " ")
}

# The first `top` rows get their text. A change is shown only for a hit.
printed_screen <- function(x, digits, top) {
  shown <- seq_len(min(nrow(x), top))
  cells <- function(values) format_cells(values[shown], digits)
  table <- data.frame(group = as.character(x$group))
  table$by <- x[["by"]]
  table <- cbind(table, n = x$n, estimate = "", x[c("p.adjusted", "q.value")])
  table$estimate[shown] <- sprintf(
    "%s (%s to %s)", cells(x$estimate), cells(x$conf.low), cells(x$conf.high)
  )
  hits <- shown[x$q.value[shown] <= naming_level]
  if (length(hits) > 0) {
    table$change <- ""
    table$change[hits] <- mapply(brief_change, x$variable[hits], x$change[hits], table$group[hits])
  }
  table
}

# As in "age: higher", as the group has a column of its own.
brief_change <- function(variable, change, group) {
  ending <- sprintf(" in (group )?\\Q%s\\E(, (given the other|apart from far) [a-z]+)?$", group)
  words <- sub("^(location|spread|shape): ", "", sub(ending, "\\2", change, perl = TRUE))
  paste0(shorten(variable, 24), ": ", sub("^(missing|dependence):", "\\1", words))
}

#' @rdname plot.prw_screen
#' @exportS3Method generics::tidy
tidy.prw_screen <- function(x, ...) { # nolint: object_name_linter.
  list2DF(as.list(x)[names(x)])
}
