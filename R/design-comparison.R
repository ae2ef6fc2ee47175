# From a study to the input of a comparison.

# `study` is from read_formula() or read_samples(). The input has
#   `observations`, `design`       of the rows that are used
#   `groups`, `sizes`, `dropped`   the groups' names, and their rows that are used and left out
#   `costly`   the columns whose missing values cost rows, with their counts, most first
#   `data`     what a fit needs to know of the user's rows
#   `source`   the number of each row, among the `height` that the user gave, which have a
#              `fingerprint`
#   `factors`  the named strata and the factors among the covariates, for each row
#   `notes`    sentences for the print on how the data were read
#   `blind`    whether the labels played no part in that
#   `names`    those of the design's variables: see design_names()
read_comparison <- function(study, composition, call) {
  if (composition) study <- without_empty_rows(study)
  costly <- costly_columns(study)
  counted <- count_rows(study, costly, call)
  sizes <- counted[counted > 1]
  groups <- names(sizes)
  study <- with_groups(study, groups)
  values <- stacked_values(study)
  design <- read_design(study, values, call)
  study$data$samples <- NULL
  kept <- which(unlist(study$data$weights, use.names = FALSE) > 0)[design$matched]
  study <- with_design_rows(study, kept)
  values <- take_rows(values, which(design$matched))
  unmatched <- sizes - tabulate(design$group)
  observed <- observe_study(study, values, design, groups, composition, call)
  refuse_if_constant(observed$observations, call)
  list(
    observations = observed$observations, design = design, groups = groups,
    sizes = sizes - unmatched, costly = costly, notes = observed$notes, blind = observed$blind,
    dropped = c(
      study$offered[counted > 1] - sizes, Filter(function(count) count > 0, c(
        "no group" = study$ungrouped, "too small a group" = sum(study$offered[counted <= 1]),
        "a stratum of one group" = sum(unmatched)
      ))
    ),
    data = study$data, names = study$names, source = study$source, height = study$height,
    fingerprint = study$fingerprint,
    factors = design_factors(study)
  )
}

# The input of some of its `groups`, in that order. It is for tests and descriptions, and lacks what
# ties its rows to the user's.
input_groups <- function(input, groups) {
  list(
    observations = observation_rows(input$observations, which(input$design$group %in% groups)),
    design = design_groups(input$design, groups), groups = input$groups[groups],
    sizes = input$sizes[groups]
  )
}

refuse_if_constant <- function(observations, call) {
  if (is.null(observations$filled) && all(constant_columns(observations$recorded))) {
    abort(
      "Every usable column is constant, so there is nothing to compare.",
      c("prw_error_constant", "prw_error_empty"), call, note = pair_notes[["constant"]]
    )
  }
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
  by_sample <- c("samples", "weights", "rows", "n", "row_names", "called")
  study$data[by_sample] <- lapply(study$data[by_sample], `[`, kept)
  with_design_rows(study, rows)
}

with_design_rows <- function(study, rows) {
  by_row <- intersect(c(design_labels, "source", "totals"), names(study))
  study[by_row] <- lapply(study[by_row], `[`, rows)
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

costly_phrase <- function(costly) {
  if (length(costly) > 0) {
    counted <- sprintf("%s (%s)", names(costly), format_count(unname(costly)))
    sprintf("The most gaps in the dropped rows are in %s.", enumerate(counted, 4))
  }
}
