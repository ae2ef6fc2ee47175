# The statistics of how the columns go together.

# The location of one column's residuals from a regression on the others.
offset_statistic <- function(blinded) {
  relation_statistic(blinded, "offset")
}

# The size of the largest of those residuals.
misfit_statistic <- function(blinded) {
  relation_statistic(blinded, "misfit")
}

# The score test for a change in one correlation of normal scores.
correlation_statistic <- function(blinded) {
  relation_statistic(blinded, "pair")
}

relation_statistic <- function(blinded, kind) {
  relations <- relation_features(blinded)
  own <- relations$kind == kind
  if (any(own)) strongest_of(relations$feature[own], relations$prior[own])
}

# A data frame of each `feature`, its `kind`, the `column` that it is about, the `partner` of a
# pair, and its `prior` among its kind. NULL if the columns are too few or too many.
relation_features <- function(blinded) {
  once(blinded, "relations", {
    if (ncol(blinded$residuals) > 1 && !is.null(form_axes(blinded, "normal")$loadings)) {
      relations <- rbind(residual_features(blinded), pair_features(blinded))
      relations[relations$feature > 0, ]
    }
  })
}

residual_features <- function(blinded) {
  residuals <- function(form, ridge) {
    release_memory(nrow(blinded$residuals))
    column_residuals(form_axes(blinded, form), ridge, blinded$context)
  }
  described <- function(feature, kind) {
    data.frame(
      feature = c(feature), kind, column = seq_len(ncol(blinded$residuals)), partner = NA_integer_,
      prior = 1 / length(feature)
    )
  }
  misfits <- Map(function(form, ridge) {
    blinded$store$add(abs(residuals(form, ridge)), "highest")
  }, c("normal", "winsorised", "winsorised"), c(0.03, 0.03, 0.001))
  rbind(
    described(blinded$store$add(residuals("winsorised", 0.03), "location"), "offset"),
    described(unlist(misfits, use.names = FALSE), "misfit")
  )
}

# What a ridge regression on all other columns leaves of each one, up to a factor.
column_residuals <- function(axes, ridge, context) {
  shrunk <- sqrt(axes$variances) / (axes$variances + ridge * mean(axes$variances))
  product(axes$scores, shrunk * t(axes$loadings), context)
}

# A pair that is correlated in one group is usually so in all rows, so those come first and count
# for more.
pair_features <- function(blinded) {
  scores <- column_form(blinded, "normal")
  covariance <- form_axes(blinded, "normal")$covariance
  d <- ncol(scores)
  spread <- sqrt(pmax(diag(covariance), 1e-12))
  pairs <- which(upper.tri(covariance), arr.ind = TRUE)
  correlation <- covariance[pairs] / (spread[pairs[, 1]] * spread[pairs[, 2]])
  affordable <- min(max(d, 2e6 %/% compared_rows(blinded)), 2000)
  chosen <- utils::head(order(abs(correlation), decreasing = TRUE), affordable)
  features <- blinded$store$add_terms(
    divide_columns(scores, spread), list(seq_len(nrow(scores))),
    correlation_terms(pairs[chosen, , drop = FALSE], correlation[chosen])
  )
  data.frame(
    feature = features, kind = "pair", column = pairs[chosen, 1],
    partner = pairs[chosen, 2], prior = normalise(1 / (seq_along(chosen) + d / 4))
  )
}
