# A study: samples with their design. It has
#   `data`        from prepare_sample_list()
#   `levels`      from code_categories(), or NULL
#   `offered`     each group's number of rows before any were dropped
#   `strata`, `clusters`, `by`, `covariates`   for the kept rows of all samples in turn, or NULL
#   `labels`      each group's label as it was given, if it is from a formula
#   `ungrouped`   the rows that have no group, if it is from a formula
#   `lost`        by column: its missing values in the rows that were dropped
#   `source`      the kept rows' numbers among all that were given, which are `height`
#   `fingerprint` of those, from fingerprint()
#   `totals`      of the kept rows, if they are counts of which only some columns are compared
#   `sparse`      from split_sparse(), or NULL
#   `names`       from design_names()
#   `run_length`  in place of `clusters`, if the user gave a number

design_labels <- c(strata = "strata", clusters = "clusters", by = "by")

# `samples` is from name_samples(). `design` has the user's `design_labels` and `adjust`, and the
# former as they were `written`. With `mixed`, categories, times and gaps are kept and not refused.
read_samples <- function(samples, design, na.rm, call, mixed = FALSE) {
  samples$samples[] <- lapply(samples$samples, plain_table)
  for (i in which(vapply(samples$samples, is.table, NA))) {
    weights <- if (length(samples$weights) >= i) samples$weights[[i]]
    counted <- read_counts(samples$samples[[i]], weights, samples$names[i], call, repeated = TRUE)
    samples$samples[[i]] <- unclass(counted$sample)
  }
  sizes <- vapply(samples$samples, NROW, integer(1))
  sample_of <- factor(rep(seq_along(sizes), sizes), seq_along(sizes))
  adjust <- plain_adjust(design$adjust, NULL, call)
  names <- design_names(design$written, adjust)
  design <- lapply(design_labels, function(name) {
    stack_labels(if (mixed) with_na_level(design[[name]]) else design[[name]], name, sizes, call)
  })
  printed <- if (mixed) fingerprint(samples$samples)
  covariates <- take_covariates(samples$samples, all.vars(adjust), call)
  samples$samples <- covariates$samples
  stacked <- if (mixed) stack_sparse(samples$samples, samples$names, call)
  if (!is.null(stacked)) {
    stacked <- split_sparse(stacked, "x", call)
    samples$samples[] <- lapply(split(seq_along(sample_of), sample_of), function(rows) {
      stacked$dense[rows, , drop = FALSE]
    })
  }
  design$covariates <- covariate_frame(adjust, covariates$columns, sum(sizes), call)
  coded <- if (mixed) code_categories(samples$samples, samples$names, call)
  unwanted <- lacks_design(design, sum(sizes)) & (isTRUE(na.rm) || mixed)
  data <- prepare_sample_list(
    coded$samples %||% samples$samples, samples$weights, FALSE, na.rm, call, samples$names,
    samples$weight_names, split(unwanted, sample_of), coded$levels, gaps = mixed
  )
  rows <- unlist(Map(`+`, data$rows, cumsum(sizes) - sizes), use.names = FALSE)
  c(
    list(
      data = data, levels = coded$levels, offered = sizes, names = names, sparse = stacked$sparse,
      source = rows, height = sum(sizes), fingerprint = printed,
      lost = c(lost_by_column(data$lost, data$variables, na.rm), design_gaps(design, unwanted))
    ),
    design_of_rows(design, rows, sum(sizes), call)
  )
}

lost_by_column <- function(counts, variables, dropping) {
  if (isTRUE(dropping)) stats::setNames(counts, variable_labels(variables, length(counts)))
}

# The missing values of each part of the design, among the rows that are `flagged`.
design_gaps <- function(design, flagged) {
  parts <- c(design[design_labels], design$covariates)
  vapply(parts, function(part) sum(lacks_design(list(strata = part), length(flagged)) & flagged), 0)
}

# What the print calls the `design_labels` and the `covariates`. Under do.call() the former
# are `written` as their values, and have no names.
design_names <- function(written, adjust) {
  if (is_number(written$clusters)) {
    written$clusters <- as.name(sprintf("runs of about %s rows", written$clusters))
  }
  c(
    lapply(Filter(is.language, written[design_labels]), deparse1),
    if (!is.null(adjust)) list(covariates = attr(stats::terms(adjust), "term.labels"))
  )
}

# Two samples, as name_samples() gives a list of them.
name_pair <- function(x, y, weights_x, weights_y, call) {
  if (is.null(weights_x) != is.null(weights_y)) {
    abort(c(
      "Give both `weights_x` and `weights_y`, or neither:",
      "weights move with their rows, so the samples must be weighted alike."
    ), "prw_error_weights", call)
  }
  refuse_labels_as_sample(x, y, call)
  list(
    samples = list(x, y), weights = list(weights_x, weights_y), names = c("x", "y"),
    weight_names = c("weights_x", "weights_y")
  )
}

# A list of samples, labelled by name or number, with its weights and what messages call each.
name_samples <- function(samples, weights, call, most_groups = Inf) {
  check_group_limit(length(samples), most_groups, "x", call)
  labels <- valid_text(variable_names(names(samples)) %||% character(length(samples)))
  index <- ifelse(nzchar(labels), quote_text(labels), seq_along(samples))
  labels[!nzchar(labels)] <- which(!nzchar(labels))
  if (anyDuplicated(labels)) {
    repeated <- enumerate_as("name", quote_text(unique(labels[duplicated(labels)])))
    abort(sprintf("`x` repeats the %s.", repeated), "prw_error_argument", call)
  }
  weights <- by_sample_name(weights, samples, "weights", "prw_error_weights", call)
  # split() leaves an empty sample for each unused level.
  used <- vapply(samples, function(sample) is.null(sample) || NROW(sample) > 0, NA)
  if (is.list(weights) && length(weights) == length(samples)) {
    weights <- weights[used]
  }
  list(
    samples = stats::setNames(as.list(samples), labels)[used], weights = weights,
    names = sprintf("x[[%s]]", index[used]), weight_names = sprintf("weights[[%s]]", index[used])
  )
}

# A named list with an entry for each named sample is put in their order.
by_sample_name <- function(entries, samples, name, class, call) {
  if (!is.list(entries) || is.null(names(entries)) || is.null(names(samples))) {
    return(entries)
  }
  if (!setequal(names(entries), names(samples)) || length(entries) != length(samples)) {
    abort(sprintf("The names of `%s` must be those of `x`.", name), class, call)
  }
  entries[match(make.unique(names(samples)), make.unique(names(entries)))]
}

# Labels for the rows of all samples in turn, from such a vector or from a list of one for each.
stack_labels <- function(labels, name, sizes, call) {
  if (!is.list(labels) || is.data.frame(labels)) {
    return(labels)
  }
  if (length(labels) != length(sizes)) labels <- labels[lengths(labels) > 0]
  if (length(labels) != length(sizes)) {
    abort_argument(labels, name, "a vector, or a list of one vector for each sample", call)
  }
  labels <- by_sample_name(labels, sizes, name, "prw_error_argument", call)
  checked <- lapply(seq_along(sizes), function(i) {
    check_labels(labels[[i]], sizes[[i]], sprintf("%s[[%d]]", name, i), call, drop_missing = TRUE)
  })
  # One value can have other texts in other samples.
  valued <- all(vapply(labels, is_time, NA)) ||
    all(vapply(labels, function(own) is.numeric(own) && !is.object(own), NA))
  do.call(c, if (valued) unname(labels) else checked)
}

# Labels of the wrong shape are left for their own checks to refuse.
lacks_design <- function(design, n) {
  parts <- c(design[design_labels], design$covariates)
  parts <- Filter(function(part) is.atomic(part) && NROW(part) == n, parts)
  Reduce(`|`, lapply(parts, function(part) rowSums(as.matrix(is.na(part))) > 0), logical(n))
}

design_of_rows <- function(design, rows, n, call) {
  labels <- function(name) {
    if (is.null(design[[name]])) return(NULL)
    labels <- check_labels(design[[name]], n, name, call, rows, FALSE)
    warn_if_alike(levels(labels), backtick(name), call)
    labels
  }
  kept <- list(strata = labels("strata"), by = labels("by"))
  if (is.numeric(design$clusters) && length(design$clusters) == 1) {
    kept$run_length <- check_count(design$clusters, "clusters", call)
  } else {
    kept$clusters <- labels("clusters")
  }
  frame <- design$covariates
  if (!is.null(frame)) {
    for (name in names(Filter(is_category, frame))) {
      warn_if_alike(
        levels(as_labels(frame[[name]][rows])), sprintf("`%s`, in `adjust`,", name), call
      )
    }
    kept$covariates <- structure(frame[rows, , drop = FALSE], terms = attr(frame, "terms"))
  }
  kept
}
