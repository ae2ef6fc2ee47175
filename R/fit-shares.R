# How the transport cost of a fit divides among its axes and its variables.

# All zero when there is no cost to divide.
axis_shares <- function(fit) {
  costs <- pmax(unname(fit$axis_cost), 0)
  if (sum(costs) > 0) costs / sum(costs) else costs
}

variable_labels <- function(fit) {
  labels <- rownames(fit$projection)
  blank <- is.na(labels) | labels == ""
  labels[blank] <- paste0("V", which(blank))
  labels
}

# One row per variable, largest share first, with its loading on each axis.
variable_table <- function(fit) {
  loadings <- fit$projection
  rownames(loadings) <- NULL
  share <- drop(loadings^2 %*% axis_shares(fit))
  ranked <- order(share, decreasing = TRUE)
  data.frame(
    variable = variable_labels(fit)[ranked], share = share[ranked], loadings[ranked, , drop = FALSE]
  )
}

# Rows that carry no mass, because they were dropped or have weight zero, are not counted.
sample_sizes <- function(fit) {
  vapply(fit$weights, function(weights) sum(weights > 0), integer(1))
}

format_share <- function(share, decimals = 0) {
  sprintf("%.*f%%", decimals, 100 * share)
}
