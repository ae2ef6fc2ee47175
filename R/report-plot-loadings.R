# The loadings of a fit's leading variables, as bars.
plot_loadings <- function(fit, choices, top, ..., main = "Leading variables", sub = NULL,
                          xlab = "Loading", ylab = NULL, xlim = NULL,
                          col = plot_colours(length(choices)), border = NA, las = 1) {
  variables <- variable_table(fit)
  # barplot() draws from the bottom up.
  shown <- variables[rev(seq_len(min(top, nrow(variables)))), ]
  heights <- t(as.matrix(shown[2 + rev(choices)]))
  labels <- shorten(shown$variable, 28)
  if (fit$cost > 0) {
    labels <- sprintf("%s (%s)", labels, format_share(shown$share, 1))
  }
  if (is.null(sub) && nrow(shown) < nrow(variables)) {
    sub <- sprintf("Showing %d of %s", nrow(shown), count_of(nrow(variables), "variable"))
  }
  col <- rep_len(col, length(choices))

  # Labels shrink until they all fit, and the left margin grows to hold them.
  line <- graphics::par("csi")
  widest <- max(graphics::strwidth(labels, "inches"))
  size <- min(
    0.9, 0.85 * graphics::par("pin")[2] / (line * length(labels)),
    0.35 * graphics::par("fin")[1] / widest
  )
  margins <- graphics::par("mar")
  margins[2] <- size * widest / line + if (is.null(ylab)) 1.5 else 3
  old <- graphics::par(mar = margins)
  on.exit(graphics::par(old))

  graphics::barplot(
    heights,
    beside = TRUE, horiz = TRUE, names.arg = labels, cex.names = size, main = main, sub = sub,
    xlab = xlab, xlim = if (is.null(xlim)) range(pretty(c(0, heights))) else xlim,
    col = rev(col), border = border, las = las, ...
  )
  graphics::title(ylab = ylab, line = margins[2] - 1.2)
  graphics::abline(v = 0, col = guide_colour)
  top_legend(axis_titles(fit, choices), fill = col, border = border)
}
