# The local views, which look at one place in the data at a time. A place is a neighbourhood, a cell of
# k-means, a stratum or a level of a factor. None of them sees the labels.

# Places are found on so many leading axes. Within them, the views look at up to `most_local_columns`
# columns, or else at those axes.
local_axes <- 32
most_local_columns <- 60

# The local features that a pool of so many rows can afford. Each shuffle of a pair is cheap only
# while they are few.
local_budget <- function(context) {
  min(max(3e8 %/% length(context$layout$unit), 400), if (is.null(context$pair_rows)) 4800 else 800)
}

# `spaces` has the rows as `given`, `tamed` and `whitened`, on `local_axes` axes, and `columns` has the
# values that are compared within cells. `factors` is from factor_cells(). Returns the `summaries`,
# and the `places`: the `sets` of rows that summaries name, those that are `given` by `factors`, and
# the rows as whitened `points` and as `columns`.
local_views <- function(spaces, columns, factors, store, context) {
  budget <- local_budget(context)
  near <- neighbourhood_features(spaces[c("given", "whitened")], budget / 2, store, context)
  counts <- cell_counts[cell_counts * rows_per_cell <= nrow(columns)]
  clustered <- if (length(counts) > 0) kmeans_cells(spaces$tamed, counts, context)
  partitions <- c(factors, lapply(clustered, function(cell) split(seq_along(cell), cell)))
  # The first cells of k-means come before the factors, which could take the whole budget.
  turns <- order(seq_along(partitions) != length(factors) + 1)
  of_factors <- turns <= length(factors)
  cells <- partition_features(partitions[turns], columns, budget / 2, store, context)

  families <- c(near, cells)
  counts <- lengths(lapply(families, `[[`, "sets"))
  for (at in seq_along(families)) families[[at]]$set <- sum(counts[seq_len(at - 1)]) + seq_len(counts[at])
  cells <- families[-seq_along(near)]
  groups <- length(context$layout$sizes)
  sums <- lapply(near[!grepl("large", names(near))], function(own) sum_of(own$share))
  list(
    summaries = c(sums, list(
      one_place = strongest_place(families, "share"),
      level_mean = strongest_place(cells[of_factors], "means", moved = TRUE),
      level_means = place_sums(cells[of_factors], "means", groups, across = TRUE),
      cell_mean = strongest_place(cells[!of_factors], "means", moved = TRUE),
      cell_means = place_sums(cells, "means", groups, moved = TRUE),
      cell_relations = place_sums(cells, "relations", groups, across = TRUE)
    )),
    places = list(
      sets = do.call(c, unname(lapply(families, `[[`, "sets"))), points = spaces$whitened, columns = columns, given = unlist(lapply(cells[of_factors], `[[`, "set"))
    )
  )
}

# Neighbourhoods hold about these shares of the rows, and there are so many of each size.
neighbourhood_scales <- data.frame(
  share = 1 / c(8, 30, 120), count = c(40, 360, 600), row.names = c("large", "medium", "small")
)
least_neighbourhood <- 8

# For each space and size: the `sets` of rows, and the feature of each one's `share`. A row counts
# less towards the edge, and the sets have those that count at least half.
neighbourhood_features <- function(spaces, budget, store, context) {
  n <- nrow(spaces[[1]])
  scales <- neighbourhood_scales
  scales$size <- round(pmax(scales$share * n, c(min(least_neighbourhood, n / 2), 0, 0)))
  scales <- scales[c(TRUE, scales$size[-1] >= least_neighbourhood), ]
  # A size is left out before the rest would hold each row less than three times.
  least <- 3 / scales$share
  scales <- scales[cumsum(least) * length(spaces) <= max(budget, least[1] * length(spaces)), ]
  scales$count <- pmin(ceiling(scales$count * min(budget / length(spaces) / sum(scales$count), 1)), n)
  families <- lapply(spaces, function(points) {
    Map(function(size, count) {
      request <- list(centres = sample.int(n, count) - 1L, size = size)
      found <- native(.Call(C_prw_neighbourhoods, points, request, context$settings), context$call)
      members <- matrix(found$members + 1L, size)
      weights <- 1 - ((seq_len(size) - 1) / size)^2
      sets <- function(kept) lapply(seq_len(count), function(set) members[kept, set])
      terms <- list(set = seq_len(count), first = rep(1, count))
      list(sets = sets(weights >= 0.5), share = store$add_terms(rep(weights, count), sets(TRUE), terms))
    }, stats::setNames(scales$size, rownames(scales)), scales$count)
  })
  families <- do.call(c, families)
  stats::setNames(families, sub(".", "_", names(families), fixed = TRUE))
}

# The numbers of cells, in the order in which they get features of their own.
cell_counts <- c(9, 2, 24, 4)
rows_per_cell <- 20
least_cell_rows <- 12
most_factor_cells <- 40

# A list of partitions of the rows: by the strata, and by each factor, flag or column of two values.
# `recorded` has the values before the design's effects were removed.
factor_cells <- function(pool, recorded, coding) {
  heads <- recorded[spread_over(nrow(recorded), 50), , drop = FALSE]
  suspects <- which(coding$nominal | colSums(heads != by_column(heads[1, ], nrow(heads))) < nrow(heads) - 1)
  of_column <- function(column) {
    values <- replace(recorded[, column], is_gap(pool, column), NA)
    distinct <- sort(unique(values))
    if (length(distinct) == 2) lapply(distinct, function(value) which(values == value))
  }
  sets <- lapply(utils::head(suspects, 5 * most_factor_cells), of_column)
  columns <- suspects[seq_along(sets)][lengths(sets) > 0]
  partitions <- lapply(split(sets[lengths(sets) > 0], coding$owner[columns]), function(own) {
    if (length(own) == 1) own[[1]] else lapply(own, `[[`, 2)
  })
  partitions <- partitions[order(!coding$nominal[match(names(partitions), coding$owner)])]
  if (!is.null(pool$blocks)) partitions <- c(list(split(seq_along(pool$blocks), pool$blocks)), partitions)
  # A cell that holds nearly all rows would repeat the other views.
  partitions <- lapply(partitions, Filter, f = function(rows) {
    length(rows) >= least_cell_rows && length(rows) <= 0.9 * nrow(recorded)
  })
  partitions <- Filter(function(sets) length(sets) %in% seq_len(most_factor_cells), partitions)
  unname(partitions[cumsum(lengths(partitions)) <= most_factor_cells])
}

# So many pairs of columns are looked at within the cells of a partition.
cell_pairs <- 12

# For each partition: its `sets`, and matrices of their features by kind, with a row for each set. All
# have a `share`. Those that the `budget` allows have `means` and `relations`.
partition_features <- function(partitions, columns, budget, store, context) {
  lapply(partitions, function(sets) {
    sets <- unname(sets[lengths(sets) >= least_cell_rows])
    if (length(sets) == 0) return(list())
    terms <- list(set = seq_along(sets), first = rep(1, length(sets)))
    family <- list(sets = sets, share = store$add_terms(rep(1, sum(lengths(sets))), sets, terms))
    cost <- length(sets) * (ncol(columns) + cell_pairs)
    if (cost > budget) return(family)
    budget <<- budget - cost
    c(family, cell_features(sets, columns, store, context))
  })
}

cell_features <- function(sets, columns, store, context) {
  cells <- lapply(sets, function(rows) standard_cell(columns[rows, , drop = FALSE], context))
  stacked <- function(field) do.call(rbind, lapply(cells, `[[`, field))
  terms <- expand.grid(set = seq_along(sets), first = seq_len(ncol(columns)))
  features <- list(means = matrix(store$add_terms(stacked("whitened"), sets, terms), length(sets)))
  if (ncol(columns) > 1) {
    strength <- Reduce(`+`, Map(function(cell, rows) length(rows) * cell$correlations^2, cells, sets))
    pairs <- which(upper.tri(strength), arr.ind = TRUE)
    pairs <- pairs[utils::head(order(-signif(strength[pairs], 10)), cell_pairs), , drop = FALSE]
    terms <- correlation_terms(
      by_column(seq_along(sets), nrow(pairs)), pairs[rep(seq_len(nrow(pairs)), length(sets)), , drop = FALSE],
      unlist(lapply(cells, function(cell) cell$correlations[pairs]))
    )
    features$relations <- matrix(store$add_terms(stacked("values"), sets, terms), length(sets), byrow = TRUE)
  }
  features
}

# A cell's `values` with a mean of 0 and a variance of 1, their `correlations`, and the values
# `whitened` by the symmetric root, which keeps each close to its column.
standard_cell <- function(values, context) {
  values <- centre_columns(values)
  spreads <- sqrt(colMeans(values^2))
  values <- divide_columns(values, ifelse(spreads > 1e-6, spreads, Inf))
  correlations <- gram(values, context) / nrow(values)
  spectrum <- symmetric_eigen(correlations, context)
  ridge <- 0.1 + ncol(values) / nrow(values)
  root <- product(spectrum$vectors, t(spectrum$vectors) / sqrt(pmax(spectrum$values, 0) + ridge), context)
  list(values = values, correlations = correlations, whitened = product(values, root, context))
}

# The strongest single feature of one `kind` in some families of places, each of which counts alike.
strongest_place <- function(families, kind, moved = FALSE) {
  families <- Filter(function(family) !is.null(family[[kind]]), families)
  features <- lapply(families, `[[`, kind)
  sets <- Map(function(family, own) rep_len(family$set, length(own)), families, features)
  summary <- if (length(features) > 0) {
    strongest_of(unlist(features, use.names = FALSE), rep(1 / lengths(features), lengths(features)))
  }
  if (!is.null(summary)) {
    c(summary, list(set = unlist(sets, use.names = FALSE)[unlist(features) > 0], moved = moved))
  }
}

# A sum of evidence counts by this factor, as in the likelihood ratio for effects of about one
# standard error each.
summed_share <- 0.6

# The strongest sum of the features of one `kind`: over the columns within a place, or `across` the
# places of a family within a column.
place_sums <- function(families, kind, groups, across = FALSE, moved = FALSE) {
  families <- Filter(function(family) !is.null(family[[kind]]), families)
  if (length(families) == 0) {
    return(NULL)
  }
  items <- lapply(families, function(family) if (across) t(family[[kind]]) else family[[kind]])
  counts <- vapply(items, nrow, 1L)
  width <- max(vapply(items, ncol, 1L))
  features <- do.call(rbind, lapply(items, function(own) cbind(own, matrix(0L, nrow(own), width - ncol(own)))))
  # Items with more terms have larger sums by chance.
  weights <- -log(rep(counts, counts)) + rowSums(features > 0) * (groups - 1) / 2 * log(1 - summed_share)
  summary <- feature_summary(features, rep(summed_share, width), weights, TRUE)
  if (moved && !is.null(summary)) {
    summary[c("set", "moved")] <- list(unlist(lapply(families, `[[`, "set"))[rowSums(features) > 0], TRUE)
  }
  summary
}
