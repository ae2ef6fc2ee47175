# Small operations on matrices and their columns.

# Clean data pass without a temporary of their own size. The sum can also overflow, which the
# range then tells apart from an infinite value.
all_finite <- function(x) {
  !anyNA(x) && (is.finite(sum(x)) || (is.finite(min(x)) && is.finite(max(x))))
}

# Values this close, as a share of their size, differ only by rounding.
rounding_share <- 16 * .Machine$double.eps

column_peaks <- function(values) {
  .Call(C_prw_column_peaks, as_double_matrix(values))
}

# Powers of two near the columns' sizes, in which no square overflows and no digit changes.
column_units <- function(values) {
  2^pmin(pmax(round(log2(column_peaks(values))), -1000), 1000)
}

as_double_matrix <- function(values) {
  if (is.double(values)) values else values + 0
}

# One number for each column, spread over `n` rows. rep(each = ) takes several times as long.
by_column <- function(numbers, n) {
  rep.int(numbers, rep.int(n, length(numbers)))
}

# Whether each column is constant up to rounding, over all rows or within the groups whose first
# rows are `leaders`.
is_constant <- function(values, leaders = rep(1L, nrow(values))) {
  own <- values[leaders, , drop = FALSE]
  colSums(abs(values - own) > rounding_share * abs(own)) == 0
}

# A column that the model explains in full is left with rounding errors, which ranks and scaling
# would blow up into a variable.
without_rounding <- function(residuals, values) {
  explained <- column_peaks(residuals) <= 64 * rounding_share * column_peaks(values)
  if (any(explained, na.rm = TRUE)) residuals[, which(explained)] <- 0
  residuals
}

divide_columns <- function(x, divisors) {
  rescale_columns(x, 0, divisors)
}

centre_columns <- function(x) {
  rescale_columns(x, colMeans(x), 1)
}

rescale_columns <- function(x, centre, divisor) {
  each <- function(numbers) rep_len(as.double(numbers), ncol(x))
  by <- list(centre = each(centre), divisor = each(divisor))
  .Call(C_prw_rescale_columns, as_double_matrix(x), by)
}

take_rows <- function(x, rows) {
  if (length(rows) == nrow(x)) x else x[rows, , drop = FALSE]
}

take_columns <- function(values, columns) {
  if (length(columns) == ncol(values)) values else values[, columns, drop = FALSE]
}

with_dimnames <- function(values, row_names, column_names) {
  if (!is.null(row_names) || !is.null(column_names)) {
    dimnames(values) <- list(row_names, column_names)
  }
  values
}

# The same for some `indices`.
in_blocks <- function(indices, size) {
  lapply(index_blocks(length(indices), size), function(at) indices[at])
}

# At most `most` of 1:count, evenly spaced.
spread_over <- function(count, most) {
  if (count <= most) seq_len(count) else unique(round(seq(1, count, length.out = most)))
}

normalise <- function(weights) {
  weights / sum(weights)
}

# Kish's number of rows, for some that have these weights.
effective_size <- function(weights) {
  1 / sum(normalise(weights)^2)
}

# Over each column.
log_sum_exp <- function(terms) {
  highest <- terms[cbind(max.col(t(terms), "first"), seq_len(ncol(terms)))]
  highest + log(colSums(exp(terms - rep(highest, each = nrow(terms)))))
}

safe_cor <- function(x, y) {
  correlations <- drop(suppressWarnings(stats::cor(x, y)))
  replace(correlations, is.na(correlations), 0)
}

# For each column that has just two values in more than two rows, the `least` and the `step` to the
# other. Otherwise both are 0.
value_steps <- function(values) {
  two <- vapply(seq_len(ncol(values)), function(j) {
    # Most columns show a third value at once.
    distinct <- unique.default(values[seq_len(min(nrow(values), 200)), j])
    if (length(distinct) <= 2) distinct <- unique.default(values[, j])
    two_valued <- length(distinct) == 2 && nrow(values) > 2
    if (two_valued) c(min(distinct), abs(diff(distinct))) else c(0, 0)
  }, numeric(2))
  list2DF(list(least = two[1, ], step = two[2, ]))
}

# As is_constant(), which is slow to ask of every row of many columns.
constant_columns <- function(values) {
  constant <- is_constant(values[spread_over(nrow(values), 5), , drop = FALSE])
  for (columns in in_blocks(which(constant), nrow(values))) {
    constant[columns] <- is_constant(values[, columns, drop = FALSE])
  }
  constant
}

# A column is taken as discrete if its commonest value has over this share of the rows.
discrete_share <- 0.15

is_discrete_column <- function(values) {
  commonest <- vapply(
    seq_len(ncol(values)), function(j) max(tabulate(match(values[, j], values[, j]))), 1L
  )
  commonest > max(discrete_share * nrow(values), 2)
}

# Splits 1:count into runs that keep temporaries small, when each index stands for `size` numbers.
index_blocks <- function(count, size) {
  width <- max(1, 2^18 %/% size)
  firsts <- seq(1, by = width, length.out = ceiling(count / width))
  lapply(firsts, function(first) first:min(first + width - 1, count))
}

# R lets garbage grow with its heap, and copies of so many `rows` would double the peak.
release_memory <- function(rows) {
  if (rows > 50000) gc(verbose = FALSE)
}
