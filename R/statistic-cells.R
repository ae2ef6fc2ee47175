# Statistics within cells: those of k-means, the strata, and the levels of factors.
#
# A family is one partition of the rows. It has its `kind`, its `sets` of rows, and the numbers of
# its features, with a row for each set.

# Cells are found on so many leading axes. Within them, the statistics look at up to
# `most_local_columns` columns if they can afford to, or else at those axes.
local_axes <- 32
most_local_columns <- 60

# The numbers of cells of k-means, in the order in which they get features of their own.
cell_counts <- c(9, 2, 24, 4)
rows_per_cell <- 20
least_cell_rows <- 12
most_factor_cells <- 40

# So many pairs of columns are looked at within the cells of a partition.
cell_pairs <- 12

# The features that the cells may have. A pair's shuffles are cheap only while they are few.
cell_budget <- function(context) {
  most <- if (is.null(context$pair_rows)) 2800 else 460
  min(max(8e7 %/% length(context$layout$unit), 230), most)
}

looks_at_columns <- function(count, context) {
  count <= most_local_columns && cell_counts[1] * (count + cell_pairs) <= cell_budget(context)
}

# The families of the rows' `points` and of the `factors` from factor_cells(). `columns` has the
# values that are compared within cells.
cell_families <- function(points, columns, factors, store, context) {
  counts <- cell_counts[cell_counts * rows_per_cell <= nrow(columns)]
  clustered <- if (length(counts) > 0) kmeans_cells(points, counts, context)
  clustered <- lapply(clustered, function(cell) split(seq_along(cell), cell))
  of_kind <- function(partitions, kind) stats::setNames(partitions, rep(kind, length(partitions)))
  clustered <- of_kind(clustered, "cells")
  # The first cells of k-means come before the factors, which could take the whole budget.
  partitions <- c(utils::head(clustered, 1), of_kind(factors, "levels"), clustered[-1])
  partition_families(partitions, columns, cell_budget(context), store, context)
}

# A list of partitions of the rows: by the strata, and by each factor, flag or column of two values.
# `recorded` has the values before the design's effects were removed.
factor_cells <- function(pool, recorded, coding) {
  n <- nrow(recorded)
  heads <- recorded[spread_over(n, 20), , drop = FALSE]
  # Most columns that have more values show so at once.
  tied <- colSums(diff(heads) == 0) > 0
  columns <- utils::head(which(coding$nominal | tied), 5 * most_factor_cells)
  sides <- lapply(columns, function(column) {
    values <- replace(recorded[, column], is_gap(pool, column), NA)
    distinct <- sort(unique(values))
    if (length(distinct) == 2) lapply(distinct, function(value) which(values == value))
  })
  two <- lengths(sides) > 0
  partitions <- lapply(split(sides[two], coding$owner[columns[two]]), function(own) {
    if (length(own) == 1) own[[1]] else lapply(own, `[[`, 2)
  })
  partitions <- c(
    if (!is.null(pool$blocks)) list(split(seq_len(n), pool$blocks)),
    partitions[order(!coding$nominal[match(names(partitions), coding$owner)])]
  )
  # A cell that holds nearly all rows would repeat the other views.
  partitions <- lapply(partitions, function(sets) {
    sets[lengths(sets) >= least_cell_rows & lengths(sets) <= 0.9 * n]
  })
  partitions <- partitions[lengths(partitions) %in% seq_len(most_factor_cells)]
  unname(partitions[cumsum(lengths(partitions)) <= most_factor_cells])
}

# A family for each partition, whose name is its `kind`. All have a `share`. Those that the `budget`
# allows also have `means` and `relations`.
partition_families <- function(partitions, columns, budget, store, context) {
  family_of <- function(sets, kind) {
    sets <- unname(sets[lengths(sets) >= least_cell_rows])
    if (length(sets) == 0) return(list(kind = kind))
    family <- list(kind = kind, sets = sets, share = share_features(sets, store))
    cost <- length(sets) * (ncol(columns) + cell_pairs)
    if (cost > budget) return(family)
    budget <<- budget - cost
    cells <- lapply(sets, cell_shape, columns, context)
    family$means <- do.call(rbind, Map(function(rows, cell) {
      terms <- list(set = rep(1, ncol(columns)), first = seq_len(ncol(columns)))
      whitened <- product(columns[rows, , drop = FALSE], cell$whitening, context)
      store$add_terms(centre_columns(whitened), list(rows), terms)
    }, sets, cells))
    if (ncol(columns) > 1) family$relations <- cell_relations(sets, cells, columns, store)
    family
  }
  unname(Map(family_of, partitions, names(partitions)))
}

# The features of the pairs of columns that are most correlated within the cells.
cell_relations <- function(sets, cells, columns, store) {
  strength <- Reduce(`+`, Map(function(rows, cell) length(rows) * cell$correlations^2, sets, cells))
  pairs <- which(upper.tri(strength), arr.ind = TRUE)
  pairs <- pairs[utils::head(order(-signif(strength[pairs], 10)), cell_pairs), , drop = FALSE]
  used <- unique(c(pairs))
  do.call(rbind, Map(function(rows, cell) {
    values <- divide_columns(centre_columns(columns[rows, used, drop = FALSE]), cell$spreads[used])
    terms <- correlation_terms(matrix(match(pairs, used), ncol = 2), cell$correlations[pairs])
    store$add_terms(values, list(rows), terms)
  }, sets, cells))
}

# The `spreads` and `correlations` of the columns in some `rows`, and the matrix for `whitening`
# them. That has the symmetric root, which keeps each column close to itself.
cell_shape <- function(rows, columns, context) {
  values <- centre_columns(columns[utils::head(rows, most_fitted_points), , drop = FALSE])
  covariance <- gram(values, context) / nrow(values)
  spreads <- ifelse(diag(covariance) > 1e-12, sqrt(abs(diag(covariance))), Inf)
  correlations <- covariance / outer(spreads, spreads)
  spectrum <- symmetric_eigen(correlations, context)
  roots <- sqrt(pmax(spectrum$values, 0) + 0.1 + ncol(values) / nrow(values))
  whitening <- product(spectrum$vectors / spreads, t(spectrum$vectors) / roots, context)
  list(spreads = spreads, correlations = correlations, whitening = whitening)
}

share_features <- function(sets, store) {
  terms <- list(set = seq_along(sets), first = rep(1, length(sets)))
  store$add_terms(rep(1, sum(lengths(sets))), sets, terms)
}
