# The first stage of a comparison: from a study to its input.

# `study` is from read_formula() or read_samples(). The input has
#   `pool`     from pool_study(), with a column for each level of a category and no missing value
#   `coding`   which ties all columns to the variables: see plan_coding()
#   `groups`, `sizes`, `dropped`   the groups' names, and their rows that are used and left out
#   `costly`   the columns whose missing values cost rows, with their counts, most first
#   `data`     what a fit needs to know of the user's rows
#   `source`   the number of each row of the pool, among the `height` that the user gave
#   `factors`  the named strata and the factors among the covariates, for each row of the pool
#   `notes`    sentences for the print on how the data were read
#   `names`    those of the design's variables: see design_names()
read_comparison <- function(study, composition, call) {
  if (composition) study <- without_empty_rows(study)
  costly <- costly_columns(study)
  counted <- count_rows(study, costly, call)
  sizes <- counted[counted > 1]
  groups <- names(sizes)
  study <- with_groups(study, groups)
  pool <- pool_study(study, call)
  study$data$samples <- NULL
  study <- with_design_rows(study, unlist(study$data$weights, use.names = FALSE) > 0)
  coding <- code_pool(pool, study, call)
  if (is.null(pool$sparse)) {
    pool$codes <- many_level_codes(pool$values, coding)
    pool$values <- expand_categories(pool$values, coding)
  }
  counts <- pool
  if (composition) pool <- as_composition(pool, coding, call)
  unused <- coding$variables[setdiff(seq_along(coding$variables), coding$owner)]
  notes <- c(
    if (length(unused) > 0) paste0("Columns left out: ", enumerate(unused), "."),
    if (composition) c(thinning = composition_note(counts)) else depth_note(counts, coding, groups),
    sparse_note(pool)
  )
  counts <- NULL
  evened <- with_one_precision(pool, core_coding(coding, pool), groups)
  pool <- settle_constants(with_gaps_filled(evened$pool), call)
  list(
    pool = pool, coding = coding, groups = groups, sizes = sizes, costly = costly,
    dropped = c(
      study$offered[counted > 1] - sizes, Filter(function(count) count > 0, c(
        "no group" = study$ungrouped, "too small a group" = sum(study$offered[counted <= 1])
      ))
    ),
    data = study$data, names = study$names, source = study$source, height = study$height,
    factors = design_factors(study),
    notes = c(notes, evened$note, period_note(pool, core_coding(coding, pool)))
  )
}

design_factors <- function(study) {
  strata <- if (!is.null(study$strata)) {
    stats::setNames(list(study$strata), study$names$strata %||% "stratum")
  }
  factors <- lapply(c(strata, Filter(is_discrete, as.list(study$covariates))), as_labels)
  Filter(function(labels) nlevels(labels) <= most_factor_cells, factors)
}

costly_columns <- function(study) {
  sort(study$lost[study$lost > 0], decreasing = TRUE)
}

code_pool <- function(pool, study, call) {
  if (!is.null(pool$sparse)) {
    return(plan_coding(matrix(0, 0, length(pool$sparse$names)), pool$sparse$names, NULL, call))
  }
  variables <- study$data$variables
  unused <- c(study$data$empty, nested_identifiers(pool, variables, study$levels, call))
  plan_coding(pool$values, variables, study$levels, call, unused)
}

check_group_count <- function(groups, name, call) {
  if (length(groups) < 2) {
    abort(c(
      sprintf("`%s` must have at least two groups to compare,", name),
      if (length(groups) == 0) "but has none." else sprintf("but has only %s.", quote_text(groups))
    ), c("prw_error_groups", "prw_error_argument"), call)
  }
}

check_all_weighted <- function(weights, call) {
  if (is.list(weights) && length(unique(lengths(weights) > 0)) > 1) {
    abort(c(
      "Give `weights` for every sample, or for none:",
      "weights move with their rows, so the samples must be weighted alike."
    ), "prw_error_weights", call)
  }
}

# Losing more than this share of the rows can change what a study is about.
most_dropped_share <- 0.2

with_groups <- function(study, groups) {
  kept <- names(study$data$rows) %in% groups
  if (all(kept)) {
    return(study)
  }
  rows <- rep(kept, lengths(study$data$rows))
  by_sample <- c("samples", "weights", "rows", "n", "row_names")
  study$data[by_sample] <- lapply(study$data[by_sample], `[`, kept)
  with_design_rows(study, rows)
}

with_design_rows <- function(study, rows) {
  for (field in c("strata", "clusters", "by", "source")) study[[field]] <- study[[field]][rows]
  if (!is.null(study$covariates)) {
    study$covariates <- structure(
      study$covariates[rows, , drop = FALSE], terms = attr(study$covariates, "terms")
    )
  }
  study
}

# Each group's rows that are used, after checking that there are enough.
count_rows <- function(study, costly, call) {
  sizes <- usable_sizes(study)
  if (any(sizes < 2)) {
    few <- sprintf("%s has %s", quote_text(names(sizes)), format_count(sizes))[sizes < 2]
    message <- sprintf("Each group needs at least two usable rows, but %s.", enumerate(few))
    if (sum(sizes >= 2) < 2 || sum(sizes[sizes < 2]) > most_dropped_share * sum(sizes)) {
      abort(c(
        message, if (mean(sizes < 2) > 0.5 && length(sizes) > 5) "Is the grouping a measurement?",
        "Leave such groups out, or merge them."
      ), c("prw_error_groups", "prw_error_argument"), call)
    }
    warn(c(message, "Such groups are left out."), "prw_warning_groups", call)
  }
  warn_if_costly(study, sizes, costly, call)
  sizes
}

usable_sizes <- function(study) {
  sizes <- study$offered
  sizes[] <- 0L
  sizes[names(study$data$weights)] <- vapply(study$data$weights, function(own) sum(own > 0), 1L)
  sizes
}

warn_if_costly <- function(study, sizes, costly, call) {
  lost <- 1 - lengths(study$data$rows)[names(sizes)] / study$offered
  lost[sizes < 2] <- 0
  heavy <- lost > most_dropped_share + 1e-9
  if (any(heavy)) {
    shares <- sprintf("%s of %s", format_share(lost), quote_text(names(sizes)))[heavy]
    warn(c(
      sprintf("Missing values cost %s.", enumerate(shares)),
      "The rows that are left may not stand for their group.", costly_phrase(costly)
    ), "prw_warning_dropped", call)
  }
}

# Columns that are constant but for rounding become so exactly.
settle_constants <- function(pool, call) {
  values <- pool$values
  constant <- is_constant(values[spread_over(nrow(values), 5), , drop = FALSE])
  for (columns in in_blocks(which(constant), nrow(values))) {
    constant[columns] <- is_constant(values[, columns, drop = FALSE])
  }
  if (all(constant) && is.null(pool$gaps)) {
    abort(
      "Every usable column is constant, so there is nothing to compare.",
      c("prw_error_constant", "prw_error_empty"), call, note = pair_notes[["constant"]]
    )
  }
  if (any(constant)) {
    least <- apply(values[, constant, drop = FALSE], 2, min)
    pool$values[, constant] <- by_column(least, nrow(values))
  }
  pool
}

costly_phrase <- function(costly) {
  if (length(costly) > 0) {
    counted <- sprintf("%s (%s)", names(costly), format_count(unname(costly)))
    sprintf("The most gaps in the dropped rows are in %s.", enumerate(counted, 4))
  }
}
