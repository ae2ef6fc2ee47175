# One of a comparison's leading variables, by group. `variable` is from plotted_variable().

plot_variable <- function(variable, title, group, style) {
  count <- length(style$names)
  line <- graphics::par("csi")
  height <- graphics::par("fin")[2] - 4 * line
  size <- max(min(0.95, height / (count * line)), 0.3)
  names_width <- max(graphics::strwidth(style$names, "inches", cex = size)) / line + 1
  related <- !is.null(variable$partner)
  graphics::par(mar = c(if (related) 3.1 else 1.8, if (related) 3 else names_width, 2.4, 0.8))
  if (related) {
    plot_relation(variable, group, style)
  } else {
    if (is.null(variable$shares)) {
      plot_boxes(variable$values, group, style)
    } else {
      plot_levels(variable$shares, group, style)
    }
    graphics::mtext(
      style$names, 2, 0.4, at = -seq_len(count), las = 1, cex = size * graphics::par("cex")
    )
  }
  verdict <- sprintf(
    "%s; adjusted p = %s", sub(":.*", "", variable$change),
    format(variable$p.adjusted, digits = 2, scientific = FALSE)
  )
  fitted_title(title, 1.2, font = 2)
  fitted_title(verdict, 0.25, size = 0.85)
}

# A line above the panel, centred on the whole figure region and shrunk to fit it.
fitted_title <- function(text, line, font = 1, size = 1) {
  room <- 0.96 * graphics::par("fin")[1] / graphics::strwidth(text, "inches", font = font)
  graphics::mtext(
    text, 3, line, at = graphics::grconvertX(0.5, "nfc"), font = font,
    cex = min(size, room) * graphics::par("cex")
  )
}

open_strips <- function(xlim, count) {
  graphics::plot.new()
  graphics::plot.window(xlim, c(-count - 0.5, -0.5), yaxs = "i")
  graphics::axis(1)
  graphics::box(col = guide_colour)
}

plot_boxes <- function(values, group, style) {
  count <- length(style$names)
  open_strips(inner_range(values, group), count)
  draw_rows(cbind(values, -group + 0.5 * (scatter_key(seq_along(group)) - 0.5)), group, style, 0.6)
  boxes <- vapply(split(values, group), stats::quantile, numeric(3), 1:3 / 4)
  at <- -seq_len(count)
  graphics::rect(boxes[1, ], at - 0.36, boxes[3, ], at + 0.36, border = "grey15")
  graphics::segments(boxes[2, ], at - 0.36, boxes[2, ], at + 0.36, lwd = 2, lend = 1)
}

# Bars of the commonest levels' shares. A level is written into each piece that has room for it.
plot_levels <- function(indicators, group, style) {
  shares <- pmax(block_means(indicators, rep(1, length(group)), group), 0)
  common <- utils::head(order(colSums(shares), decreasing = TRUE), 6)
  shares <- shares[, common, drop = FALSE] / pmax(rowSums(shares), 1)
  shares <- cbind(shares, pmax(1 - rowSums(shares), 0))
  levels <- shorten(c(colnames(indicators)[common], "other"), 14)
  fills <- grDevices::grey(c(0.35, 0.8, 0.55, 0.92, 0.45, 0.7))[seq_along(common)]
  dark <- c(TRUE, FALSE, TRUE, FALSE, TRUE, FALSE)[seq_along(common)]
  right <- t(apply(shares, 1, cumsum))
  open_strips(0:1, nrow(shares))
  graphics::rect(
    right - shares, -row(shares) - 0.38, right, -row(shares) + 0.38,
    col = c(fills, "white")[col(shares)], border = guide_colour
  )
  fits <- shares > graphics::strwidth(levels, cex = 0.75)[col(shares)]
  graphics::text(
    right - shares / 2, -row(shares), ifelse(fits, levels[col(shares)], ""), cex = 0.75,
    col = ifelse(c(dark, FALSE), "white", "black")[col(shares)]
  )
}

plot_relation <- function(variable, group, style) {
  points <- cbind(variable$partner_values, variable$values)
  graphics::plot(
    points, type = "n", xlim = inner_range(points[, 1], group),
    ylim = inner_range(points[, 2], group),
    xlab = shorten(variable$partner, 34), ylab = ""
  )
  draw_rows(points, group, style, 0.7)
}
