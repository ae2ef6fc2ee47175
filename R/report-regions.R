# What the print of a comparison says of its regions. Results of earlier releases have none.

region_finding <- function(x) {
  count <- nrow(x$regions)
  if (x$p.value > naming_level) {
    "No difference was found, so there is no region."
  } else if (x$throughout && count > 0) {
    sprintf(
      "The difference runs through the whole sample, and beyond that %s %s out.",
      count_of(count, "region"), if (count > 1) "stand" else "stands"
    )
  } else if (x$throughout) {
    "The difference runs through the whole sample, and no region stands out."
  } else if (count > 0) {
    sprintf(
      "The groups differ in %s, which %s %s of the rows%s.", count_of(count, "region"),
      if (count > 1) "hold" else "holds", format_share(sum(x$regions$rows) / sum(x$sizes)),
      if (isTRUE(x$design$weighted)) " (not weighted)" else ""
    )
  } else {
    "The difference could not be traced to any one region of the data."
  }
}

# A rule that agrees less than this with its region is only a hint of where that lies.
close_agreement <- 0.8

region_rules <- function(regions) {
  paste0(ifelse(regions$agreement < close_agreement, "roughly ", ""), regions$description)
}

region_changes <- function(regions, groups) {
  phrases <- group_phrases(groups)
  own <- match(regions$group, groups)
  others <- if (length(groups) == 2) phrases[3 - own] else "the others"
  ratios <- format_cells(signif(regions$ratio, 2), 2)
  multiplied <- sprintf("%s times as common in %s as in %s", ratios, phrases[own], others)
  ifelse(is.na(regions$moved), multiplied, regions$moved)
}

print_regions <- function(x, digits, top) {
  if (is.null(x$regions) || x$p.value > naming_level) {
    return(invisible())
  }
  cat("\n")
  writeLines(strwrap(region_finding(x), getOption("width")))
  shown <- utils::head(x$regions, top)
  lines <- sprintf(
    "%d. %s (%s): %s; p.adjusted = %s.", shown$region, region_rules(shown),
    count_of(shown$rows, "row"), region_changes(shown, x$groups),
    format_cells(shown$p.adjusted, digits)
  )
  for (line in lines) writeLines(strwrap(line, getOption("width"), indent = 2, exdent = 5))
  if (nrow(x$regions) > top) cat("  and", nrow(x$regions) - top, "more\n")
}

refuse_if_unlocated <- function(x, call) {
  if (is.null(x$regions)) {
    abort(c(
      "`x` was saved by an earlier release of prw, which kept neither regions nor rows.",
      "Run `prw_compare()` on the data again."
    ), c("prw_error_format", "prw_error_argument"), call)
  }
}
