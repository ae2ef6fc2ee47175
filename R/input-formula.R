# Reads `variables ~ group`. model.frame() will not do: it has no dot on the left, and cbind() would
# turn a factor into its codes before it could be refused.

# `extras` has the unevaluated `subset`, `weights`, `strata` and `clusters`. With `mixed`,
# categories are coded and not refused. Returns a study, as read_samples() does, with the row
# numbers of `data`.
read_formula <- function(formula, data, extras, na.action, na.rm, call, scale = FALSE,
                         mixed = FALSE, adjust = NULL) {
  check_formula(formula, call)
  data <- formula_data(data, call)
  evaluate <- function(expression) evaluate_in(expression, data, environment(formula), call)
  design <- c(formula[[3]], extras[c("weights", "strata", "clusters")], formula_only(adjust))
  names <- c(if (is.null(data)) deparse1(formula[[2]]) else "data", deparse1(formula[[3]]))
  response <- formula_response(formula[[2]], data, unlist(lapply(design, all.vars)), evaluate, call)
  groups <- evaluate(formula[[3]])
  if (mixed) groups <- blank_as_missing(groups)
  coded <- if (mixed) code_categories(list(response), names[1], call)
  values <- as_sample(coded$samples[[1]] %||% response, names[1], call)
  if (is.data.frame(data) && nrow(data) == nrow(values) && is.null(rownames(values))) {
    rownames(values) <- frame_row_names(data)
  }
  n <- nrow(values)
  written <- extras
  extras <- lapply(extras, evaluate)
  design <- list(strata = extras$strata, clusters = extras$clusters)
  design$covariates <- covariate_frame(adjust, data, n, call)

  offered <- subset_rows(extras$subset, n, call)
  chosen <- offered
  if (!is.null(na.action)) {
    labels <- c(list(groups, extras$weights), design[1:2], design$covariates)
    chosen <- apply_na_action(na.action, values, labels, chosen, call)
  }
  if (isTRUE(na.rm)) chosen <- chosen[!lacks_design(design, n)[chosen]]
  grouped <- prepare_groups(
    values, groups, extras$weights, scale, na.rm, call, names, chosen, coded$levels
  )
  labels <- check_labels(groups, n, names[2], call, offered, TRUE)
  c(
    list(data = grouped, levels = coded$levels, offered = c(table(labels)), grouping = names[2]),
    list(names = design_names(written, adjust)),
    design_of_rows(design, unlist(grouped$rows, use.names = FALSE), n, call)
  )
}

formula_only <- function(value) {
  if (inherits(value, "formula")) value
}

# For the functions that compare exactly two groups.
check_two_groups <- function(study, many, call) {
  found <- names(study$data$samples)
  if (length(found) != 2) {
    abort(c(
      sprintf("`%s` must have two groups, not %d", study$grouping, length(found)),
      sprintf("(%s).", enumerate(quote_text(found))),
      if (length(found) > 2) sprintf("Choose two with `subset`, or use %s.", many)
    ), "prw_error_argument", call)
  }
}

# Arguments that are given, but belong to the other form of a call.
refuse_with_formula <- function(arguments, call) {
  refuse_given(arguments, "With a formula, give `weights` in place of %s.", call)
}

refuse_without_formula <- function(arguments, call) {
  refuse_given(arguments, "Only a formula can take %s.", call)
}

refuse_given <- function(arguments, message, call) {
  given <- names(Filter(Negate(is.null), arguments))
  if (length(given) > 0) {
    abort(sprintf(message, enumerate(backtick(given))), "prw_error_argument", call)
  }
}

formula_name <- function(formula, study) {
  left <- deparse1(formula[[2]])
  if ("." %in% all.vars(formula[[2]])) left <- count_of(ncol(study$data$samples[[1]]), "variable")
  sprintf("%s by %s (%s)", left, study$grouping, enumerate(names(study$data$samples)))
}

check_formula <- function(formula, call) {
  right <- formula[[length(formula)]]
  if (length(formula) != 3 || identical(right, quote(.)) ||
        operator_of(right) %in% c("+", "-", "*", "/", ":", "|", "^")) {
    abort(c(
      "`formula` must have the variables on its left and one grouping on its right,",
      "as in `a + b ~ group` or `. ~ group`. Blocks go in `strata`, and covariates in the",
      "`adjust` of `prw_compare()`."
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
  names(labels) <- sprintf("label%d", seq_along(labels))
  frame <- list2DF(c(list(row = chosen), lapply(labels, function(label) label[chosen])))
  frame$values <- unname(values[chosen, , drop = FALSE])
  action(frame)$row
}
