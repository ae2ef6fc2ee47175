# Each group's own summary of each variable, on the scale on which it was recorded.

# Matrices of groups by columns: `mean`, `sd`, `q1`, `median`, `q3`, the `adjusted` means if the
# `model` has terms, and the `low` and `high` values that leave out the outer rows.
column_summaries_by_group <- function(pool, model) {
  members <- split(seq_along(pool$group), pool$group)
  blocks <- lapply(index_blocks(ncol(pool$values), length(pool$group)), function(columns) {
    values <- pool$values[, columns, drop = FALSE]
    units <- column_units(values)
    values <- divide_columns(values, units)
    own <- lapply(members, function(at) summarise_rows(values[at, , drop = FALSE], pool$weights[at]))
    summaries <- lapply(stats::setNames(nm = names(own[[1]])), function(field) {
      unname(do.call(rbind, lapply(own, `[[`, field)))
    })
    if (model$has_terms) summaries$adjusted <- adjusted_means(model, values)
    lapply(summaries, divide_columns, 1 / units)
  })
  join_chunks(blocks)
}

# Powers of two near the columns' sizes, in which no square overflows and no digit changes.
column_units <- function(values) {
  2^pmin(pmax(round(log2(column_peaks(values))), -1000), 1000)
}

summarise_rows <- function(values, weights) {
  n <- nrow(values)
  weights <- normalise(weights)
  # Measuring from a row keeps a constant exact.
  offsets <- values - rep(values[1, ], each = n)
  mean <- colSums(weights * offsets)
  variance <- colSums(weights * (offsets - rep(mean, each = n))^2) / max(1 - sum(weights^2), 1e-12)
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
    mean = values[1, ] + mean, sd = sqrt(variance), q1 = quartiles[1, ], median = quartiles[2, ],
    q3 = quartiles[3, ], low = sorted[1 + outer, ], high = sorted[n - outer, ]
  )
}

# The least values that have a quarter, half and three quarters of the weight at or below them.
weighted_quartiles <- function(sorted, weights) {
  reached <- matrix(cumsum(weights), nrow(weights)) - (col(weights) - 1)
  t(matrix(vapply(1:3 / 4, function(share) {
    sorted[cbind(pmin(colSums(reached < share - 1e-9) + 1, nrow(sorted)), seq_len(ncol(sorted)))]
  }, numeric(ncol(sorted))), ncol = 3))
}

# The table `by_group`: a row for each number and group, and for each level and group.
by_group_table <- function(input, summaries, model) {
  coding <- input$coding
  numbers <- which(!coding$nominal)
  of <- function(field, columns) summaries[[field]][, columns, drop = FALSE]
  rows <- function(owner, level, fields) {
    count <- length(input$groups)
    table <- list(
      owner = rep(owner, each = count), level = rep(rep_len(level, length(owner)), each = count),
      group = rep(input$groups, length(owner)), n = rep(unname(input$sizes), length(owner))
    )
    for (name in c("mean", "sd", "q1", "median", "q3", "share", if (model$has_terms) "adjusted")) {
      table[[name]] <- c(fields[[name]]) %||% rep(NA_real_, length(table$owner))
    }
    list2DF(table)
  }
  levels <- level_shares(input, summaries, model)
  table <- rbind(
    rows(coding$owner[numbers], NA_character_, lapply(summaries, function(own) own[, numbers])),
    rows(levels$owner, levels$level, levels)
  )
  table <- table[order(table$owner), ]
  list2DF(c(list(variable = coding$variables[table$owner]), table))
}

# The `owner`, `level`, `share` and `adjusted` share of every level of every category.
level_shares <- function(input, summaries, model) {
  coding <- input$coding
  heights <- level_heights(coding)
  columns_of <- split(seq_along(coding$owner), factor(coding$owner, seq_along(coding$variables)))
  owners <- which(lengths(coding$levels) > 0 & lengths(columns_of) > 0)
  parts <- lapply(owners, function(owner) {
    columns <- columns_of[[owner]]
    if (coding$nominal[columns[1]]) {
      level <- coding$level[columns]
      shares <- lapply(summaries[intersect(c("mean", "adjusted"), names(summaries))], function(own) {
        own[, columns, drop = FALSE] / heights[columns[1]]
      })
      # Of two levels, the first has no column.
      if (!is.na(coding$base[owner])) {
        level <- c(coding$base[owner], level)
        shares <- lapply(shares, function(own) cbind(1 - own, own))
      }
    } else {
      level <- c(coding$levels[[owner]])
      indicators <- outer(input$pool$values[, columns], seq_along(level), "==") + 0
      shares <- list(mean = block_means(indicators, model$weights, model$group))
      if (model$has_terms) shares$adjusted <- adjusted_means(model, indicators)
    }
    list(owner = rep(owner, length(level)), level = level, share = shares$mean, adjusted = shares$adjusted)
  })
  if (length(parts) > 0) join_chunks(parts) else list(owner = integer(), level = character())
}
