# From labelled rows to what a test's statistics see.
#
# A permutation p-value is exact if nothing that goes into a statistic depends on the labels. The
# files statistic-*.R lie below the design and cannot reach them, so every step that does is called
# from this file.

# Returns the `observations` of a comparison, and `notes` on them for the print. `values` are from
# stacked_values(), and `groups` has the groups' names. The labels decide which columns name
# subjects, how deep counts are, and whether a column was stored in single precision. The
# observations are `blind` if none of those steps changed them.
observe_study <- function(study, values, design, groups, composition, call) {
  variables <- study$data$variables
  subjects <- if (is.null(study$sparse)) {
    nested_identifiers(
      values, design$group, study$data, study$levels, !is.null(design$clusters), call
    )
  }
  coding <- if (is.null(study$sparse)) {
    plan_coding(values, variables, study$levels, call, c(study$data$empty, subjects))
  } else {
    plan_coding(matrix(0, 0, length(study$sparse$names)), study$sparse$names, NULL, call)
  }
  observations <- new_observations(values, coding, study$sparse, study$source)
  unused <- coding$variables[setdiff(seq_along(coding$variables), coding$owner)]
  notes <- if (length(unused) > 0) paste0("Columns left out: ", enumerate(unused), ".")
  if (composition) {
    observations$totals <- study$totals
    check_counts(observations, call)
    depths <- even_depths(row_totals(observations, rounded = TRUE), design$group)
    observations <- as_composition(observations, depths)
    notes <- c(notes, thinning = sprintf(
      "Rows are compared as shares of their totals over %s. The test used at most %s of each.",
      if (is.null(study$totals)) "these columns" else "all features",
      count_of(max(depths), "count")
    ))
  } else {
    notes <- c(notes, depth_note(observations, design, groups))
  }
  rounded <- with_one_precision(observations, design$group, groups)
  observations <- completed(rounded$observations, design$cells, design$covariates)
  list(
    observations = observations, blind = is.null(c(subjects, rounded$note)) && !composition,
    notes = c(
      notes, sparse_note(observations), rounded$note, period_note(observations, design$group),
      unseen_note(observations, design$group)
    )
  )
}

# Whether a test's level is exact. `described` is from describe_design(), and `blind` from
# observe_study().
is_exact <- function(described, blind) {
  blind && !described$modelled && !described$weighted && described$idle + described$trimmed == 0
}

# Of some `rows`, those that are tested. The labels decide whether clusters are evened.
tested_rows <- function(design, rows = seq_along(design$group), evened = TRUE) {
  if (!is.null(design$idle)) rows <- rows[!design$idle[rows]]
  if (evened) rows[even_cluster_rows(design_rows(design, rows))] else rows
}

# The `rows` of prw_test(), their `design`, and whether they were `drawn` by their weights, which
# the labels decide.
rows_for_distance <- function(values, design, call) {
  rows <- tested_rows(design, evened = FALSE)
  own <- design_rows(design, rows)
  drawn <- is_weighted(own) && weights_follow_groups(values[rows, , drop = FALSE], own)
  if (drawn) {
    rows <- rows[rows_by_weight(own, call)]
    design$weights[] <- 1
  }
  rows <- tested_rows(design, rows)
  if (drawn) warn_of_thinning(length(rows), length(design$group), call)
  list(rows = rows, design = design_rows(design, rows), drawn = drawn)
}

# Returns the `rows` that prw_compare() tests, their `design`, `shuffling` and labelled `layout`,
# and the `blinded` sample of them. `pair_rows` is as for new_blinded().
blind_study <- function(observations, design, options, call, pair_rows = NULL) {
  # The statistics break ties by the order of the rows, and take the first rows for a sample of all.
  # This order says nothing of the labels, and only that of equal rows depends on the seed.
  n <- length(design$group)
  rows <- value_order(tested_values(observations), design, stats::runif(n))
  rows <- tested_rows(
    design, rows[order(scatter_key(seq_len(n)))], is.null(pair_rows) || max(design$group) == 2
  )
  observations <- observation_rows(observations, rows)
  design <- tested_design(design_rows(design, rows))
  shuffling <- new_shuffling(design, options$permutations)
  nominal <- observations$dense_coding$nominal
  residuals <- tested_residuals(tested_values(observations), design, nominal)
  scaled <- !is.null(options$scale) && !isFALSE(options$scale)
  residuals <- scale_sample(
    residuals, column_divisors(residuals, design, scaled, nominal), "x", call
  )
  layout <- blind_layout(residuals, design, shuffling)
  blinded <- new_blinded(
    observations, residuals, layout, list(settings = options$settings, call = call),
    blocks = design$blocks, designed = has_terms(design),
    exchangeable = is.null(shuffling$model) && !is_weighted(design), pair_rows = pair_rows
  )
  list(
    rows = rows, design = design, shuffling = shuffling, blinded = blinded,
    layout = labelled_layout(layout, design, shuffling, column_form(blinded, "winsorised"))
  )
}

# The statistics rank these values, and the ranks of a poor model's residuals would be mostly a
# function of the covariates. So a continuous column is fitted as it is or as normal scores,
# whichever fits better. A discrete one keeps its ties, and it is only its features that are
# adjusted for the covariates.
tested_residuals <- function(values, design, nominal) {
  blocked <- blind_residuals(values, design[names(design) != "covariates"])
  if (is.null(design$covariates)) {
    return(blocked)
  }
  n <- nrow(values)
  model <- blind_model(design)
  residuals_of <- function(values) {
    left <- centre_columns(less_design(model, values))
    size <- sqrt(colSums(left^2))
    list(values = left, size = size, share = size / sqrt(colSums(centre_columns(values)^2)))
  }
  for (columns in in_blocks(which(!nominal & !is_discrete_column(values)), n)) {
    units <- column_units(values[, columns, drop = FALSE])
    own <- divide_columns(values[, columns, drop = FALSE], units)
    plain <- residuals_of(own)
    scored <- residuals_of(stats::qnorm((apply(own, 2, rank) - 0.5) / n))
    better <- scored$share < plain$share & scored$size > 0
    # Either way a column keeps its units.
    plain$values[, better] <- divide_columns(scored$values, scored$size / plain$size)[, better]
    blocked[, columns] <- divide_columns(plain$values, 1 / units)
  }
  blocked
}
