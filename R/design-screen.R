# From a study to the comparisons of a screen. A cell is one group in one subset.

# `study` is from read_formula() or read_samples(). The screen has
#   `study`       with all its rows stacked, as `values`, `weights` and the user's `rows`
#   `members`     for each cell, its rows of positive weight among those
#   `names`       the group of each cell
#   `table`       a row for each comparison: its `group`, `by`, sizes and `note`
#   `pairs`       the cells of each comparison that has no note, with the reference first
#   `reference`, `composition`, `dropped`
read_screen <- function(study, reference, options, call) {
  groups <- names(study$offered)
  if (is.null(reference) && length(groups) != 2) {
    refuse_reference("Give the `reference` that the other groups are compared with.", groups, call)
  }
  reference <- if (is.null(reference)) {
    groups[1]
  } else {
    check_reference(reference, study$labels, groups, call)
  }
  if (options$composition) study <- without_empty_rows(study)
  warn_if_costly(study, usable_sizes(study), costly_columns(study), call)
  data <- study$data
  group <- rep(match(names(data$rows), groups), lengths(data$rows))
  group[groups[group] %in% reference] <- 0L
  study$values <- unname(do.call(rbind, unname(data$samples)))
  study$weights <- unlist(data$weights, use.names = FALSE)
  study$rows <- unlist(data$rows, use.names = FALSE)
  study$data <- data[c("variables", "empty")]
  data <- NULL
  # Subjects are sought in all rows at once, so that every batch leaves out the same columns.
  study$subjects <- if (is.null(study$sparse)) {
    clustered <- !is.null(study$clusters)
    nested_identifiers(study$values, group > 0, study$data, study$levels, clustered, call)
  }
  study$data$empty <- c(study$data$empty, study$subjects)

  subset <- as.integer(study$by %||% rep(1L, length(group)))
  cells <- screen_cells(group, subset, which(!groups %in% reference))
  cell <- match(paste(subset, group), paste(cells$subset, cells$group))
  usable <- which(study$weights > 0)
  members <- unname(split(usable, factor(cell[usable], seq_len(nrow(cells)))))
  compared <- which(cells$group > 0)
  pairs <- rbind(which(cells$group == 0)[cells$subset[compared]], compared, deparse.level = 0)
  table <- data.frame(group = group_column(study$labels, groups)[cells$group[compared]])
  table$by <- levels(study$by)[cells$subset[compared]]
  table[c("n", "n.reference")] <- lapply(2:1, function(side) lengths(members)[pairs[side, ]])
  table$note <- screen_notes(table, pairs, members, study$strata)
  refuse_if_no_pairs(table$note, call)
  list(
    study = study, members = members, names = c(enumerate(reference), groups)[cells$group + 1],
    table = table, pairs = pairs[, is.na(table$note), drop = FALSE], reference = reference,
    composition = options$composition,
    dropped = sum(study$offered, study$ungrouped) - length(usable)
  )
}

# The `group` and `subset` of each cell. Every subset has a cell for the reference, which is group
# 0. A lone group has a cell in every subset. Of several, each has one where it has rows, or else in
# the first.
screen_cells <- function(group, subset, others) {
  subsets <- seq_len(max(subset))
  first <- !duplicated(group + as.double(max(others) + 1) * subset)
  absent <- setdiff(others, group)
  cells <- unique(rbind(
    expand.grid(group = c(0L, others[length(others) == 1]), subset = subsets),
    data.frame(group = c(group[first], absent), subset = c(subset[first], 1L + 0L * absent))
  ))
  cells[order(cells$subset, cells$group), ]
}

# Labels with an order keep their class, so that a plot can follow it.
group_column <- function(labels, groups) {
  if (is.ordered(labels) || is_time(labels)) labels else groups
}

screen_notes <- function(table, pairs, members, strata) {
  notes <- rep(NA_character_, nrow(table))
  if (!is.null(strata)) {
    visited <- lapply(members, function(rows) unique(as.integer(strata[rows])))
    shared <- mapply(function(a, b) any(a %in% b), visited[pairs[2, ]], visited[pairs[1, ]])
    notes[!shared] <- pair_notes[["apart"]]
  }
  notes[table$n.reference < 2] <- pair_notes[["unmatched"]]
  replace(notes, table$n < 2, pair_notes[["small"]])
}

refuse_if_no_pairs <- function(notes, call) {
  if (!anyNA(notes)) {
    abort(c(
      "No group can be compared with `reference`:",
      sprintf("each has %s.", enumerate(unique(notes), last = "or"))
    ), c("prw_error_groups", "prw_error_argument"), call)
  }
}

# The input of a comparison whose groups are these cells.
open_cells <- function(screen, cells, call) {
  open_rows(screen, stats::setNames(screen$members[cells], screen$names[cells]), call)
}

# `members` has the rows of each group, by its name.
open_rows <- function(screen, members, call) {
  whole <- screen$study
  names(members) <- make.unique(names(members))
  study <- with_design_rows(whole, unlist(members, use.names = FALSE))
  study$data[c("samples", "weights", "rows")] <- list(
    lapply(members, function(rows) whole$values[rows, , drop = FALSE]),
    lapply(members, function(rows) whole$weights[rows]),
    lapply(members, function(rows) whole$rows[rows])
  )
  study[c("offered", "ungrouped", "lost")] <- list(lengths(members), 0, numeric())
  if (!is.null(study$sparse)) {
    study$sparse <- sparse_rows(study$sparse, study$source)
    study$source <- seq_along(study$source)
  }
  # The reference has strata that these groups lack, which is no mistake.
  suppressWarnings(read_comparison(study, screen$composition, call), "prw_warning_strata")
}

# Of each row of a table of counts.
screen_totals <- function(screen) {
  study <- screen$study
  if (!is.null(study$sparse)) {
    return(sparse_totals(study$sparse)[study$source])
  }
  study$totals %||% rowSums(study$values)
}
