# The rows that stay together when a study is halved or thinned.

# A stratum with a lone unit of some group stays whole up to this size, as a pair does.
most_whole_units <- 12

# The piece of each row: a row, a cluster, or a stratum too small to divide. Numbered from 1 as they
# appear.
design_pieces <- function(design) {
  unit <- design_units(design)
  strata <- numbered(design$strata)
  first <- !duplicated(unit)
  counts <- stratum_counts(strata[first], design$group[first])
  whole <- rowSums(counts > 0) > 1 & rowSums(counts == 1) > 0 & rowSums(counts) <= most_whole_units
  numbered(ifelse(whole[strata], -strata, unit))
}

# The same, but smaller where that is the only way to give every group two.
halving_pieces <- function(design) {
  is_lone <- function(piece) colSums(stratum_counts(piece, design$group) > 0) < 2
  piece <- design_pieces(design)
  if (any(is_lone(piece))) piece <- design_units(design)
  numbered(ifelse(is_lone(piece)[design$group], -seq_along(piece), piece))
}
