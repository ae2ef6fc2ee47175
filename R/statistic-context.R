# Which statistics a study can have.

# Whether the observed labelling is like any other. With covariates or weights it is not, and only
# the sums of features can allow for that, so there are no neighbours and no projections.
is_exact <- function(layout) {
  is.null(layout$model)
}

# A projection takes as long for a small group as for all rows. So many groups, and many pairs, get
# only each group's largest stretch: see src/inference/stretch.h.
has_projections <- function(context) {
  is_exact(context$layout) && is.null(context$pair_rows) && length(context$layout$sizes) == 2
}

# R lets garbage grow with its heap, and copies of a large pool would double the peak.
release_memory <- function(context) {
  if (length(context$layout$unit) > 50000) gc(verbose = FALSE)
}

tested_rows <- function(context) {
  context$pair_rows %||% length(context$layout$unit)
}
