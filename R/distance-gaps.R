# Missing values in a distance.

# A gap that is filled without the labels pulls the groups together. Here each gets its group's
# fitted value instead, and the observed rows' residuals are stretched to stand for all rows: so that
# their mean varies as it should in `for_means`, and their spread is right in `for_shapes`.
with_gaps_spread <- function(values, gaps, model) {
  fitted_to <- function(values) {
    values - less_fit(model, model$group_basis, less_nuisance(model, values))
  }
  for (step in 1:20) values[gaps] <- fitted_to(values)[gaps]
  fitted <- fitted_to(values)
  seen <- pmax(block_means(1 - gaps, model$weights, model$group), 1e-6)[model$group, , drop = FALSE]
  residuals <- replace(values - fitted, gaps, 0)
  list(for_means = fitted + residuals / seen, for_shapes = fitted + residuals / sqrt(seen))
}
