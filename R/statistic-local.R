# The statistics of the families of cells: see statistic-cells.R.

cell_summaries <- function(families, groups) {
  of_kind <- function(kind) Filter(function(family) family$kind == kind, families)
  list(
    cell_share = strongest_in_cells(families, "share"),
    level_mean = strongest_in_cells(of_kind("levels"), "means"),
    cell_mean = strongest_in_cells(of_kind("cells"), "means"),
    cell_means = strongest_sum(features_of(families, "means"), groups),
    cell_relations = strongest_sum(lapply(features_of(families, "relations"), t), groups)
  )
}

features_of <- function(families, kind) {
  Filter(Negate(is.null), lapply(families, `[[`, kind))
}

# The strongest single feature of one `kind`, in families that each count alike.
strongest_in_cells <- function(families, kind) {
  features <- features_of(families, kind)
  if (length(features) > 0) {
    strongest_of(unlist(features), rep(1 / lengths(features), lengths(features)))
  }
}

# A sum of evidence counts by this factor, as in the likelihood ratio for effects of about one
# standard error each.
summed_share <- 0.6

# The strongest sum over a row of any of the `matrices` of features, which each count alike.
strongest_sum <- function(matrices, groups) {
  if (length(matrices) == 0) {
    return(NULL)
  }
  counts <- vapply(matrices, nrow, 1L)
  width <- max(vapply(matrices, ncol, 1L))
  padded <- lapply(matrices, function(own) cbind(own, matrix(0L, nrow(own), width - ncol(own))))
  features <- do.call(rbind, padded)
  # Rows with more terms have larger sums by chance.
  usual <- rowSums(features > 0) * (groups - 1) / 2 * log(1 - summed_share)
  feature_summary(features, rep(summed_share, width), usual - log(rep(counts, counts)), TRUE)
}

# A window for each way in which a cell can differ. It has its `rows`, whether it asks if they have
# `moved` or else multiplied, and the `summary` of that.
cell_windows <- function(families) {
  windows_of <- function(family, moved) {
    features <- if (moved) family$means else cbind(family$share)
    lapply(seq_len(NROW(features)), function(at) {
      list(rows = family$sets[[at]], moved = moved, summary = sum_of(features[at, ]))
    })
  }
  windows <- do.call(c, c(lapply(families, windows_of, FALSE), lapply(families, windows_of, TRUE)))
  Filter(function(window) !is.null(window$summary), windows)
}
