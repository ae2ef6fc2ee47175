# A copy in single precision has other ties than its source, which the test would take for rounding.
# So a column that some groups hold in single precision is brought to that in all.
with_one_precision <- function(pool, coding, groups) {
  with_bits <- function(values, bits) {
    spread <- values * (2^(53 - bits) + 1)
    spread - (spread - values)
  }
  found <- character()
  for (columns in index_blocks(ncol(pool$values), length(pool$group))) {
    values <- pool$values[, columns, drop = FALSE]
    single <- with_bits(values, 24)
    fits <- rowsum(0 + (single != values), pool$group, na.rm = TRUE) == 0
    mixed <- which(colSums(fits) > 0 & colSums(!fits) > 0)
    # Whole numbers and halves fit too, but do not fill the bits.
    own <- values[, mixed, drop = FALSE]
    stored <- fits[, mixed, drop = FALSE] &
      rowsum(0 + (own != with_bits(own, 18) & own != round(own)), pool$group, na.rm = TRUE) > 0
    mixed <- mixed[colSums(stored) > 0]
    if (length(mixed) == 0) next
    pool$values[, columns[mixed]] <- single[, mixed]
    found <- rbind(found, cbind(coding$name[columns[mixed]], groups[max.col(t(stored[, colSums(stored) > 0, drop = FALSE]), "first")]))
  }
  list(pool = pool, note = if (length(found) > 0) {
    sprintf(
      "%s %s stored in single precision in %s. That is a difference of storage alone, so all groups were compared at that precision.",
      enumerate(found[, 1]), if (nrow(found) > 1) "are" else "is", enumerate(group_phrases(groups)[groups %in% found[, 2]])
    )
  })
}
