# The statistics of the families of cells: see statistic-cells.R.

# The largest excess of a group in one cell.
cell_share_statistic <- function(blinded) {
  strongest_in_cells(cell_families(blinded), "share")
}

# The largest shift of one column within one stratum or level.
level_mean_statistic <- function(blinded) {
  strongest_in_cells(families_of_kind(blinded, "levels"), "means")
}

# The same within one cell of k-means.
cell_mean_statistic <- function(blinded) {
  strongest_in_cells(families_of_kind(blinded, "cells"), "means")
}

# The largest Hotelling's statistic within one cell.
cell_hotelling_statistic <- function(blinded) {
  strongest_sum(features_of(cell_families(blinded), "means"), group_count(blinded))
}

# The changes in one correlation, summed over the cells of a partition.
cell_correlation_statistic <- function(blinded) {
  strongest_sum(lapply(features_of(cell_families(blinded), "relations"), t), group_count(blinded))
}

families_of_kind <- function(blinded, kind) {
  Filter(function(family) family$kind == kind, cell_families(blinded))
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
cell_windows <- function(blinded) {
  families <- cell_families(blinded)
  windows_of <- function(family, moved) {
    features <- if (moved) family$means else cbind(family$share)
    lapply(seq_len(NROW(features)), function(at) {
      list(rows = family$sets[[at]], moved = moved, summary = sum_of(features[at, ]))
    })
  }
  windows <- do.call(c, c(lapply(families, windows_of, FALSE), lapply(families, windows_of, TRUE)))
  as.list(Filter(function(window) !is.null(window$summary), windows))
}
