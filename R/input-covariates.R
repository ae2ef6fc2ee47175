# The covariates of `adjust`, which means what it means on the right side of lm().

# More columns than this would take minutes to fit.
most_covariates <- 1000

# `adjust` with its terms written out, and without those that it subtracts. `dot` has the columns
# that a dot stands for.
plain_adjust <- function(adjust, dot, call) {
  if (is.null(adjust)) {
    return(NULL)
  }
  named <- all.vars(formula_only(adjust))
  if (length(adjust) != 2 || length(named) == 0) {
    expected <- "a formula with no left side that names covariates, such as `~ age + batch`"
    abort(sprintf("`adjust` must be %s.", expected), "prw_error_argument", call)
  }
  if ("." %in% named && length(dot) == 0) {
    abort(c(
      "A dot in `adjust` stands for the columns of `data` that nothing else uses, and there are",
      "none. Name the covariates, or the variables to compare."
    ), "prw_error_argument", call)
  }
  if (!"." %in% named) dot <- NULL
  check_covariate_count(length(union(setdiff(named, "."), dot)), call)
  model <- stats::terms(adjust, data = list2DF(stats::setNames(as.list(dot), dot)))
  refuse_special_terms(as.list(attr(model, "variables"))[-1], call)
  labels <- attr(model, "term.labels")
  if (length(labels) > 0) stats::reformulate(labels, env = environment(adjust))
}

# Other functions give these a meaning. Here they would be evaluated, and adjust for something else.
refuse_special_terms <- function(variables, call) {
  special <- c("|", "||", "Error", "cluster", "frailty", "offset", "s", "te")
  found <- Find(function(term) sub(".*::", "", operator_of(term)) %in% special, variables)
  if (!is.null(found)) {
    abort(c(
      sprintf("`adjust` takes the plain terms of `lm()`, and not `%s`.", deparse1(found)),
      "In place of a random effect, give blocks that hold several groups as `strata`, and units",
      "that lie in one group as `clusters`. In place of an offset or a smooth, give its variable."
    ), "prw_error_argument", call)
  }
}

check_covariate_count <- function(count, call) {
  if (count > most_covariates) {
    abort(c(
      sprintf("`adjust` makes %s, and the limit is", count_of(count, "column")),
      paste0(format_count(most_covariates), "."), "Use fewer, such as their leading principal",
      "components. A factor of many levels can be given as `strata`."
    ), c("prw_error_limit", "prw_error_argument"), call)
  }
}

# Moves the covariates `wanted` out of the samples, if each has them as columns.
take_covariates <- function(samples, wanted, call) {
  wanted <- Reduce(intersect, lapply(samples, colnames), wanted)
  if (length(wanted) == 0) {
    return(list(samples = samples))
  }
  for (sample in samples) refuse_ambiguous(wanted, colnames(sample), "columns", call)
  samples <- lapply(samples, function(own) if (is.data.frame(own)) as.data.frame(own) else own)
  columns <- lapply(unname(samples), function(sample) {
    own <- sample[, wanted, drop = FALSE]
    as.data.frame(if (isS4(own)) as_sample(own, "adjust", call) else own)
  })
  list(
    columns = do.call(rbind, columns),
    samples = lapply(samples, function(own) own[, !colnames(own) %in% wanted, drop = FALSE])
  )
}

# The covariates for all `n` rows, as a model frame, or NULL. `adjust` is from plain_adjust().
covariate_frame <- function(adjust, data, n, call) {
  if (is.null(adjust)) {
    return(NULL)
  }
  model <- stats::terms(adjust)
  expressions <- as.list(attr(model, "variables"))[-1]
  columns <- lapply(expressions, evaluate_in, data, environment(adjust), call)
  columns <- lapply(columns, function(column) {
    if (is_time(column)) time_numbers(column, column[0]) else with_na_level(column)
  })
  names(columns) <- vapply(expressions, deparse1, "")
  for (name in names(columns)) {
    if (!is.atomic(columns[[name]]) || NROW(columns[[name]]) != n) {
      message <- "`%s`, in `adjust`, must have a value for each of the %s."
      abort(sprintf(message, name, count_of(n, "row")), "prw_error_argument", call)
    }
  }
  check_covariate_count(sum(vapply(columns, NCOL, 1L)), call)
  structure(columns, class = "data.frame", row.names = .set_row_names(n), terms = model)
}
