# The local views, which look at one place in the data at a time. A place is a neighbourhood, a
# cell of k-means, a stratum or a level of a factor. None of them sees the labels.
#
# A family of places is one size of neighbourhood, or one partition of the rows. It has its `kind`,
# its `sets` of rows, their numbers as `set`, and the numbers of its features, a row for each set.

# Places are found on so many leading axes. Within them, the views look at up to
# `most_local_columns` columns if they can afford to, or else at those axes.
local_axes <- 32
most_local_columns <- 60

# The local features that a pool can afford. A pair's shuffles are cheap only while they are few.
local_budget <- function(context) {
  most <- if (is.null(context$pair_rows)) 4800 else 800
  min(max(1.4e8 %/% length(context$layout$unit), 400), most)
}

# The share of that which goes to cells and levels.
cell_budget <- 0.58

looks_at_columns <- function(count, context) {
  count <= most_local_columns &&
    cell_counts[1] * (count + cell_pairs) <= cell_budget * local_budget(context)
}

# The numbers of cells, in the order in which they get features of their own.
cell_counts <- c(9, 2, 24, 4)
rows_per_cell <- 20

# `spaces` has the rows as `given`, `tamed` and `whitened`, and `columns` has the values that are
# compared within cells. `factors` is from factor_cells(). Returns the `summaries`, and the
# `places`: all `sets` of rows, the numbers of those that are `cells` of k-means and of those that
# are `given` by the factors, and the rows as whitened `points`, as `columns` and `as_given`.
local_views <- function(spaces, columns, factors, store, context) {
  budget <- local_budget(context)
  near <- neighbourhood_families(
    spaces[c("given", "whitened")], (1 - cell_budget) * budget, store, context
  )
  counts <- cell_counts[cell_counts * rows_per_cell <= nrow(columns)]
  clustered <- if (length(counts) > 0) kmeans_cells(spaces$tamed, counts, context)
  clustered <- lapply(clustered, function(cell) split(seq_along(cell), cell))
  of_kind <- function(partitions, kind) stats::setNames(partitions, rep(kind, length(partitions)))
  clustered <- of_kind(clustered, "cells")
  # The first cells of k-means come before the factors, which could take the whole budget.
  partitions <- c(utils::head(clustered, 1), of_kind(factors, "given"), clustered[-1])
  families <- c(near, partition_families(partitions, columns, cell_budget * budget, store, context))
  kinds <- vapply(families, `[[`, "", "kind")
  sets <- lapply(families, `[[`, "sets")
  before <- cumsum(lengths(sets)) - lengths(sets)
  for (at in seq_along(families)) families[[at]]$set <- before[[at]] + seq_along(sets[[at]])
  numbers <- function(kind) unlist(lapply(families[kinds == kind], `[[`, "set"))
  list(
    summaries = local_summaries(families, kinds, length(context$layout$sizes)),
    places = list(
      sets = do.call(c, unname(sets)), cells = numbers("cells"), given = numbers("given"),
      points = spaces$whitened, columns = columns, as_given = spaces$given
    )
  )
}

# Those that can lead to a region have the `set` of each item, and say whether its rows `moved`.
local_summaries <- function(families, kinds, groups) {
  summed <- families[kinds == "near" & !endsWith(names(families), "large")]
  partitions <- families[kinds != "near"]
  c(lapply(summed, function(own) sum_of(own$share)), list(
    one_place = strongest_place(families, "share"),
    level_mean = strongest_place(families[kinds == "given"], "means"),
    level_means = place_sums(families[kinds == "given"], "means", groups, across = TRUE),
    cell_mean = strongest_place(families[kinds == "cells"], "means"),
    cell_means = place_sums(partitions, "means", groups, across = FALSE),
    cell_relations = place_sums(partitions, "relations", groups, across = TRUE)
  ))
}

having <- function(families, kind) {
  Filter(function(family) !is.null(family[[kind]]), families)
}

# The strongest single feature of one `kind`, in families that each count alike.
strongest_place <- function(families, kind) {
  families <- having(families, kind)
  counts <- lengths(lapply(families, `[[`, kind))
  features <- unlist(lapply(families, `[[`, kind), use.names = FALSE)
  if (any(features > 0)) {
    sets <- unlist(Map(rep_len, lapply(families, `[[`, "set"), counts), use.names = FALSE)
    summary <- strongest_of(features, rep(1 / counts, counts))
    c(summary, list(set = sets[features > 0], moved = kind == "means"))
  }
}

# A sum of evidence counts by this factor, as in the likelihood ratio for effects of about one
# standard error each.
summed_share <- 0.6

# The strongest sum of the features of one `kind`: over the columns within a place, or `across` the
# places of a family within a column.
place_sums <- function(families, kind, groups, across) {
  families <- having(families, kind)
  items <- lapply(families, function(family) if (across) t(family[[kind]]) else family[[kind]])
  if (!any(unlist(items) > 0)) {
    return(NULL)
  }
  counts <- vapply(items, nrow, 1L)
  width <- max(vapply(items, ncol, 1L))
  padded <- lapply(items, function(own) cbind(own, matrix(0L, nrow(own), width - ncol(own))))
  features <- do.call(rbind, padded)
  # Items with more terms have larger sums by chance.
  usual <- rowSums(features > 0) * (groups - 1) / 2 * log(1 - summed_share)
  weights <- usual - log(rep(counts, counts))
  c(feature_summary(features, rep(summed_share, width), weights, TRUE), if (!across) {
    list(set = unlist(lapply(families, `[[`, "set"))[rowSums(features) > 0], moved = TRUE)
  })
}
