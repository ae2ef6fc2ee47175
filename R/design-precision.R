# A copy in single precision has other ties than its source, which the test would take for rounding.
# So a column that some groups hold in single precision is brought to that in all.

single_bits <- 24
# Whole numbers and halves also fit in single precision, but do not need more bits than this.
short_bits <- 18

# Rounds to so many bits, by Veltkamp's split.
with_bits <- function(values, bits) {
  spread <- values * (2^(53 - bits) + 1)
  spread - (spread - values)
}

# Returns the `observations`, and a `note` for the print if they have changed.
with_one_precision <- function(observations, group, groups) {
  values <- observations$recorded
  stored <- matrix(FALSE, length(groups), ncol(values))
  # Only a column whose first value in some group fits can be one.
  heads <- values[!duplicated(group), , drop = FALSE]
  suspects <- which(colSums(with_bits(heads, single_bits) == heads | is.na(heads)) > 0)
  for (columns in in_blocks(suspects, length(group))) {
    stored[, columns] <- stored_as_single(values[, columns, drop = FALSE], group)
  }
  mixed <- which(colSums(stored) > 0)
  if (length(mixed) == 0) {
    return(list(observations = observations))
  }
  observations$recorded[, mixed] <- with_bits(values[, mixed], single_bits)
  list(observations = observations, note = paste(
    enumerate(observations$dense_coding$name[mixed]), if (length(mixed) > 1) "are" else "is",
    sprintf(
      "stored in single precision in %s.", enumerate(group_phrases(groups)[rowSums(stored) > 0])
    ),
    "That is a difference of storage alone, so all groups were compared at that precision."
  ))
}

# Groups by columns: whether the group holds the column in single precision, while another does not.
stored_as_single <- function(values, group) {
  any_by_group <- function(flags) rowsum(0 + flags, group, na.rm = TRUE) > 0
  long <- any_by_group(with_bits(values, single_bits) != values)
  mixed <- colSums(long) > 0 & colSums(!long) > 0
  own <- values[, mixed, drop = FALSE]
  stored <- array(FALSE, dim(long))
  stored[, mixed] <- !long[, mixed] & any_by_group(
    own != with_bits(own, short_bits) & own != round(own)
  )
  stored
}
