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

# A number in [0, 1) for each index, spread evenly and with no period. It stands in for random
# numbers, so a plot is the same every time and leaves the user's seed alone.
scatter_key <- function(index) {
  (index * (sqrt(5) - 1) / 2) %% 1
}

# At most `limit` indices, each with a chance in proportion to its mass.
thin_by_mass <- function(mass, limit) {
  if (length(mass) <= limit) {
    return(seq_along(mass))
  }
  sort(order(scatter_key(seq_along(mass)) / mass)[seq_len(limit)])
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
