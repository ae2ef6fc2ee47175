# What the rows of one group would weigh in another.
#
# Where one group is rare, its rows are few and heavy, and a sample can well have none of them. The
# sandwich variance of a sum then misses most of its noise. So each group's weights are regressed on
# the variables, which gives them a value at every row.

# Rows by groups: the weight that a row of each group would have at these `values`.
group_weights <- function(values, weights, group) {
  vapply(seq_len(max(group)), function(g) {
    own <- which(group == g)
    fitted <- stepwise_fit(values, log(weights[own]), own)
    # Heavy rows count most in a variance, so the fit is raised by their mean excess over it.
    raised <- fitted + log(stats::weighted.mean(exp(log(weights[own]) - fitted[own]), weights[own]))
    exp(pmin(raised, log(most_weight_ratio * max(weights[own]))))
  }, weights)
}

# A fitted weight is at most so many times the group's heaviest.
most_weight_ratio <- 3
most_weight_terms <- 10

# Forward selection by Bonferroni's rule, from the `response` of some `rows`. Returns the fitted
# values of all rows.
stepwise_fit <- function(values, response, rows) {
  values <- rescale_columns(values, colMeans(values[rows, , drop = FALSE]), 1)
  fitted <- rep(mean(response), nrow(values))
  least <- 2 * log(ncol(values) + 1)
  for (step in seq_len(min(most_weight_terms, length(rows) %/% 3))) {
    own <- values[rows, , drop = FALSE]
    left <- response - fitted[rows]
    squares <- colSums(own^2) + 1e-6
    sums <- drop(crossprod(own, left))
    best <- which.max(sums^2 / squares)
    if ((length(rows) - step) * sums[best]^2 / squares[best] <= least * sum(left^2) + 1e-9) break
    fitted <- fitted + values[, best] * sums[best] / squares[best]
    values <- values - tcrossprod(values[, best], crossprod(own, own[, best]) / squares[best])
  }
  fitted
}

# Groups by units: the variance that each unit adds to a group's sum, for each unit of its squared
# feature. `chances` are groups by units too.
unseen_variances <- function(values, layout, group, chances) {
  weights <- layout$weights
  heavy <- unit_sums(weights * group_weights(values, weights, group), layout$unit + 1L)
  heavy <- chances * t(heavy / drop(unit_sums(pmax(weights, 1e-4) * weights, layout$unit + 1L)))
  (1 - chances)^2 * heavy + chances^2 * (rep(colSums(heavy), each = nrow(heavy)) - heavy)
}
