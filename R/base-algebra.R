# Dense algebra on large matrices. A `context` has the `settings` and the `call`.

product <- function(a, b, context) {
  native(.Call(C_prw_product, a, b, context$settings), context$call)$product
}

gram <- function(a, context) {
  product(a, NULL, context)
}

# As eigen(), whose bits and even signs can change with the number of threads of R's BLAS.
symmetric_eigen <- function(a, context) {
  spectrum <- native(.Call(C_prw_eigen, a, context$settings), context$call)
  list(values = spectrum$values, vectors = with_positive_peaks(spectrum$vectors))
}

# An axis has no sign of its own, so its largest loading is made positive.
with_positive_peaks <- function(axes) {
  peaks <- cbind(max.col(t(abs(axes)), "first"), seq_len(ncol(axes)))
  axes * rep(sign(axes[peaks]), each = nrow(axes))
}

# Wide rows keep their distances in the coordinates of their span. Returns those `coordinates`,
# measured from the first row, and the orthonormal `basis`, which has at least `least_dim` columns.
row_span <- function(rows, least_dim, settings, call) {
  rows <- rows - rep(rows[1, ], each = nrow(rows))
  unit <- length_unit(rows, call)
  span <- native(.Call(C_prw_span, rows / unit, c(settings, least_dim = least_dim)), call)
  in_use <- function(values, count) matrix(values[seq_len(as.double(count) * span$dim)], count)
  list(
    coordinates = unit * in_use(span$coordinates, nrow(rows)),
    basis = in_use(span$basis, ncol(rows))
  )
}

# A power of two near the largest of some differences, whose squares must be in range.
length_unit <- function(differences, call) {
  size <- max(-min(differences), max(differences))
  if (size > 0 && abs(log10(size)) > log10(largest_cost) / 2) {
    abort_range(call)
  }
  if (size > 0) 2^round(log2(size)) else 1
}
