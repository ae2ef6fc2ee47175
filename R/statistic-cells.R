# Cells and their features. The cells are those of k-means, the strata, the levels of factors, and
# the rows that lack a variable.
#
# A family is one partition of the rows. It has its `kind`, its `sets` of rows, and the numbers of
# its features, with a row for each set.

# The numbers of cells of k-means, in the order in which they get features of their own.
cell_counts <- c(9, 2, 24, 4)
rows_per_cell <- 20
least_cell_rows <- 12
most_factor_cells <- 40

# So many pairs of columns are looked at within the cells of a partition.
cell_pairs <- 12

# The features that the cells may have. A pair's shuffles are cheap only while they are few.
cell_budget <- function(blinded) {
  most <- if (is.null(blinded$pair_rows)) 2800 else 460
  min(max(8e7 %/% nrow(blinded$residuals), 230), most)
}

most_local_columns <- 60

# What is compared within cells: the columns if they are few enough, and otherwise the leading axes.
local_columns <- function(blinded) {
  d <- ncol(blinded$residuals)
  if (d <= most_local_columns && cell_counts[1] * (d + cell_pairs) <= cell_budget(blinded)) {
    column_form(blinded, "winsorised")
  } else {
    leading_rows(blinded, "winsorised")
  }
}

cell_families <- function(blinded) {
  once(blinded, "cells", partition_families(cell_partitions(blinded), blinded))
}

# Lists of sets of rows, each named by its kind.
cell_partitions <- function(blinded) {
  counts <- cell_counts[cell_counts * rows_per_cell <= nrow(blinded$residuals)]
  clustered <- if (length(counts) > 0) {
    kmeans_cells(leading_rows(blinded, "winsorised"), counts, blinded$context)
  }
  clustered <- lapply(clustered, function(cell) split(seq_along(cell), cell))
  of_kind <- function(partitions, kind) stats::setNames(partitions, rep(kind, length(partitions)))
  clustered <- of_kind(clustered, "cells")
  # The first cells of k-means come before the factors, which could take the whole budget.
  c(
    utils::head(clustered, 1), of_kind(factor_cells(blinded), "levels"), clustered[-1],
    of_kind(gap_cells(blinded), "gaps")
  )
}

# The rows that lack a variable, for each of those that have most gaps. The values that are filled
# in make them a cluster, which must be known for what it is.
gap_cells <- function(blinded) {
  flags <- variable_gaps(blinded$observations)$flags %||% matrix(0, 0, 0)
  columns <- utils::head(order(-colSums(flags)), most_factor_cells)
  sets <- unique(lapply(columns, function(column) which(flags[, column] > 0)))
  if (length(sets) > 0) list(sets) else list()
}

# A list of partitions of the rows: by the strata, and by each factor, flag or column of two values.
factor_cells <- function(blinded) {
  coding <- blinded$observations$dense_coding
  values <- tested_values(blinded$observations)
  gaps <- gap_flags(blinded$observations)
  n <- nrow(values)
  heads <- values[spread_over(n, 20), , drop = FALSE]
  # Most columns that have more values show so at once.
  tied <- colSums(diff(heads) == 0) > 0
  columns <- utils::head(which(coding$nominal | tied), 5 * most_factor_cells)
  sides <- lapply(columns, function(column) {
    own <- replace(values[, column], gaps[, column], NA)
    distinct <- sort(unique(own))
    if (length(distinct) == 2) lapply(distinct, function(value) which(own == value))
  })
  two <- lengths(sides) > 0
  partitions <- lapply(split(sides[two], coding$owner[columns[two]]), function(own) {
    if (length(own) == 1) own[[1]] else lapply(own, `[[`, 2)
  })
  partitions <- c(
    if (!is.null(blinded$blocks)) list(split(seq_len(n), blinded$blocks)),
    partitions[order(!coding$nominal[match(names(partitions), coding$owner)])]
  )
  # A cell that holds nearly all rows would repeat the other views.
  partitions <- lapply(partitions, function(sets) {
    sets[lengths(sets) >= least_cell_rows & lengths(sets) <= 0.9 * n]
  })
  partitions <- partitions[lengths(partitions) %in% seq_len(most_factor_cells)]
  unname(partitions[cumsum(lengths(partitions)) <= most_factor_cells])
}

# A family for each partition, whose name is its `kind`. All have a `share`. Those that the budget
# allows also have `means` and `relations`.
partition_families <- function(partitions, blinded) {
  columns <- local_columns(blinded)
  budget <- cell_budget(blinded)
  store <- blinded$store
  context <- blinded$context
  family_of <- function(sets, kind) {
    sets <- unname(sets[lengths(sets) >= least_cell_rows])
    if (length(sets) == 0) return(list(kind = kind))
    family <- list(kind = kind, sets = sets, share = share_features(sets, store))
    cost <- length(sets) * (ncol(columns) + cell_pairs)
    if (cost > budget || kind == "gaps") return(family)
    budget <<- budget - cost
    cells <- lapply(sets, cell_shape, columns, context)
    family$means <- do.call(rbind, Map(function(rows, cell) {
      whitened <- product(columns[rows, , drop = FALSE], cell$whitening, context)
      store$add_terms(centre_columns(whitened), list(rows), list(first = seq_len(ncol(columns))))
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
# them.
cell_shape <- function(rows, columns, context) {
  values <- centre_columns(columns[utils::head(rows, most_fitted_points), , drop = FALSE])
  covariance <- gram(values, context) / nrow(values)
  spreads <- ifelse(diag(covariance) > 1e-12, sqrt(abs(diag(covariance))), Inf)
  correlations <- covariance / outer(spreads, spreads)
  whitening <- whitening_matrix(
    symmetric_eigen(correlations, context), 0.1 + ncol(values) / nrow(values), spreads, context
  )
  list(spreads = spreads, correlations = correlations, whitening = whitening)
}

share_features <- function(sets, store) {
  terms <- list(set = seq_along(sets), first = rep(1, length(sets)))
  store$add_terms(rep(1, sum(lengths(sets))), sets, terms)
}
