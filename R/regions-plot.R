# Each region of a comparison, on two axes in which it can be seen.

plotted_regions <- 4
# A region is drawn on the variables of its rule if that agrees with it so well.
plain_agreement <- 0.7

# Some rows' `group`, whether they are `inside`, and two `axes` with their `values` and a `label`.
# `rule` is from describe_region(), and `move` from describe_move() or NULL.
region_panel <- function(inside, rule, move, columns, rows, input) {
  tested <- inside[rows$place]
  sides <- lapply(c(FALSE, TRUE), function(side) which(tested == side))
  drawn <- unlist(lapply(sides, function(own) own[spread_over(length(own), plotted_rows)]))
  offset <- length(columns$variable) - ncol(input$pool$values)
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
    axes <- c(axes, fitted_region_axes(rows$columns[drawn, , drop = FALSE], tested[drawn]))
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
fitted_region_axes <- function(values, inside) {
  if (ncol(values) == 1) {
    return(rep(list(list(values = scatter_key(seq_along(inside)), label = "")), 2))
  }
  along <- drop(values %*% direction_of_move(values, inside))
  along <- (along - mean(along)) / max(stats::sd(along), 1e-300)
  left <- centre_columns(values) - tcrossprod(along, crossprod(values, along)) / (length(along) - 1)
  list(
    list(values = along, label = "Direction that sets the region apart"),
    list(values = drop(left %*% svd(left, 0, 1)$v), label = "Main direction across that")
  )
}

plot_regions <- function(x, top, style, call, ...) {
  refuse_if_unlocated(x, call)
  panels <- utils::head(x$display$regions, top)
  if (length(panels) == 0) {
    graphics::plot.new()
    graphics::text(0.5, 0.5, paste(strwrap(region_finding(x), 45), collapse = "\n"))
    return(invisible())
  }
  old <- graphics::par("mfrow", "mar", "mgp", "tcl", "cex")
  on.exit(graphics::par(if (length(panels) > 1) old else old[-1]))
  if (length(panels) > 1) graphics::par(mfrow = rev(grDevices::n2mfrow(length(panels))))
  graphics::par(cex = 0.85, mar = c(3.2, 3.2, 4.6, 0.8), mgp = c(1.8, 0.5, 0), tcl = -0.25)
  for (at in seq_along(panels)) plot_region(panels[[at]], x$regions[at, ], x$groups, style, ...)
}

plot_region <- function(panel, region, groups, style, ...,
                        xlab = shorten(panel$axes[[1]]$label, 40),
                        ylab = shorten(panel$axes[[2]]$label, 40)) {
  points <- do.call(cbind, lapply(panel$axes, `[[`, "values"))
  seen <- stats::complete.cases(points)
  inside <- panel$inside & seen
  limits <- lapply(1:2, function(axis) {
    if (any(seen)) inner_range(points[seen, axis], panel$inside[seen]) else 0:1
  })
  graphics::plot(
    NA, xlim = limits[[1]], ylim = limits[[2]], xlab = xlab, ylab = ylab, axes = FALSE, ...
  )
  graphics::box()
  for (side in 1:2) draw_region_axis(panel$axes[[side]], limits[[side]], side)
  graphics::points(points[seen & !inside, , drop = FALSE], col = "grey80", pch = 16, cex = 0.5)
  draw_rows(points[inside, , drop = FALSE], panel$group[inside], style)
  shown <- utils::head(order(-tabulate(panel$group[inside], length(groups))), most_in_legend)
  shown <- sort(shown)
  top_legend(
    c(style$names[shown], "outside"), col = c(style$col[shown], "grey80"),
    pch = c(style$pch[shown], 16)
  )
  fitted_title(sprintf("Region %d: %s", region$region, region_rules(region)), 3.1, font = 2)
  change <- paste0(count_of(region$rows, "row"), "; ", region_changes(region, groups))
  fitted_title(change, 1.9, size = 0.9)
}

draw_region_axis <- function(axis, limits, side) {
  if (!is.null(axis$ends)) {
    places <- limits + c(1, -1) * 0.19 * diff(limits)
    graphics::axis(side, places, shorten(axis$ends, 18), tick = FALSE)
  } else if (nzchar(axis$label)) {
    graphics::Axis(if (is_moment(axis$form)) in_form(limits, axis$form) else limits, side = side)
  }
}
