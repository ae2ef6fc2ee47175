# The left side of a formula, as a table of variables.

# A dot stands for every column of `data` but `others` and those that are subtracted from it.
# `defining` has the expressions of the groups and the design.
formula_response <- function(formula, data, others, defining, call) {
  left <- formula[[2]]
  terms <- response_terms(left, call)
  terms$added <- without_labels(terms$added, defining, call)
  features <- dot_features(data, c(others, terms$named), terms$removed, call)
  if (!is.null(features) && identical(unname(terms$added), list(quote(.)))) {
    return(features)
  }
  read <- function(term) read_term(term, formula, data, defining, call)
  pieces <- lapply(seq_along(terms$added), function(at) {
    if (!identical(terms$added[[at]], quote(.))) {
      lapply(terms$added[at], read)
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
  sparse <- vapply(columns, is_sparse, NA)
  columns[sparse] <- Map(as_sample, columns[sparse], names(columns)[sparse], list(call))
  bind_response(columns, call)
}

read_term <- function(term, formula, data, defining, call) {
  value <- evaluate_in(term, data, environment(formula), call)
  value <- without_extracted(value, term, defining, environment(formula))
  in_data <- function(expression) any(all.vars(expression) %in% names(data))
  # Rows are matched by name only where it is `data` that gives the groups.
  if (is.data.frame(data) && in_data(formula[[3]]) && !in_data(term)) {
    value <- in_row_order(value, frame_row_names(data), term, call)
  }
  value
}

# Weights may well be made from a variable, but labels cannot be compared with themselves.
without_labels <- function(terms, defining, call) {
  labels <- lapply(defining[names(defining) != "weights"], function(label) {
    if (operator_of(label) %in% c("factor", "as.factor")) label[[2]] else label
  })
  repeated <- vapply(terms, function(term) any(vapply(labels, identical, NA, term)), NA)
  if (any(repeated)) {
    warn(sprintf(
      "`%s` defines the groups or the design, so it is not compared.", names(terms)[repeated][1]
    ), "prw_warning_formula", call)
  }
  terms[!repeated]
}

# A table on the left loses the columns that the design takes from it, as in `rows ~ rows$group`.
without_extracted <- function(table, term, defining, enclosure) {
  related <- Filter(function(label) any(all.vars(label) %in% all.vars(term)), defining)
  if (length(related) == 0 || !is.data.frame(table) && !is.matrix(table)) {
    return(table)
  }
  columns <- if (is.matrix(table)) matrix_columns(table) else as.list(table)
  names(columns) <- make.unique(variable_labels(colnames(table), length(columns)))
  used <- used_columns(Filter(takes_columns, related), columns, enclosure)
  table[, !names(columns) %in% used, drop = FALSE]
}

takes_columns <- function(expression) {
  any(all.names(expression) %in% extractions)
}

# A table or a vector whose rows are named as those of `data` are, in their order.
in_row_order <- function(value, row_names, term, call) {
  own <- names_of_rows(value)
  if (min(length(own), length(row_names)) == 0 || identical(own, row_names)) {
    return(value)
  }
  places <- match(row_names, own)
  if (!anyNA(places) && !anyDuplicated(own)) {
    return(if (is.null(dim(value))) value[places] else value[places, , drop = FALSE])
  }
  if (length(own) == length(row_names) && any(places != seq_along(places), na.rm = TRUE)) {
    warn(c(
      sprintf("`%s` has some of the row names of `data`, but not each once,", deparse1(term)),
      "so its rows are matched by position. Give both the same rows."
    ), "prw_warning_names", call)
  }
  value
}

names_of_rows <- function(value) {
  if (is.data.frame(value)) frame_row_names(value) else rownames(value) %||% names(value)
}

# What a dot in `adjust` stands for, as in lm(); or NULL if the `left` side has one too.
unused_columns <- function(data, left, others) {
  if (!"." %in% all.vars(left)) setdiff(names(data), c(all.vars(left), others))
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
  check_removed(removed, data, NULL, call)
  as.list(data)[!names(data) %in% c(others, removed)]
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
