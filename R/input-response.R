# The left side of a formula, as a table of variables.

# A dot stands for every column of `data` but `others` and those that are subtracted from it.
formula_response <- function(left, data, others, evaluate, call) {
  terms <- response_terms(left, call)
  features <- dot_features(data, c(others, terms$named), terms$removed, call)
  if (!is.null(features) && identical(unname(terms$added), list(quote(.)))) {
    return(features)
  }
  pieces <- lapply(seq_along(terms$added), function(at) {
    if (!identical(terms$added[[at]], quote(.))) {
      lapply(lapply(terms$added[at], evaluate), plain_table)
    } else if (is.null(features)) {
      dot_columns(data, c(others, terms$named), terms$removed, call)
    } else {
      matrix_columns(as_sample(features, "data", call))
    }
  })
  columns <- do.call(c, pieces)
  if (!"." %in% all.vars(left) && length(columns) == 1 && length(dim(columns[[1]])) == 2) {
    return(columns[[1]])
  }
  bind_response(columns, call)
}

bind_response <- function(columns, call) {
  if (length(columns) == 0) {
    abort("`formula` has no variables to compare.", "prw_error_empty", call)
  }
  sizes <- vapply(columns, NROW, integer(1))
  if (any(sizes != sizes[1])) {
    listed <- enumerate(sprintf("`%s` has %s", names(columns), format_count(sizes)))
    message <- sprintf("The variables of `formula` differ in their numbers of rows: %s.", listed)
    abort(message, "prw_error_argument", call)
  }
  structure(columns, class = "data.frame", row.names = .set_row_names(sizes[[1]]))
}

# What the dot stands for in a container, or NULL for other `data`.
dot_features <- function(data, others, removed, call) {
  features <- attr(data, "features")
  names <- colnames(features)
  if (length(c(removed, intersect(others, names))) == 0 || is.null(features)) {
    return(features)
  }
  check_removed(removed, data, names, call)
  features[, which(!names %in% c(others, removed)), drop = FALSE]
}

check_removed <- function(removed, data, features, call) {
  absent <- setdiff(removed, c(names(data), features))
  if (length(absent) > 0) {
    abort(c(
      sprintf("`formula` leaves out %s, which `data` does not have.", enumerate(backtick(absent))),
      nearest_hint(absent, data)
    ), "prw_error_argument", call)
  }
}

dot_columns <- function(data, others, removed, call) {
  if (is.null(data)) {
    abort("A formula with a dot needs `data`.", "prw_error_argument", call)
  }
  check_removed(removed, data, NULL, call)
  as.list(data)[!names(data) %in% c(others, removed)]
}

operator_of <- function(expression) {
  if (is.call(expression)) deparse1(expression[[1]]) else ""
}

# Returns the named expressions that are `added`, and the columns that are `named` or `removed`.
# Without a dot there is nothing to remove from, so `after - before` is a difference. With a
# constant, as in `a + 1`, a sum is one too.
response_terms <- function(left, call) {
  terms <- signed_terms(left)
  added <- terms$expressions[terms$signs > 0]
  has_dot <- any(vapply(added, identical, NA, quote(.)))
  if (!has_dot && (any(terms$signs < 0) || any(lengths(lapply(added, all.vars)) == 0))) {
    if (sum(lengths(lapply(added, all.vars)) > 0) > 1) {
      warn(c(
        sprintf("`%s` is read as arithmetic, which gives one variable.", deparse1(left)),
        "Wrap it in I() if that is meant, or list the variables in cbind()."
      ), "prw_warning_formula", call)
    }
    added <- list(left)
  }
  added <- do.call(c, lapply(added, function(term) {
    if (operator_of(term) == "cbind") as.list(term)[-1] else list(term)
  }))
  given <- names(added) %||% character(length(added))
  names(added) <- ifelse(nzchar(given), given, vapply(added, deparse1, ""))
  removed <- lapply(terms$expressions[terms$signs < 0], function(term) {
    if (is.character(term)) term else all.vars(term)
  })
  list(added = added, removed = if (has_dot) unlist(removed), named = names(Filter(is.name, added)))
}

# A loop, as a formula that pastes thousands of names together is too deep for recursion.
signed_terms <- function(expression, sign = 1) {
  found <- list()
  while (operator_of(expression) %in% c("+", "-", "(")) {
    if (length(expression) == 3) {
      own <- if (operator_of(expression) == "-") -sign else sign
      found[[length(found) + 1]] <- signed_terms(expression[[3]], own)
    } else if (operator_of(expression) == "-") {
      sign <- -sign
    }
    expression <- expression[[2]]
  }
  found <- c(list(list(expressions = list(expression), signs = sign)), rev(found))
  list(
    expressions = do.call(c, lapply(found, `[[`, "expressions")),
    signs = unlist(lapply(found, `[[`, "signs"))
  )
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
  value
}
