# Reads `variables ~ group`. model.frame() will not do: it has no dot on the left, and cbind() would
# turn a factor into its codes before it could be refused.

# `extras` has the unevaluated `subset`, `weights`, `strata`, `clusters` and `by`. With `mixed`,
# categories, times and gaps are kept and not refused. `assay` and `counts` are for
# open_container(). Returns a study, as read_samples() does, with the row numbers of `data`.
read_formula <- function(formula, data, extras, na.action, na.rm, call, scale = FALSE,
                         mixed = FALSE, adjust = NULL, assay = NULL, counts = FALSE,
                         most_groups = group_limits[["distance"]]) {
  check_formula(formula, data, call)
  data <- formula_data(data, c(formula, extras, formula_only(adjust)), assay, counts, call)
  evaluate <- function(expression) evaluate_in(expression, data, environment(formula), call)
  names <- c(if (is.null(data)) deparse1(formula[[2]]) else "data", deparse1(formula[[3]]))
  given <- c(list(groups = evaluate(formula[[3]])), lapply(extras, evaluate))
  defining <- c(list(groups = formula[[3]]), extras[names(extras) != "subset"])
  others <- used_columns(defining, data, environment(formula))
  adjust <- plain_adjust(adjust, unused_columns(data, formula[[2]], others), call)
  others <- c(others, used_columns(list(adjust), data, environment(adjust)))
  response <- formula_response(formula, data, others, defining, call)
  table <- read_response(response, data, mixed, names[1], call)
  n <- nrow(table$values)
  if (mixed) given <- lapply(given, with_na_level)
  groups <- if (mixed) blank_as_missing(given$groups) else given$groups
  design <- lapply(design_labels, function(name) given[[name]])
  design$covariates <- covariate_frame(adjust, data, n, call)

  offered <- present_rows(subset_rows(given$subset, n, call), data)
  if (mixed) {
    if (is.null(dim(groups))) refuse_measured_groups(groups[offered], names[2], call)
    table <- with_empty_columns(table, offered, call)
  }
  chosen <- offered
  if (!is.null(na.action)) {
    labels <- c(list(groups, given$weights), design[design_labels], design$covariates)
    chosen <- apply_na_action(na.action, table$values, labels, chosen, call)
  }
  if (isTRUE(na.rm) || mixed) chosen <- chosen[!lacks_design(design, n)[chosen]]
  grouped <- prepare_groups(
    table$values, groups, given$weights, scale, na.rm, call, names, chosen, table$levels, mixed,
    most_groups
  )
  grouped$empty <- union(grouped$empty, table$empty)
  rows <- unlist(grouped$rows, use.names = FALSE)
  labels <- check_labels(groups, n, names[2], call, offered, TRUE)
  dropped <- setdiff(offered[!is.na(labels)], rows)
  gaps <- gaps_outside(table$values[dropped, , drop = FALSE], NULL)
  c(list(
    data = grouped, levels = table$levels, offered = c(table(labels)),
    ungrouped = sum(is.na(labels)),
    lost = c(
      lost_by_column(gaps, grouped$variables, isTRUE(na.rm) || !is.null(na.action)),
      design_gaps(design, seq_len(n) %in% dropped)
    ),
    grouping = names[2], names = design_names(extras, adjust), assay = attr(data, "source"),
    sparse = table$sparse, source = rows, height = n,
    totals = if (counts) whole_totals(formula[[2]], data, table$values, call)[rows],
    fingerprint = fingerprint(list(if (identical(nrow(data), n)) data else response)),
    labels = if (is.null(dim(groups))) groups[offered][match(levels(labels), labels)]
  ), design_of_rows(design, rows, n, call))
}

# The `values` of a formula's left side as a matrix, with the `levels` of its categories, and what
# is left `sparse`.
read_response <- function(response, data, mixed, name, call) {
  parted <- if (mixed && stays_sparse(response)) split_sparse(response, name, call)
  coded <- if (mixed) code_categories(list(parted$dense %||% response), name, call)
  values <- as_sample(coded$samples[[1]] %||% response, name, call)
  if (is.data.frame(data) && nrow(data) == nrow(values) && is.null(rownames(values))) {
    rownames(values) <- frame_row_names(data)
  }
  list(values = values, levels = coded$levels, sparse = parted$sparse)
}

# Marks the columns that are `empty` in these rows, and fills them so that they cost no row.
with_empty_columns <- function(table, rows, call) {
  if (anyNA(table$values)) {
    table$empty <- empty_columns(list(table$values[rows, , drop = FALSE]), call)
    table$values[, table$empty] <- 0
  }
  table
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

formula_name <- function(formula, study, groups = names(study$data$samples)) {
  left <- deparse1(formula[[2]])
  if ("." %in% all.vars(formula[[2]])) {
    count <- max(ncol(study$data$samples[[1]]), length(study$sparse$names))
    left <- paste(
      c(count_of(count, "variable"), if (!is.null(study$assay)) "of", study$assay), collapse = " "
    )
  } else if (!is.null(study$assay)) {
    left <- sprintf("%s, with features from %s,", left, study$assay)
  }
  listed <- if (length(groups) > 0) sprintf(" (%s)", enumerate(groups))
  paste0(left, " by ", study$grouping, listed)
}

check_formula <- function(formula, data, call) {
  right <- formula[[length(formula)]]
  while (operator_of(right) == "(") right <- right[[2]]
  if (length(formula) != 3 || identical(right, quote(.)) ||
        operator_of(right) %in% c("+", "-", "*", "/", ":", "|", "^")) {
    abort(c(
      "`formula` must have the variables on its left and one grouping on its right,",
      "as in `a + b ~ group` or `. ~ group`.", closest_calls(right)
    ), "prw_error_argument", call)
  }
  if (is.null(data) && "." %in% all.vars(formula[[2]])) {
    abort("A formula with a dot needs `data`.", "prw_error_argument", call)
  }
}

# For a container this is its sample table, joined by those features that the `expressions` name.
# All its `features` and their `source` are attributes.
formula_data <- function(data, expressions, assay, counts, call) {
  used <- unlist(lapply(expressions, all.vars))
  if (is_container(data)) {
    opened <- open_container(data, assay, counts, call)
    data <- opened$samples
    features <- colnames(opened$features)
    refuse_ambiguous(used, names(data), "columns of its table of samples", call)
    refuse_ambiguous(setdiff(used, names(data)), features, "features", call)
    warn_if_hidden(intersect(all.vars(expressions[[1]][[2]]), features), names(data), call)
    named <- setdiff(intersect(used, features), names(data))
    data[named] <- lapply(named, function(name) unname(opened$features[, name]))
    return(structure(
      data, features = opened$features, source = opened$source, present = opened$present,
      named = named
    ))
  }
  if (!is.null(assay)) {
    abort("`assay` is only for `data` that is a container of assays.", "prw_error_argument", call)
  }
  data <- plain_table(data)
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data)) {
    expected <- "a data frame, a list, a matrix or a container of assays"
    abort_argument(data, "data", expected, call, "prw_error_type")
  }
  refuse_ambiguous(used, names(data), "columns", call)
  data
}

warn_if_hidden <- function(features, columns, call) {
  hidden <- intersect(features, columns)
  if (length(hidden) > 0) {
    warn(c(
      sprintf("`%s` is both a feature of `data` and a column of its table of samples.", hidden[1]),
      "The column is used. Rename it to compare the feature."
    ), "prw_warning_formula", call)
  }
}

# The totals of a container's samples, if a formula's `left` side names some of its features and has
# these `values`. Otherwise NULL.
whole_totals <- function(left, data, values, call) {
  if ("." %in% all.vars(left) || !any(all.vars(left) %in% attr(data, "named"))) {
    return(NULL)
  }
  features <- attr(data, "features")
  totals <- unname(if (is.matrix(features)) rowSums(features) else Matrix::rowSums(features))
  some <- as_sample(features[spread_over(nrow(features), 50), , drop = FALSE], "data", call)
  if (anyNA(totals) || any(rowSums(values) > totals * (1 + 1e-9), na.rm = TRUE)) {
    refuse_as_counts("the variables of `formula` are no part of their samples' totals.", call)
  }
  refuse_shares(some, call)
  totals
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
  kept <- tryCatch(action(frame), error = function(condition) {
    abort(
      sprintf("`na.action` refused the data: %s.", conditionMessage(condition)),
      "prw_error_missing", call
    )
  })
  if (!is.data.frame(kept) || !all(kept$row %in% chosen)) {
    abort_argument(na.action, "na.action", "a function that returns the rows to keep", call)
  }
  kept$row
}

# An assay can lack some of a container's cells.
present_rows <- function(rows, data) {
  present <- attr(data, "present")
  if (is.null(present)) rows else rows[present[rows]]
}
