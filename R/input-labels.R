# Labels of rows: groups, strata, clusters and levels. They are matched by value, and their text is
# only for showing them.

# Returns the labels of `rows` as a factor without unused levels. It has NA only if `drop_missing`.
check_labels <- function(labels, n, name, call, rows = seq_len(n), drop_missing = NA) {
  if (is.data.frame(labels) && length(labels) == 1) {
    labels <- labels[[1]]
  }
  if (is.null(labels) || !is.atomic(labels) || NCOL(labels) != 1) {
    abort_argument(labels, name, "a vector or a factor with a label for each row", call)
  }
  if (length(labels) != n) {
    message <- sprintf(
      "`%s` has %s for %s.", name, count_of(length(labels), "label"), count_of(n, "row")
    )
    abort(message, "prw_error_argument", call)
  }
  labels <- as_labels(labels)[rows, drop = TRUE]
  if (anyNA(labels) && !isTRUE(drop_missing)) {
    abort(c(
      sprintf("`%s` is missing for %s.", name, enumerate_as("row", rows[is.na(labels)])),
      if (isFALSE(drop_missing)) "Use `na.rm = TRUE` to drop incomplete rows."
    ), "prw_error_missing", call)
  }
  labels
}

# factor() alone would make a level of NaN, would compare the bits of an integer64, and would merge
# values that print alike.
as_labels <- function(labels) {
  labels <- plain_table(labels)
  absent <- as.vector(is.na(labels))
  # Data from SPSS or Stata hold codes, with the words for them in an attribute.
  words <- attr(labels, "labels", exact = TRUE) %||% attr(labels, "value.labels", exact = TRUE)
  if (!is.factor(labels) && !is.null(names(words))) {
    codes <- factor(replace(as.vector(unclass(labels)), absent, NA))
    named <- valid_text(names(words))[match(levels(codes), words)]
    return(`levels<-`(codes, make.unique(ifelse(is.na(named), levels(codes), named))))
  }
  if (inherits(labels, "integer64")) {
    return(factor(as.character(labels), as.character(sort(unique(labels[!absent])))))
  }
  if (is.factor(labels)) {
    attr(labels, "levels") <- valid_text(levels(labels))
  } else if (is.numeric(labels) || is_time(labels)) {
    return(valued_labels(labels, absent))
  } else if (is.object(labels) || is.character(labels)) {
    labels <- valid_text(as.character(labels))
  }
  factor(replace(labels, absent, NA), ordered = FALSE)
}

# Numbers and times. Fractions that differ by rounding alone, as 0.1 + 0.2 and 0.3 do, are one
# label.
valued_labels <- function(labels, absent) {
  numbers <- replace(as.double(labels), absent, NA)
  distinct <- sort(unique(numbers))
  whole <- distinct == round(distinct)
  close <- diff(distinct) <= 2 * .Machine$double.eps * abs(distinct[-1]) & is.finite(distinct[-1])
  fresh <- c(TRUE, !close | whole[-1] & whole[-length(whole)])[seq_along(distinct)]
  structure(
    cumsum(fresh)[match(numbers, distinct)], names = names(labels),
    levels = label_texts(labels[match(distinct[fresh], numbers)]), class = "factor"
  )
}

# A text of its own for each of some distinct values.
label_texts <- function(values) {
  if (inherits(values, "POSIXt")) {
    texts <- format(values, digits = 0)
    if (anyDuplicated(texts)) texts <- format(values, digits = 6, usetz = TRUE)
  } else if (is.object(values)) {
    texts <- as.character(values)
  } else {
    whole <- values == round(values) & abs(values) <= 2^53
    texts <- replace(as.character(values), whole, sprintf("%.0f", values[whole] + 0))
    repeated <- texts %in% texts[duplicated(texts)]
    texts[repeated] <- sprintf("%.17g", as.double(values[repeated]))
  }
  make.unique(unname(texts))
}

# The places of `wanted` labels among some that have these `texts`, and these `values` as the user
# gave them, which can be NULL.
match_labels <- function(wanted, values, texts) {
  wanted <- plain_table(wanted)
  places <- match(as.character(as_labels(wanted)), texts)
  number_of <- function(text) suppressWarnings(as.double(as.character(text)))
  if (is_time(values)) {
    by_value <- match_times(wanted, values)
    return(if (is_time(wanted) || !anyNA(by_value)) by_value else places)
  }
  if (is.numeric(wanted) || is.numeric(values)) {
    by_value <- match(number_of(wanted), number_of(texts), incomparables = NA)
    places[is.na(places)] <- by_value[is.na(places)]
  }
  places
}

# Text and dates are read in the zone of the `times`.
match_times <- function(wanted, times) {
  written <- if (is_time(wanted)) wanted else written_times(as.character(wanted))
  if (inherits(times, "POSIXt") && !inherits(wanted, "POSIXt") && !is.null(written)) {
    written <- as.POSIXct(format(written), c(attr(times, "tzone"), "")[1])
  }
  match(time_numbers(written %||% NA, times[0]), time_numbers(times, times[0]))
}

# For prw_compare(), a level that is NA is a level like any other.
with_na_level <- function(labels) {
  if (is.factor(labels) && anyNA(levels(labels))) {
    attr(labels, "levels") <- make.unique(ifelse(is.na(levels(labels)), "<NA>", levels(labels)))
  }
  labels
}

is_blank <- function(text) {
  !is.na(text) & !grepl("[^ \t]", text, useBytes = TRUE)
}

# read.csv() reads an empty cell of a text column as "", and not as NA.
blank_as_missing <- function(labels) {
  if (is.character(labels) || is.factor(labels)) labels[is_blank(as.character(labels))] <- NA
  labels
}

warn_if_alike <- function(levels, name, call) {
  keys <- tolower(trimws(with_composed_accents(levels), whitespace = "[\\h\\v]"))
  alike <- split(levels, factor(keys, unique(keys[duplicated(keys)])))
  if (length(alike) > 0) {
    shown <- vapply(utils::head(alike, 3), function(own) enumerate(quote_text(own)), "")
    warn(c(
      sprintf("%s has labels that differ only by outer spaces, letter case", name),
      "or the way in which accents are stored:",
      paste0(paste(shown, collapse = "; "), if (length(alike) > 3) "; and others", "."),
      "They count as different. If they are not, use `trimws()`, `tolower()` or",
      "`stringi::stri_trans_nfc()` first."
    ), "prw_warning_labels", call)
  }
}

# Unicode can store an accent as a mark after its letter, as macOS does. Such a text is replaced by
# any other that has one character in place of each marked letter.
with_composed_accents <- function(texts) {
  marked <- "(.[\u0300-\u036f\u1160-\u11ff\u3099\u309a]+)"
  texts <- enc2utf8(as_utf8(texts))
  for (at in utils::head(grep(marked, texts, perl = TRUE), 200)) {
    pattern <- gsub(marked, "\\\\E[^[:ascii:]]\\\\Q", texts[at], perl = TRUE)
    twins <- grep(paste0("^\\Q", pattern, "\\E$"), texts, perl = TRUE, value = TRUE)
    texts[at] <- c(twins, texts[at])[1]
  }
  texts
}

# Returns the names of the `groups` that are meant. `labels` has their values, or is NULL.
check_reference <- function(reference, labels, groups, call) {
  if (inherits(reference, "POSIXlt")) reference <- as.POSIXct(reference)
  if (!is.atomic(reference) || length(reference) == 0 || anyNA(reference)) {
    abort_argument(reference, "reference", "the label of a group, or several", call)
  }
  places <- match_labels(reference, labels, groups)
  if (anyNA(places)) {
    unknown <- quote_text(as_labels(reference)[is.na(places)][1])
    refuse_reference(sprintf("`reference` has %s, which is no group.", unknown), groups, call)
  }
  reference <- groups[unique(places)]
  if (length(reference) == length(groups)) {
    refuse_reference("`reference` has every group, so none is left to compare.", groups, call)
  }
  reference
}

refuse_reference <- function(cause, groups, call) {
  listed <- sprintf("The groups are %s.", enumerate(quote_text(groups)))
  abort(c(cause, listed), c("prw_error_groups", "prw_error_argument"), call)
}
