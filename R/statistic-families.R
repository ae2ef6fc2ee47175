# The families of places, and their features: see views-local.R.

# Neighbourhoods hold about these shares of the rows, and there are so many of each size.
neighbourhood_scales <- data.frame(
  share = 1 / c(8, 30, 120), count = c(40, 360, 600), row.names = c("large", "medium", "small")
)
least_neighbourhood <- 8
# A size is left out unless the budget lets it hold each row so many times.
least_cover <- 3

# A family for each space and size, with the feature of each neighbourhood's `share`.
neighbourhood_families <- function(spaces, budget, store, context) {
  n <- nrow(spaces[[1]])
  scales <- neighbourhood_scales
  each <- budget / length(spaces)
  sizes <- round(pmax(scales$share * n, c(min(least_neighbourhood, n / 2), 0, 0)))
  kept <- sizes >= least_neighbourhood & cumsum(least_cover / scales$share) <= each
  kept[1] <- TRUE
  counts <- pmin(ceiling(scales$count * min(each / sum(scales$count[kept]), 1)), n)
  families <- do.call(c, lapply(unname(spaces), function(points) {
    Map(neighbourhood_family, sizes[kept], counts[kept], list(points), list(store), list(context))
  }))
  names(families) <- paste0(rep(names(spaces), each = sum(kept)), "_", rownames(scales)[kept])
  families
}

neighbourhood_family <- function(size, count, points, store, context) {
  request <- list(centres = sample.int(nrow(points), count) - 1L, size = size)
  found <- native(.Call(C_prw_neighbourhoods, points, request, context$settings), context$call)
  members <- matrix(found$members + 1L, size)
  # A row counts less towards the edge, and the sets have those that count at least half.
  weights <- 1 - ((seq_len(size) - 1) / size)^2
  sets <- function(ranks) lapply(seq_len(count), function(set) members[ranks, set])
  list(
    kind = "near", sets = sets(weights >= 0.5), share = share_features(sets(TRUE), weights, store)
  )
}

share_features <- function(sets, weights, store) {
  terms <- list(set = seq_along(sets), first = rep(1, length(sets)))
  store$add_terms(rep_len(weights, sum(lengths(sets))), sets, terms)
}

least_cell_rows <- 12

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

# So many pairs of columns are looked at within the cells of a partition.
cell_pairs <- 12

# A family for each partition, whose name is its `kind`. All have a `share`. Those that the `budget`
# allows also have `means` and `relations`.
partition_families <- function(partitions, columns, budget, store, context) {
  family_of <- function(sets, kind) {
    sets <- unname(sets[lengths(sets) >= least_cell_rows])
    if (length(sets) == 0) return(list(kind = kind))
    family <- list(kind = kind, sets = sets, share = share_features(sets, 1, store))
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

most_factor_cells <- 40
