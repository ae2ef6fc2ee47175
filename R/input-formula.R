# Reads `variables ~ group`. model.frame() will not do: it has no dot on the left, and cbind() would
# turn a factor into its codes before it could be refused.

# `extras` has the unevaluated `subset`, `weights` and `strata`. Returns `data` as from
# prepare_samples(), with the user's row numbers, the `strata` of its rows, and the two `groups`.
read_formula <- function(formula, data, extras, na.action, na.rm, call) {
  check_formula(formula, call)
  data <- formula_data(data, call)
  evaluate <- function(expression) evaluate_in(expression, data, environment(formula), call)
  others <- unlist(lapply(c(formula[[3]], extras[c("weights", "strata")]), all.vars))
  names <- c(if (is.null(data)) deparse1(formula[[2]]) else "data", deparse1(formula[[3]]))
  values <- as_sample(formula_response(formula[[2]], data, others, evaluate, call), names[1], call)
  if (is.data.frame(data) && nrow(data) == nrow(values) && is.null(rownames(values))) {
    rownames(values) <- frame_row_names(data)
  }
  n <- nrow(values)
  groups <- evaluate(formula[[3]])
  extras <- lapply(extras, evaluate)

  chosen <- subset_rows(extras$subset, n, call)
  if (!is.null(na.action)) {
    labels <- list(group = groups, weights = extras$weights, strata = extras$strata)
    chosen <- apply_na_action(na.action, values, labels, chosen, call)
  }
  grouped <- prepare_groups(values, groups, extras$weights, FALSE, na.rm, call, names, chosen)
  found <- base::names(grouped$samples)
  if (length(found) != 2) {
    abort(c(
      sprintf("`%s` must have two groups, not %d", names[2], length(found)),
      sprintf("(%s).", enumerate(quote_text(found))),
      if (length(found) > 2) "Choose two with `subset`, or see `prw_pairwise()`."
    ), "prw_error_argument", call)
  }
  rows <- unlist(grouped$rows, use.names = FALSE)
  list(
    data = groups_as_pair(grouped, call), groups = found,
    strata = if (!is.null(extras$strata)) check_labels(extras$strata, n, "strata", call, rows)
  )
}

groups_as_pair <- function(grouped, call) {
  samples <- grouped$samples
  weights <- grouped$weights
  data <- prepare_samples(samples[[1]], samples[[2]], weights[[1]], weights[[2]], call = call)
  data[c("rows_x", "rows_y")] <- grouped$rows
  data[c("n_x", "n_y")] <- grouped$n
  data[c("row_names_x", "row_names_y")] <- grouped$row_names
  data
}

check_formula <- function(formula, call) {
  right <- formula[[length(formula)]]
  operator <- if (is.call(right)) deparse1(right[[1]]) else ""
  if (length(formula) != 3 || identical(right, quote(.)) ||
        operator %in% c("+", "-", "*", "/", ":", "|", "^")) {
    abort(c(
      "`formula` must have the variables on its left and one grouping on its right,",
      "as in `cbind(a, b) ~ group` or `. ~ group`. Blocks go in `strata`."
    ), "prw_error_argument", call)
  }
}

formula_data <- function(data, call) {
  if (is.matrix(data)) {
    return(as.data.frame(data))
  }
  if (!is.null(data) && !is.list(data)) {
    abort_argument(data, "data", "a data frame, a list or a matrix", call, "prw_error_type")
  }
  data
}

evaluate_in <- function(expression, data, enclosure, call) {
  tryCatch(eval(expression, data, enclosure), error = function(condition) {
    cause <- conditionMessage(condition)
    message <- sprintf("Cannot evaluate `%s`: %s.", deparse1(expression), cause)
    abort(message, "prw_error_argument", call)
  })
}

# A dot stands for every column of `data` but `others`.
formula_response <- function(left, data, others, evaluate, call) {
  if (identical(left, quote(.))) {
    if (is.null(data)) {
      abort("A formula with a dot needs `data`.", "prw_error_argument", call)
    }
    columns <- as.list(data)[!names(data) %in% others]
  } else {
    terms <- if (is.call(left) && identical(left[[1]], quote(cbind))) as.list(left)[-1] else c(left)
    given <- names(terms) %||% character(length(terms))
    columns <- lapply(terms, evaluate)
    if (length(columns) == 1 && length(dim(columns[[1]])) == 2) {
      return(columns[[1]])
    }
    names(columns) <- ifelse(nzchar(given), given, vapply(terms, deparse1, ""))
  }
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

subset_rows <- function(subset, n, call) {
  if (is.null(subset)) {
    return(seq_len(n))
  }
  if (is.logical(subset) && length(subset) == n) {
    return(unname(which(subset)))
  }
  numbers <- is.numeric(subset) && all((subset * sign(subset[1])) %in% seq_len(n))
  if (!numbers || anyDuplicated(subset)) {
    abort_argument(subset, "subset", "TRUE or FALSE for each row, or distinct row numbers", call)
  }
  seq_len(n)[subset]
}

# Returns those of the rows `chosen` that `na.action` keeps. Labels of the wrong shape are left for
# their own checks to refuse.
apply_na_action <- function(na.action, values, labels, chosen, call) {
  action <- if (is.character(na.action)) get0(na.action[1], mode = "function") else na.action
  if (!is.function(action)) {
    abort_argument(na.action, "na.action", "NULL or a function such as `na.omit`", call)
  }
  labels <- Filter(function(label) is.atomic(label) && length(label) == nrow(values), labels)
  frame <- list2DF(c(list(row = chosen), lapply(labels, function(label) label[chosen])))
  frame$values <- unname(values[chosen, , drop = FALSE])
  action(frame)$row
}
