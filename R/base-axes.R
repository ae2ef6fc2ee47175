# Principal axes, and whitening.

# Up to this many rows or columns, all principal axes are found, and otherwise the leading ones.
full_rank_limit <- 1000

leading_axes_kept <- 128

# The principal axes of centred `values`: their `scores`, each of variance 1, their `variances`,
# and with at most `full_rank_limit` columns their `loadings` and the columns' `covariance`.
principal_axes <- function(values, context) {
  n <- nrow(values)
  if (min(dim(values)) > full_rank_limit) {
    axes <- principal_axes(product(values, leading_subspace(values, context), context), context)
    return(axes[c("scores", "variances")])
  }
  by_rows <- ncol(values) > max(n, full_rank_limit)
  moment <- gram(if (by_rows) t(values) else values, context) / n
  wide <- !by_rows && ncol(values) > n
  spectrum <- symmetric_eigen(if (wide) gram(t(values), context) / n else moment, context)
  kept <- seq_len(max(sum(spectrum$values > 1e-10 * spectrum$values[1]), 1))
  variances <- pmax(spectrum$values[kept], .Machine$double.xmin)
  vectors <- spectrum$vectors[, kept, drop = FALSE]
  if (by_rows) {
    return(list(scores = sqrt(n) * vectors, variances = variances))
  }
  if (wide) {
    vectors <- product(t(values), vectors / by_column(sqrt(n * variances), n), context)
  }
  scores <- product(values, vectors / by_column(sqrt(variances), nrow(vectors)), context)
  list(scores = scores, variances = variances, loadings = vectors, covariance = moment)
}

# Two steps of subspace iteration from some of the rows, which are in a random order.
leading_subspace <- function(values, context) {
  basis <- t(values[seq_len(leading_axes_kept), , drop = FALSE])
  for (step in 1:2) {
    images <- product(values, basis / max(abs(basis), .Machine$double.xmin), context)
    basis <- row_span(
      rbind(0, product(t(images), values, context)), 1, context$settings, context$call
    )$basis
  }
  basis
}

# The variance that each axis keeps when it is whitened with a ridge, as a share of the mean
# variance. Without one, the weakest axes would be as loud as any, though they are mostly noise.
whitened_variances <- function(axes, ridge) {
  axes$variances / (axes$variances + ridge * mean(axes$variances))
}

# The rows on their `most` leading axes, which are given these variances.
axis_coordinates <- function(axes, variances = axes$variances, most = 64) {
  kept <- seq_len(min(most, length(variances)))
  take_columns(axes$scores, kept) * by_column(sqrt(variances[kept]), nrow(axes$scores))
}

# The matrix that whitens columns which have these `spreads`, from the `spectrum` of their
# correlations and a `ridge`. It has the symmetric root, which keeps each column as close to itself
# as any whitening can.
whitening_matrix <- function(spectrum, ridge, spreads, context) {
  roots <- sqrt(pmax(spectrum$values, 0) + ridge)
  product(spectrum$vectors / spreads, t(spectrum$vectors) / roots, context)
}
