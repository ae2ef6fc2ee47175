# Each region of a comparison, on two axes in which it can be seen.

plotted_regions <- 4

# A region is drawn on the variables of its rule if that agrees with it so well.
plain_agreement <- 0.7

# Some rows' `group`, whether they are `inside`, and two `axes` with their `values` and a `label`.
# `rule` is from describe_region(), and `move` from describe_move() or NULL.
region_panel <- function(inside, rule, move, columns, rows, input, context) {
  tested <- inside[rows$place]
  sides <- lapply(c(FALSE, TRUE), function(side) which(tested == side))
  drawn <- unlist(lapply(sides, function(own) own[spread_over(length(own), plotted_rows)]))
  offset <- length(columns$variable) - ncol(input$observations$recorded)
  plain <- rule$agreement >= plain_agreement || ncol(rows$columns) == 1
  chosen <- c(offset + move$columns[1], if (plain) rule$columns, offset + move$columns[-1])
  chosen <- utils::head(unique(chosen), 2)
  axes <- lapply(chosen, function(column) {
    level <- columns$level[column]
    list(
      values = spread_ties(columns$values[rows$place[drawn], column], column),
      label = columns$variable[column], form = attr(columns$levels[[column]], "form"),
      ends = if (!is.na(level)) c(stats::na.omit(c(columns$base[column], "other"))[1], level)
    )
  })
  if (length(axes) < 2) {
    values <- rows$columns[drawn, , drop = FALSE]
    axes <- c(axes, fitted_region_axes(values, tested[drawn], context))
  }
  list(axes = axes[1:2], group = rows$group[drawn], inside = tested[drawn])
}

# Rows with few values would hide each other.
spread_ties <- function(values, phase) {
  distinct <- few_values(values)
  if (length(distinct) < 2) {
    return(values)
  }
  offsets <- (scatter_key(seq_along(values)) * (1 + phase * pi)) %% 1 - 0.5
  values + 0.6 * min(diff(sort(distinct))) * offsets
}

# The direction that best sets the region apart, and then that in which the rest vary most.
fitted_region_axes <- function(values, inside, context) {
  if (ncol(values) == 1) {
    return(rep(list(list(values = scatter_key(seq_along(inside)), label = "")), 2))
  }
  along <- drop(values %*% discriminants(centre_columns(values), inside, context))
  along <- (along - mean(along)) / max(stats::sd(along), 1e-300)
  left <- centre_columns(values) - tcrossprod(along, crossprod(values, along)) / (length(along) - 1)
  list(
    list(values = along, label = "Direction that sets the region apart"),
    list(values = drop(left %*% svd(left, 0, 1)$v), label = "Main direction across that")
  )
}
