# The divisors of `scale = TRUE`: each column's standard deviation over the stacked samples.
pooled_sd <- function(samples, weights) {
  rows <- lapply(weights, function(weight) which(weight > 0))
  counts <- unlist(Map(function(weight, kept) as_counts(weight[kept]), weights, rows),
                   use.names = FALSE)
  d <- ncol(samples[[1]])
  divisors <- lapply(index_blocks(d, length(counts)), function(columns) {
    pieces <- Map(function(sample, kept) unname(sample[kept, columns, drop = FALSE]), samples, rows)
    column_sd(do.call(rbind, unname(pieces)), counts)
  })
  unlist(divisors, use.names = FALSE)
}

# Whole numbers count repeated rows. Other weights are only relative, so they are made to average
# 1: their sample then has as much say as it would have without them.
as_counts <- function(weights) {
  if (all(weights == round(weights)) && sum(weights) <= 2^53) {
    return(weights)
  }
  weights / sum(weights) * length(weights)
}

column_sd <- function(values, counts) {
  n <- nrow(values)
  total <- sum(counts)
  # Measuring from one of the rows removes any offset and makes a constant column exactly zero.
  # Halving first keeps the difference finite.
  values <- values / 2
  values <- values - rep(values[which.max(counts), ], each = n)
  # In units of the mean deviation, squares can neither overflow nor vanish.
  unit <- colSums(abs(values) / n)
  values <- values / rep(unit, each = n)
  values <- values - rep(colSums(counts * values) / total, each = n)
  spread <- unit * (2 * sqrt(colSums(counts * values^2) / (total - 1)))
  ifelse(is.na(spread) | spread == 0, 1, pmin(spread, .Machine$double.xmax))
}

divide_columns <- function(x, divisors) {
  for (columns in index_blocks(ncol(x), nrow(x))) {
    x[, columns] <- x[, columns] / rep(divisors[columns], each = nrow(x))
  }
  x
}

# Splits 1:count into runs that keep temporaries small, when each index stands for `size` numbers.
index_blocks <- function(count, size) {
  width <- max(1, 2^18 %/% size)
  firsts <- seq(1, by = width, length.out = ceiling(count / width))
  lapply(firsts, function(first) first:min(first + width - 1, count))
}
