# The rows of a study in folds, each of which has both groups.

most_folds <- 5

# A stratum with a lone unit of some group stays whole up to this size, as a pair does.
most_whole_units <- 12

# The rows that go to a fold together: a row, a cluster, or a stratum too small to divide.
fold_pieces <- function(design) {
  unit <- design_units(design)
  strata <- numbered(design$strata)
  first <- !duplicated(unit)
  counts <- stratum_counts(strata[first], design$group[first])
  whole <- rowSums(counts > 0) > 1 & rowSums(counts == 1) > 0 & rowSums(counts) <= most_whole_units
  piece <- ifelse(whole[strata], -strata, unit)
  numbered(piece)
}

# Deals the pieces at random, so that every fold has both groups.
deal_folds <- function(piece, group) {
  holds <- stratum_counts(piece, group) > 0
  count <- min(most_folds, colSums(holds))
  kind <- drop(holds %*% 1:2)
  fold <- integer(length(kind))
  for (own in 1:3) {
    pieces <- which(kind == own)
    fold[pieces] <- (sample.int(length(pieces)) + if (own < 3) sum(kind == 3) else 0) %% count + 1L
  }
  fold[piece]
}
