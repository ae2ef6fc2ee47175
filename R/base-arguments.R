# Checks of scalar arguments. Each returns the clean value, without attributes.

abort_argument <- function(value, name, expected, call, class = "prw_error_argument") {
  abort(sprintf("`%s` must be %s, not %s.", name, expected, describe_value(value)), class, call)
}

is_number <- function(value) {
  is.numeric(value) && length(value) == 1 && !is.na(value)
}

is_whole_between <- function(value, min, max) {
  is_number(value) && is.finite(value) && value == round(value) && value >= min && value <= max
}

check_flag <- function(value, name, call) {
  if (!isTRUE(value) && !isFALSE(value)) {
    abort_argument(value, name, "TRUE or FALSE", call)
  }
  isTRUE(value)
}

# As with match.arg(), the untouched default means its first entry, and a unique prefix will do.
check_choice <- function(value, choices, name, call) {
  if (identical(value, choices)) {
    return(choices[1])
  }
  position <- if (is.character(value) && length(value) == 1) pmatch(value, choices) else NA
  if (is.na(position)) {
    listed <- enumerate(quote_text(choices), limit = Inf, last = "or")
    abort_argument(value, name, paste("one of", listed), call)
  }
  choices[position]
}

# `open` names the ends ("min", "max") that are themselves excluded.
check_number <- function(value, name, call, min = -Inf, max = Inf, open = character(),
                         infinite = FALSE, null = FALSE) {
  if (null && is.null(value)) {
    return(NULL)
  }
  is_open <- c("min", "max") %in% open
  ends <- c(min, max)
  valid <- is_number(value) &&
    all(infinite | is.finite(value), value >= min, value <= max, value != ends[is_open])
  if (!valid) {
    limits <- paste(ifelse(is_open, c("above", "below"), c("at least", "at most")), ends)
    limits <- limits[is.finite(ends)]
    expected <- c(
      if (null) "NULL or",
      if (infinite) "a number" else "a finite number",
      if (length(limits) > 0) paste("that is", enumerate(limits))
    )
    abort_argument(value, name, paste(expected, collapse = " "), call)
  }
  as.double(value)
}

# Returns an integer, unless `max` allows a value too large for one.
check_count <- function(value, name, call, min = 1, max = .Machine$integer.max, null = FALSE) {
  if (null && is.null(value)) {
    return(NULL)
  }
  if (!is_whole_between(value, min, max)) {
    expected <- if (max < .Machine$integer.max || (is_number(value) && value > max)) {
      paste("a whole number from", format_count(min), "to", format_count(max))
    } else {
      paste("a whole number of at least", format_count(min))
    }
    abort_argument(value, name, paste0(if (null) "NULL or ", expected), call)
  }
  if (abs(value) <= .Machine$integer.max) as.integer(value) else as.double(value)
}

check_level <- function(level, name, call) {
  check_number(level, name, call, 0, 1, open = c("min", "max"))
}

check_k <- function(k, d, call) {
  if (!is_whole_between(k, 1, d)) {
    expected <- sprintf("a whole number from 1 to the number of columns (%s)", format_count(d))
    abort_argument(k, "k", expected, call, "prw_error_k")
  }
  as.integer(k)
}

# A misspelt argument would otherwise vanish into the dots.
check_dots_empty <- function(..., call) {
  if (...length() > 0) {
    given <- names(substitute(list(...)))[-1]
    named <- given[nzchar(given)]
    unnamed <- ...length() - length(named)
    unused <- c(
      if (length(named) > 0) backtick(named),
      if (unnamed > 0) paste(unnamed, "without a name")
    )
    noun <- if (...length() > 1) "arguments" else "argument"
    abort(sprintf("Unknown %s: %s.", noun, enumerate(unused)), "prw_error_argument", call)
  }
  invisible(NULL)
}

`%||%` <- function(value, fallback) {
  if (is.null(value)) fallback else value
}
