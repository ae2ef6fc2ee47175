# What the prints of comparisons and screens share.

check_printing <- function(digits, top, call) {
  list(
    digits = check_count(digits, "digits", call, max = 22),
    top = if (identical(top, Inf)) Inf else check_count(top, "top", call)
  )
}

print_title <- function(title) {
  cat("\n", paste0("\t", strwrap(title, getOption("width") - 8), "\n"), "\n", sep = "")
}

level_phrase <- function(x) {
  paste0(format(100 * x$conf.level), "%")
}

# An estimate and its two limits, which are `numbers`.
with_interval <- function(numbers, x, digits) {
  numbers <- vapply(numbers, format, "", digits = digits)
  sprintf(
    "%s (%s confidence interval %s to %s)", numbers[1], level_phrase(x), numbers[2], numbers[3]
  )
}

unit_phrases <- c(
  data = "in the units of the data", within = "in standard deviations within groups",
  total = "in standard deviations over all rows",
  reference = "in standard deviations of the reference", given = "in the units of `scale`"
)

format_cells <- function(values, digits) {
  distinct <- unique(values)
  vapply(distinct, format, "", digits = digits, scientific = 3)[match(values, distinct)]
}

text_widths <- c(
  variable = 30, change = 75, group = 20, group1 = 20, group2 = 20, by = 20, view = 60
)

# A table that is too wide goes on below, with its first column again.
print_rows <- function(title, table, digits, top) {
  shown <- as.list(utils::head(table, top))
  left <- names(shown) %in% names(text_widths)
  columns <- Map(function(name, values, left) {
    values <- if (is.numeric(values)) format_cells(values, digits) else values
    if (left) values <- shorten(values, text_widths[[name]])
    format(c(shorten(name, 20), values), justify = if (left) "left" else "right")
  }, names(shown), shown, left)
  write_wrapped(c("", paste0(title, ":")))
  sizes <- 2 + vapply(columns, function(column) nchar(column[1], "width"), 1L)
  waiting <- seq_along(columns)[-1]
  while (length(waiting) > 0) {
    fitting <- waiting[seq_len(
      max(sum(sizes[1] + cumsum(sizes[waiting]) <= getOption("width")), 1)
    )]
    lines <- do.call(paste, c(unname(columns[c(1, fitting)]), sep = "  "))
    lines <- lines[grepl("\\S", do.call(paste, unname(columns[fitting])))]
    waiting <- setdiff(waiting, fitting)
    writeLines(c(paste0("  ", trimws(lines, "right")), if (length(waiting) > 0) ""))
  }
  if (nrow(table) > top) cat("  and", format_count(nrow(table) - top), "more\n")
}

# A sentence for each reason in `notes` why some comparisons have no verdict.
print_untested <- function(notes, noun, names) {
  for (note in unique(notes[!is.na(notes)])) {
    at <- which(notes == note)
    write_wrapped(sprintf(
      "%s %s %s, so %s may well differ: %s.", count_of(length(at), noun),
      if (length(at) > 1) "have" else "has", note, if (length(at) > 1) "they" else "it",
      enumerate(names[at], 4)
    ))
  }
}
