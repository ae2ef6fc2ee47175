# The projected samples of a fit. Defaults are formal arguments, so that the user's override them.

plot_scatter <- function(fit, choices, labels, limits, ..., main = distance_title(fit),
                         sub = thinning_note(fit, limits), xlab = axis_titles(fit, choices[1]),
                         ylab = axis_titles(fit, choices[2]), asp = 1, col = plot_colours(),
                         pch = c(16, 17), cex = NULL, lty = 1, lwd = 1) {
  clouds <- lapply(c("x", "y"), function(side) {
    thin_cloud(projected_cloud(fit, side, choices), limits[["points"]])
  })
  points <- rbind(clouds[[1]]$scores, clouds[[2]]$scores)
  side <- rep(1:2, c(nrow(clouds[[1]]$scores), nrow(clouds[[2]]$scores)))
  usual <- list(main = main, sub = sub, xlab = xlab, ylab = ylab, asp = asp)
  open_plot(points[, 1], points[, 2], usual, ...)

  # Points shrink and fade as their sample grows, so a small one shows up against a large one.
  crowding <- pmin(1, 150 / tabulate(side))
  col <- rep_len(col, 2)
  pch <- rep_len(pch, 2)
  fills <- mapply(translucent, col, 0.9 * crowding^0.17, USE.NAMES = FALSE)
  cex <- rep_len(if (is.null(cex)) pmax(0.35, crowding^0.25) else cex, 2)
  sizes <- cex[side] * unlist(lapply(clouds, function(cloud) weight_sizes(cloud$weights)))
  # Lines go under a few points, where they would be clutter, and over many, which would bury them.
  lines_on_top <- nrow(points) > 2000
  if (!lines_on_top) draw_plan(fit, choices, limits[["lines"]], lty, lwd)
  # Interleaved, so that neither sample covers the other.
  drawn <- order(scatter_key(seq_along(side)))
  graphics::points(
    points[drawn, , drop = FALSE],
    col = fills[side[drawn]], pch = pch[side[drawn]], cex = sizes[drawn]
  )
  if (lines_on_top) draw_plan(fit, choices, limits[["lines"]], lty, lwd)

  entries <- seq_len(if (limits[["lines"]] > 0) 3 else 2)
  blank <- if (is.character(lty)) "blank" else 0
  top_legend(
    c(as.character(labels), "transport")[entries],
    col = c(col, guide_colour)[entries], pch = c(pch, NA)[entries],
    lty = c(blank, blank, lty[1])[entries]
  )
}

projected_cloud <- function(fit, side, choices) {
  rows <- which(fit$weights[[side]] > 0)
  list(
    scores = unname(fit$scores[[side]][rows, choices, drop = FALSE]),
    weights = unname(fit$weights[[side]][rows])
  )
}

# The outermost points stay, because one far outlier can be what the projection shows.
thin_cloud <- function(cloud, limit) {
  if (length(cloud$weights) <= limit) {
    return(cloud)
  }
  outermost <- c(apply(cloud$scores, 2, which.min), apply(cloud$scores, 2, which.max))
  rows <- unique(c(outermost, thin_by_mass(cloud$weights, limit)))[seq_len(limit)]
  # A light point that survives stands for those that did not.
  weights <- pmax(cloud$weights[rows], sum(cloud$weights) / limit)
  list(scores = cloud$scores[rows, , drop = FALSE], weights = weights)
}

# Area follows weight, within limits that keep every point visible.
weight_sizes <- function(weights) {
  pmin(pmax(sqrt(weights / mean(weights)), 0.4), 3)
}

draw_plan <- function(fit, choices, limit, lty, lwd) {
  plan <- fit$plan[thin_by_mass(fit$plan$mass, limit), ]
  from <- fit$scores$x[plan$from, choices, drop = FALSE]
  to <- fit$scores$y[plan$to, choices, drop = FALSE]
  graphics::segments(
    from[, 1], from[, 2], to[, 1], to[, 2],
    col = translucent(guide_colour, if (nrow(plan) > 100) 0.3 else 0.5, opaque = "grey75"),
    lty = lty[1], lwd = lwd[1]
  )
}

thinning_note <- function(fit, limits) {
  sizes <- sample_sizes(fit)
  total <- c(sum(sizes), nrow(fit$plan))
  shown <- c(sum(pmin(sizes, limits[["points"]])), limits[["lines"]])
  parts <- paste(format_count(shown), "of", format_count(total), c("points", "lines"))
  thinned <- shown > 0 & shown < total
  if (any(thinned)) paste("Showing", enumerate(parts[thinned]))
}

plot_densities <- function(fit, choice, labels, ..., main = distance_title(fit),
                           xlab = axis_titles(fit, choice), ylab = "Density",
                           col = plot_colours(), lty = 1:2, lwd = 2) {
  clouds <- lapply(c("x", "y"), function(side) projected_cloud(fit, side, choice))
  span <- diff(range(clouds[[1]]$scores, clouds[[2]]$scores))
  curves <- lapply(clouds, function(cloud) {
    weighted_density(cloud$scores[, 1], cloud$weights, fallback = if (span > 0) span / 50 else 1)
  })
  open_plot(
    c(curves[[1]]$x, curves[[2]]$x), c(0, curves[[1]]$y, curves[[2]]$y),
    list(main = main, xlab = xlab, ylab = ylab), ...
  )
  col <- rep_len(col, 2)
  lty <- rep_len(lty, 2)
  lwd <- rep_len(lwd, 2)
  for (i in 1:2) {
    curve <- curves[[i]]
    graphics::polygon(
      c(curve$x[1], curve$x, max(curve$x)), c(0, curve$y, 0),
      col = translucent(col[i], 0.2, opaque = NA), border = NA
    )
    graphics::lines(curve, col = col[i], lty = lty[i], lwd = lwd[i])
  }
  top_legend(as.character(labels), col = col, lty = lty, lwd = lwd)
}
