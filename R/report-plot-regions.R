# Each region of a comparison, as region_panel() has laid it out.

plot_regions <- function(x, top, style, call, ...) {
  refuse_if_unlocated(x, call)
  panels <- utils::head(x$display$regions, top)
  if (length(panels) == 0) {
    graphics::plot.new()
    graphics::text(0.5, 0.5, paste(strwrap(region_finding(x), 45), collapse = "\n"))
    return(invisible())
  }
  old <- saved_par(layout = length(panels) > 1)
  on.exit(graphics::par(old))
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
  open_plot(limits[[1]], limits[[2]], list(xlab = xlab, ylab = ylab, axes = FALSE), ...)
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
  if (style$weighted) change <- paste0(change, "; points not weighted")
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
