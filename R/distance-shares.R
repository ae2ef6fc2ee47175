# How the transport cost of a fit divides among its axes and its variables.

# All zero when there is no cost to divide.
axis_shares <- function(fit) {
  costs <- pmax(unname(fit$axis_cost), 0)
  if (sum(costs) > 0) costs / sum(costs) else costs
}

variable_shares <- function(fit) {
  unname(drop(fit$projection^2 %*% axis_shares(fit)))
}

fit_variables <- function(fit) {
  variable_labels(rownames(fit$projection), nrow(fit$projection))
}

# One row per variable, largest share first, with its loading on each axis.
variable_table <- function(fit) {
  loadings <- fit$projection
  rownames(loadings) <- NULL
  share <- variable_shares(fit)
  ranked <- order(share, decreasing = TRUE)
  data.frame(
    variable = fit_variables(fit)[ranked], share = share[ranked], loadings[ranked, , drop = FALSE]
  )
}

# The same, and the range of each share if the fit has one.
ranged_variables <- function(fit) {
  table <- variable_table(fit)
  ranges <- fit$share_range[order(variable_shares(fit), decreasing = TRUE), , drop = FALSE]
  if (is.null(ranges)) table else cbind(table, `rownames<-`(ranges, NULL))
}

# Rows that carry no mass, because they were dropped or have weight zero, are not counted.
sample_sizes <- function(fit) {
  vapply(fit$weights, function(weights) sum(weights > 0), integer(1))
}
