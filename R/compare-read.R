# The first stage of a comparison: from a study to its input.

check_comparison <- function(permutations, stop_after, scale, conf.level, pairs, control, call) {
  effort <- c("preset", "start", "starts", "tolerance", "max_iterations")
  c(check_options(permutations, stop_after, control, call), list(
    brief_fit = identical(check_control(control, call)[effort], prw_control()[effort]),
    scale = check_scale(scale, call, null = TRUE), pairs = check_flag(pairs, "pairs", call),
    conf.level = check_number(conf.level, "conf.level", call, 0, 1, c("min", "max"))
  ))
}

# `study` is from read_formula() or read_samples(). The input has
#   `pool`     from pool_study(), with a column for each level of a category
#   `coding`   which ties those columns to the variables: see plan_coding()
#   `groups`, `sizes`, `dropped`   the groups' names, and their rows that are used and left out
#   `data`     what a fit needs to know of the user's rows
#   `notes`    sentences for the print on how the data were read
#   `names`    those of the design's variables: see design_names()
read_comparison <- function(study, call) {
  sizes <- count_rows(study, call)
  pool <- pool_study(study, call)
  study$data$samples <- NULL
  coding <- plan_coding(pool$values, study$data$variables, study$levels, call)
  pool$values <- settle_constants(expand_categories(pool$values, coding), call)
  evened <- with_one_precision(pool, coding, names(sizes))
  list(
    pool = evened$pool, notes = evened$note, coding = coding, groups = names(sizes), sizes = sizes,
    dropped = study$offered - sizes, data = study$data, names = study$names
  )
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

# Each group's rows that are used, after checking that there are enough.
count_rows <- function(study, call) {
  sizes <- study$offered
  sizes[] <- 0L
  sizes[names(study$data$weights)] <- vapply(study$data$weights, function(own) sum(own > 0), 1L)
  if (any(sizes < 2)) {
    few <- sprintf("%s has %s", quote_text(names(sizes)), format_count(sizes))[sizes < 2]
    abort(c(
      sprintf("Each group needs at least two usable rows, but %s.", enumerate(few)),
      if (mean(sizes < 2) > 0.5 && length(sizes) > 5) "Is the grouping a measurement?",
      "Leave such groups out, or merge them."
    ), c("prw_error_groups", "prw_error_argument"), call)
  }
  lost <- 1 - lengths(study$data$rows)[names(sizes)] / study$offered
  if (any(lost > 0.2 + 1e-9)) {
    shares <- sprintf("%s of %s", format_share(lost), quote_text(names(sizes)))[lost > 0.2 + 1e-9]
    warn(c(
      sprintf("Missing values cost %s.", enumerate(shares)),
      "The rows that are left may not stand for their group. Consider leaving out the columns with",
      "the most gaps."
    ), "prw_warning_dropped", call)
  }
  sizes
}

# Columns that are constant but for rounding become so exactly.
settle_constants <- function(values, call) {
  constant <- as.logical(unlist(lapply(index_blocks(ncol(values), nrow(values)), function(columns) {
    is_constant(values[, columns, drop = FALSE])
  })))
  if (all(constant)) {
    abort(
      "Every usable column is constant, so there is nothing to compare.",
      c("prw_error_constant", "prw_error_empty"), call
    )
  }
  if (any(constant)) {
    values[, constant] <- rep(apply(values[, constant, drop = FALSE], 2, min), each = nrow(values))
  }
  values
}

# A copy in single precision has other ties than its source, which the test would take for rounding.
# So a column that some groups hold in single precision is brought to that in all.
with_one_precision <- function(pool, coding, groups) {
  with_bits <- function(values, bits) {
    spread <- values * (2^(53 - bits) + 1)
    spread - (spread - values)
  }
  found <- character()
  for (columns in index_blocks(ncol(pool$values), length(pool$group))) {
    values <- pool$values[, columns, drop = FALSE]
    single <- with_bits(values, 24)
    fits <- rowsum(0 + (single != values), pool$group) == 0
    mixed <- which(colSums(fits) > 0 & colSums(!fits) > 0)
    # Whole numbers and halves fit too, but do not fill the bits.
    own <- values[, mixed, drop = FALSE]
    stored <- fits[, mixed, drop = FALSE] &
      rowsum(0 + (own != with_bits(own, 18) & own != round(own)), pool$group) > 0
    mixed <- mixed[colSums(stored) > 0]
    if (length(mixed) == 0) next
    pool$values[, columns[mixed]] <- single[, mixed]
    found <- rbind(found, cbind(coding$name[columns[mixed]], groups[max.col(t(stored[, colSums(stored) > 0, drop = FALSE]), "first")]))
  }
  list(pool = pool, note = if (length(found) > 0) {
    sprintf(
      "%s %s stored in single precision in %s. That is a difference of storage alone, so all groups were compared at that precision.",
      enumerate(found[, 1]), if (nrow(found) > 1) "are" else "is", enumerate(group_phrases(groups)[groups %in% found[, 2]])
    )
  })
}
