# Each group's own summary of each variable, on the scale on which it was recorded.

# Matrices of the model's groups by the columns: the fields of summarise_rows(), and the `adjusted`
# means if the `model` has terms.
summaries_by_group <- function(values, model) {
  if (nrow(values) == 0) {
    return(list(mean = values))
  }
  units <- column_units(values)
  values <- divide_columns(values, units)
  own <- lapply(split(seq_along(model$group), model$group), function(at) {
    summarise_rows(values[at, , drop = FALSE], model$weights[at])
  })
  summaries <- lapply(stats::setNames(nm = names(own[[1]])), function(field) {
    unname(do.call(rbind, lapply(own, `[[`, field)))
  })
  if (model$has_terms) summaries$adjusted <- adjusted_means(model, values)
  lapply(summaries, divide_columns, 1 / units)
}

# Each column's `mean`, `sd`, quartiles, `least` and `most`, and the `low` and `high` values that
# leave out the outer rows.
summarise_rows <- function(values, weights) {
  n <- nrow(values)
  weights <- normalise(weights)
  # Measuring from a row keeps a constant exact.
  offsets <- values - by_column(values[1, ], n)
  mean <- colSums(weights * offsets)
  variance <- colSums(weights * (offsets - by_column(mean, n))^2) / max(1 - sum(weights^2), 1e-12)
  ranked <- order(col(values), values, method = "radix")
  sorted <- matrix(values[ranked], n)
  quartiles <- if (all(weights == weights[1])) {
    places <- 1 + (n - 1) * 1:3 / 4
    below <- sorted[floor(places), , drop = FALSE]
    below + places %% 1 * (sorted[ceiling(places), , drop = FALSE] - below)
  } else {
    weighted_quartiles(sorted, matrix(weights[(ranked - 1) %% n + 1], n))
  }
  outer <- outer_rows(n)
  list(
    mean = values[1, ] + mean, sd = sqrt(variance) + if (n > 1) 0 else NA, q1 = quartiles[1, ],
    median = quartiles[2, ],
    q3 = quartiles[3, ], low = sorted[1 + outer, ], high = sorted[n - outer, ], least = sorted[1, ],
    most = sorted[n, ]
  )
}

# The least values that have a quarter, half and three quarters of the weight at or below them.
weighted_quartiles <- function(sorted, weights) {
  reached <- matrix(cumsum(weights), nrow(weights)) - (col(weights) - 1)
  t(matrix(vapply(1:3 / 4, function(share) {
    sorted[cbind(pmin(colSums(reached < share - 1e-9) + 1, nrow(sorted)), seq_len(ncol(sorted)))]
  }, numeric(ncol(sorted))), ncol = 3))
}

# The columns of `by_group` for some variables: a row for each number and group, and for each level
# and group. There are `count` groups, of which the `describer` may lack some.
by_group_rows <- function(values, summaries, coding, describer, count) {
  rows <- function(owner, level, fields) {
    table <- list(
      owner = rep(owner, each = count), level = rep(rep_len(level, length(owner)), each = count)
    )
    fields$n <- tabulate(describer$design$group, length(describer$present))
    for (name in c("n", "mean", "sd", "q1", "median", "q3", "share", "adjusted")) {
      column <- matrix(NA_real_, count, length(owner))
      if (length(fields[[name]]) > 0) column[describer$present, ] <- fields[[name]]
      table[[name]] <- c(column)
    }
    table
  }
  numbers <- which(!coding$nominal)
  levels <- level_shares(values, summaries, coding, describer$model)
  join_chunks(list(
    rows(coding$owner[numbers], NA_character_, lapply(summaries, function(own) own[, numbers])),
    rows(levels$owner, levels$level, levels)
  ))
}

# The `owner`, `level`, `share` and `adjusted` share of every level of every category.
level_shares <- function(values, summaries, coding, model) {
  heights <- level_heights(coding)
  categories <- which(lengths(coding$levels)[coding$owner] > 0 & nrow(values) > 0)
  parts <- lapply(unname(split(categories, coding$owner[categories])), function(columns) {
    owner <- coding$owner[columns[1]]
    if (coding$nominal[columns[1]]) {
      level <- coding$level[columns]
      shares <- lapply(summaries[names(summaries) %in% c("mean", "adjusted")], function(own) {
        own[, columns, drop = FALSE] / heights[columns[1]]
      })
      # Of two levels, the first has no column.
      if (!is.na(coding$base[owner])) {
        level <- c(coding$base[owner], level)
        shares <- lapply(shares, function(own) cbind(1 - own, own))
      }
    } else {
      level <- c(coding$levels[[owner]])
      indicators <- outer(values[, columns], seq_along(level), "==") + 0
      shares <- list(mean = block_means(indicators, model$weights, model$group))
      if (model$has_terms) shares$adjusted <- adjusted_means(model, indicators)
    }
    list(
      owner = rep(owner, length(level)), level = level, share = shares$mean,
      adjusted = shares$adjusted
    )
  })
  if (length(parts) > 0) join_chunks(parts) else list(owner = integer(), level = character())
}

# Puts the rows in the variables' order, and adds what does not depend on the part that they came
# from.
finish_by_group <- function(table, input) {
  table <- as.list(table[order(table$owner), ])
  group <- rep_len(seq_along(input$groups), length(table$owner))
  n <- as.integer(replace(table$n, is.na(table$n), 0))
  forms <- time_forms(input$observations$coding)
  times <- rep(NA_character_, length(n))
  for (owner in which(!vapply(forms, is.null, NA))) {
    at <- which(table$owner == owner & n > 0)
    ends <- lapply(
      table[c("median", "q1", "q3")], function(field) format_times(field[at], forms[[owner]])
    )
    times[at] <- sprintf("%s (%s to %s)", ends$median, ends$q1, ends$q3)
  }
  designed <- has_terms(input$design)
  list2DF(c(
    list(variable = input$observations$coding$variables[table$owner]), table[c("owner", "level")],
    list(group = input$groups[group], n = n, missing = unname(input$sizes[group]) - n),
    table[c("mean", "sd", "q1", "median", "q3", "share", if (designed) "adjusted")],
    if (!all(is.na(times))) list(times = times)
  ))
}
