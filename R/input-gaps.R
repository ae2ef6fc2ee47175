# Guesses for missing values, for the statistics of several columns at once. They come from the
# other columns and not from the labels, so the level stays exact.

# A regression fills the gaps of up to this many columns, if each has two rows. Others get a mean.
most_regressed_columns <- 200

with_gaps_filled <- function(values, cells, covariates) {
  gaps <- is.na(values)
  middled <- apply(values, 2, function(column) {
    replace(column, is.na(column), observed_middle(column))
  })
  limits <- outer_limits(middled)
  units <- column_units(limits)
  winsorised <- divide_columns(apply_geometry(middled, list(limits = limits)), units)
  cells <- numbered(cells, nrow(gaps))
  # A cell with no value in a column takes the column's middle.
  seen <- ifelse(gaps, 1e-9, 1)
  means <- (rowsum(seen * winsorised, cells) / rowsum(seen, cells))[cells, , drop = FALSE]
  guesses <- means + regressed_gaps(replace(winsorised - means, gaps, 0), gaps, covariates)
  guesses <- apply_geometry(divide_columns(guesses, 1 / units), list(limits = limits))
  replace(values, gaps, guesses[gaps])
}

observed_middle <- function(column) {
  c(stats::quantile(column, 0.5, na.rm = TRUE, type = 1, names = FALSE)[!all(is.na(column))], 0)[1]
}

# Columns that are all but copies of each other need a ridge.
filling_ridge <- 0.01
filling_passes <- 3

# `centred` with its gaps, which are 0, replaced by their means under a normal law of the columns.
regressed_gaps <- function(centred, gaps, covariates) {
  d <- ncol(centred)
  if (d + NCOL(covariates) > min(most_regressed_columns, nrow(centred) / 2)) {
    return(centred)
  }
  spreads <- pmax(sqrt(colMeans(centred^2)), 1e-150)
  scores <- cbind(divide_columns(centred, spreads), covariates)
  open <- lapply(seq_len(d), function(j) which(gaps[, j]))
  moments <- function() crossprod(scores) / nrow(scores)
  # Correlations are shrunk by the share of their squares that chance would give, as in Ledoit and
  # Wolf's estimate. Otherwise unrelated columns would fill each other with noise.
  apart <- diag(ncol(scores)) == 0
  kept <- 1 - min(1 / nrow(scores) / mean(moments()[apart]^2), 1, na.rm = TRUE)
  for (pass in seq_len(filling_passes)) {
    precision <- solve(moments() * ifelse(apart, kept, 1) + diag(filling_ridge, ncol(scores)))
    for (j in rep(which(lengths(open) > 0), filling_passes)) {
      rows <- open[[j]]
      scores[rows, j] <- scores[rows, j] -
        scores[rows, , drop = FALSE] %*% precision[, j] / precision[j, j]
    }
  }
  divide_columns(scores[, seq_len(d), drop = FALSE], 1 / spreads)
}

# What results call a gap, where they count it as a level.
missing_level <- "(missing)"
