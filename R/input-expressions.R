# The expressions of a formula and its design: their values, and the columns that they use.

operator_of <- function(expression) {
  if (is.call(expression)) deparse1(expression[[1]]) else ""
}

formula_only <- function(value) {
  if (inherits(value, "formula")) value
}

# A mistyped column can also be the name of a function, such as `class`.
evaluate_in <- function(expression, data, enclosure, call) {
  refuse <- function(cause) {
    is_known <- function(name) !is.function(get0(name, enclosure, ifnotfound = identity))
    unknown <- Filter(Negate(is_known), setdiff(all.vars(expression), c(names(data), ".")))
    message <- sprintf("Cannot evaluate `%s`: %s.", deparse1(expression), cause)
    abort(c(message, nearest_hint(unknown, data)), "prw_error_argument", call)
  }
  value <- tryCatch(eval(expression, data, enclosure), error = function(condition) {
    refuse(conditionMessage(condition))
  })
  if (is.function(value)) refuse("it is a function, and not a column of `data`")
  plain_table(value)
}

extractions <- c("$", "@", "[[", "[")

# The names of the columns of `data` that some `expressions` use: by name, or by a way round such as
# `rows[["group"]]`, or through a copy. The `w` of `fit$w` is no column.
used_columns <- function(expressions, data, enclosure) {
  known <- c(names(data), colnames(attr(data, "features")))
  by_value <- function(expression) {
    value <- tryCatch(suppressWarnings(eval(expression, data, enclosure)), error = function(e) NULL)
    found <- equal_columns(value, data)
    # Of columns that are equal, it is the one that is named.
    named <- intersect(found, as.character(as.list(expression)))
    if (length(named) > 0) named else found
  }
  used_by <- function(expression) {
    if (is.name(expression) && as.character(expression) %in% known) {
      as.character(expression)
    } else if (is.name(expression) || is.atomic(expression) && length(expression) > 1) {
      if (!is.list(get0(deparse1(expression, nlines = 1), enclosure))) by_value(expression)
    } else if (operator_of(expression) %in% c(extractions, "get", "getElement")) {
      inner <- as.list(expression)[if (operator_of(expression) %in% c("$", "@")) 2 else -1]
      c(intersect(unlist(lapply(inner, all.vars)), known), by_value(expression))
    } else if (is.call(expression)) {
      parts <- as.list(expression)[-1]
      unlist(lapply(parts[!vapply(parts, identical, NA, substitute())], used_by))
    }
  }
  if (length(known) > 0) unique(unlist(lapply(expressions, used_by)))
}

# The names of the columns of a `table` that hold a vector `value`, or any column of a table of
# them.
equal_columns <- function(value, table) {
  if (is.data.frame(value) || is.matrix(value) && ncol(value) <= 100) {
    return(unlist(lapply(seq_len(ncol(value)), function(j) {
      equal_columns(value[, j, drop = TRUE], table)
    })))
  }
  if (is.atomic(value) && length(value) > 1) names(table)[vapply(table, reads_alike, NA, value)]
}

# The first entries are tried alone, as turning a long column into text is slow.
reads_alike <- function(column, value) {
  is.atomic(column) && length(column) == length(value) &&
    identical(as.character(column[1]), as.character(value[1])) &&
    identical(as.character(column), as.character(value))
}

refuse_ambiguous <- function(used, names, what, call) {
  repeated <- intersect(used, names[duplicated(names)])
  if (length(repeated) > 0) {
    abort(c(
      sprintf("`%s` is ambiguous, as the data have several %s of that name.", repeated[1], what),
      "Give them names of their own, as with `make.unique()`."
    ), c("prw_error_columns", "prw_error_argument"), call)
  }
}
