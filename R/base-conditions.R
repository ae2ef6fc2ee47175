# Every error and warning of the package is classed, and reports the call that the user made.
# Further named arguments become fields of the condition.
abort <- function(message, class, call, ...) {
  stop(new_condition(message, c(class, "prw_error", "error"), call, list(...)))
}

warn <- function(message, class, call, ...) {
  warning(new_condition(message, c(class, "prw_warning", "warning"), call, list(...)))
}

new_condition <- function(message, class, call, fields) {
  structure(
    c(list(message = paste(message, collapse = " "), call = call), fields),
    class = c(class, "condition")
  )
}
