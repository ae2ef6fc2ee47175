# Dates, times and durations, for prw_compare(). They are numbers, and keep a `form` to be shown in:
# an empty vector of their class.

is_time <- function(column) {
  inherits(column, c("Date", "POSIXt", "difftime"))
}

# read.csv() leaves dates as text, where they would lose their order. Those that have only one
# reading are read. Others get a warning, and become factors.
read_written_times <- function(pieces, label, call) {
  written <- vapply(pieces, is.character, NA)
  times <- lapply(pieces[written], written_times)
  if (!any(vapply(times, is.null, NA))) {
    return(replace(pieces, written, times))
  }
  text <- stats::na.omit(utils::head(unique(unlist(pieces[written], use.names = FALSE)), 200))
  dated <- grepl(
    "^ *[0-9]{1,4}[-/. ]([0-9]{1,2}|[A-Za-z]{3,9})[-/. ][0-9]{2,4}( |T|$)", text, useBytes = TRUE
  ) | grepl("^ *[A-Za-z]{3,9} [0-9]{1,2}, [0-9]{4}", text, useBytes = TRUE)
  if (length(text) > 2 && mean(dated) > 0.5) {
    warn(c(
      sprintf(
        "Column %s looks like dates, such as %s, but it is text,", label, quote_text(text[dated][1])
      ),
      "so each value is a category. Convert it with `as.Date()` and its `format`."
    ), "prw_warning_dates", call)
    pieces[written] <- lapply(pieces[written], function(text) factor(valid_text(text)))
  }
  pieces
}

# Text such as "2024-03-01", "2024/03/01", "01.03.2024" or "2024-03-01T14:30:00+01:00" as dates or
# as times in UTC, and otherwise NULL.
written_times <- function(text) {
  day <- "([0-9]{4}[-/][0-9]{2}[-/][0-9]{2}|[0-9]{1,2}[.][0-9]{1,2}[.][0-9]{4})"
  zone <- "(Z|[-+][0-9]{2}:?[0-9]{2})"
  pattern <- sprintf("^ *%s([ T][0-9]{2}:[0-9]{2}(:[0-9.]+)?%s?)? *$", day, zone)
  seen <- if (is.character(text)) unique(text[!is.na(text)])
  if (length(seen) == 0 || !all(grepl(pattern, seen, useBytes = TRUE))) {
    return(NULL)
  }
  part <- function(number) sub(pattern, paste0("\\", number), seen)
  days <- as.Date(chartr("/", "-", part(1)), ifelse(grepl("[.]", part(1)), "%d.%m.%Y", "%Y-%m-%d"))
  times <- if (all(part(2) == "")) {
    days
  } else {
    clock <- sub(paste0(zone, "$"), "", part(2))
    offset <- sub("^Z?$", "+0000", sub(":", "", part(4)))
    padded <- paste0(
      days, chartr("T", " ", clock), substring(" 00:00:00", nchar(clock) + 1), offset
    )
    as.POSIXct(padded, "UTC", format = "%Y-%m-%d %H:%M:%OS%z")
  }
  if (!anyNA(times)) times[match(text, seen)]
}

# As code_column(), for a column that is a time in some sample.
code_times <- function(pieces, label, names, call) {
  filled <- !vapply(pieces, function(piece) is.logical(piece) && all(is.na(piece)), NA)
  timed <- vapply(pieces, is_time, NA)
  lasting <- vapply(pieces, inherits, NA, "difftime")
  odd <- which(filled & (!timed | lasting != lasting[timed][1]))
  if (length(odd) > 0) {
    abort(sprintf(
      "Column %s has class %s in `%s`, but %s in `%s`. Convert one to the other.", label,
      quote_text(class(pieces[timed][[1]])[1]), names[timed][1],
      quote_text(class(pieces[[odd[1]]])[1]),
      names[odd[1]]
    ), "prw_error_type", call)
  }
  finest <- c(Filter(function(piece) inherits(piece, "POSIXt"), pieces), pieces[timed])[[1]]
  form <- if (inherits(finest, "POSIXt")) {
    .POSIXct(numeric(), attr(finest, "tzone")[1])
  } else if (inherits(finest, "Date")) {
    .Date(numeric())
  } else {
    .difftime(numeric(), units(finest))
  }
  list(
    codes = lapply(pieces, time_numbers, form),
    levels = structure(character(), ordered = TRUE, form = form)
  )
}

time_numbers <- function(times, form) {
  if (!is_time(times)) {
    as.double(times)
  } else if (inherits(form, "difftime")) {
    as.double(times, units = units(form))
  } else if (inherits(form, "Date")) {
    as.double(as.Date(times))
  } else {
    as.double(as.POSIXct(times))
  }
}

# The form of each variable, or NULL.
time_forms <- function(coding) {
  lapply(seq_along(coding$variables), function(j) attr(coding$levels[[j]], "form"))
}

is_moment <- function(form) {
  inherits(form, c("Date", "POSIXt"))
}

# The unit of a difference in each form.
time_units <- function(forms) {
  units <- rep(NA_character_, length(forms))
  timed <- !vapply(forms, is.null, NA)
  units[timed] <- vapply(forms[timed], function(form) {
    if (inherits(form, "Date")) "days" else if (is_moment(form)) "secs" else units(form)
  }, "")
  units
}

in_form <- function(numbers, form) {
  `attributes<-`(as.double(numbers), attributes(form))
}

format_times <- function(numbers, form) {
  if (is_moment(form)) {
    format(
      in_form(round(numbers), form), if (inherits(form, "Date")) "%Y-%m-%d" else "%Y-%m-%d %H:%M"
    )
  } else {
    paste(signif(numbers, 3), units(form))
  }
}
