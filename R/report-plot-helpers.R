# Colours and drawing helpers shared by every plot method.

# Okabe and Ito's colours, which stay distinct under the common forms of colour blindness. The
# first two stand for the samples x and y.
plot_colours <- function(count = 2) {
  rep_len(c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000"), count)
}

guide_colour <- "grey45"

# Devices without transparency, such as postscript(), would draw nothing, so they get `opaque`.
translucent <- function(colours, alpha, opaque = colours) {
  if (isFALSE(grDevices::dev.capabilities()$semiTransparency)) {
    return(opaque)
  }
  grDevices::adjustcolor(colours, alpha.f = alpha)
}

# One row between the title and the frame, where it can hide no data.
top_legend <- function(labels, ...) {
  draw <- function(cex, plot) {
    graphics::legend(
      graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"), labels,
      xjust = 0.5, yjust = 0.1, horiz = TRUE, bty = "n", xpd = NA, cex = cex, plot = plot,
      text.width = graphics::strwidth(labels, cex = cex) + graphics::strwidth("m", cex = cex), ...
    )
  }
  room <- abs(diff(graphics::par("usr")[1:2]))
  draw(0.85 * min(1, room / abs(draw(0.85, FALSE)$rect$w)), TRUE)
}

# stats::density() chooses its bandwidth without regard to weights, and has none for a single
# point. This is Silverman's rule with weights; `fallback` serves a sample with no spread.
weighted_density <- function(values, weights, fallback) {
  weights <- weights / sum(weights)
  ranked <- order(values)
  quartiles <- values[ranked][findInterval(c(0.25, 0.75), cumsum(weights[ranked])) + 1]
  offsets <- values - quartiles[1]
  spreads <- c(sqrt(sum(weights * (offsets - sum(weights * offsets))^2)), diff(quartiles) / 1.34)
  spreads <- spreads[spreads > 1e-6 * fallback]
  bandwidth <- if (length(spreads) > 0) 0.9 * min(spreads) * sum(weights^2)^0.2 else fallback
  # A curve narrower than the grid's spacing would get the wrong area.
  bandwidth <- max(bandwidth, diff(range(values)) / 2048)
  stats::density(values, bw = bandwidth, weights = weights, n = 2048)
}

axis_titles <- function(fit, choices) {
  titles <- colnames(fit$projection)[choices]
  if (fit$k == 1 || fit$cost == 0) {
    return(titles)
  }
  sprintf("%s (%s of cost)", titles, format_share(axis_shares(fit)[choices]))
}

distance_title <- function(fit) {
  sprintf("PRW distance %s (k = %d)", format(fit$distance, digits = 4), fit$k)
}

# Limits that hold all values but those far outside the rest of their group.
inner_range <- function(values, group) {
  ends <- vapply(split(values, group), stats::quantile, numeric(2), c(0.1, 0.9), type = 1)
  reach <- 3 * diff(range(ends))
  inside <- values >= min(ends) - reach & values <= max(ends) + reach
  if (reach > 0) range(values[inside]) else range(values)
}

# Draws the rows, with a cross at the edge for each that is beyond it. Returns how many were.
draw_rows <- function(points, group, style, size = 1) {
  box <- graphics::par("usr")
  held <- cbind(
    pmin(pmax(points[, 1], min(box[1:2])), max(box[1:2])),
    pmin(pmax(points[, 2], min(box[3:4])), max(box[3:4]))
  )
  beyond <- rowSums(held != points) > 0
  crowding <- min(1, 200 / length(group))
  drawn <- setdiff(order(scatter_key(seq_along(group))), which(beyond))
  graphics::points(
    points[drawn, , drop = FALSE], col = translucent(style$col, 0.8 * crowding^0.2)[group[drawn]],
    pch = style$pch[group[drawn]], cex = size * max(0.4, crowding^0.25)
  )
  graphics::points(
    held[beyond, , drop = FALSE], col = style$col[group[beyond]], pch = 4, lwd = 2, xpd = NA
  )
  sum(beyond)
}

# More groups than this are named in the plot, as their colours would be hard to look up.
most_in_legend <- 4

# A line above the panel, centred on the whole figure region and shrunk to fit it.
fitted_title <- function(text, line, font = 1, size = 1) {
  room <- 0.96 * graphics::par("fin")[1] / graphics::strwidth(text, "inches", font = font)
  graphics::mtext(
    text, 3, line, at = graphics::grconvertX(0.5, "nfc"), font = font,
    cex = min(size, room) * graphics::par("cex")
  )
}

# What par() must be given to put back all that a plot changes. Setting a `layout` resets the sizes,
# so those come after it. Margins are in lines, as inches would follow the wrong size.
saved_par <- function(layout = FALSE) {
  graphics::par(c(if (layout) "mfrow", "cex", "mex", if (layout) "oma", "mar", "mgp", "tcl"))
}

# An empty frame around `x` and `y`. The user's parameters take the place of the `usual` ones.
open_plot <- function(x, y, usual, ...) {
  frame <- function(...) graphics::plot(range(x), range(y), ...)
  do.call(frame, utils::modifyList(c(usual, type = "n"), list(...), keep.null = TRUE), quote = TRUE)
}
