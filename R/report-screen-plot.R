#' Plot, print and tidy a screen
#'
#' `plot()` ranks the comparisons by their estimates, with their intervals, and marks the hits. Up
#' to 40 comparisons each get a line of their own. More are drawn by their rank, and the leading
#' hits are named. Groups that are dates, times or an ordered factor are drawn in their own order,
#' with a panel for each of up to 12 subsets.
#'
#' `print()` counts the hits and shows the first rows. `tidy()`, for the generics or the broom
#' package, drops the class. All three also take a choice of rows, such as `x[x$n >= 50, ]`, whose
#' p-values stay adjusted for the whole screen.
#'
#' @param x A result of [prw_screen()].
#' @param ... Graphical parameters for `plot()`, such as `main`.
#' @param top The number of rows to print, or of hits to name among many. `Inf` prints all rows.
#' @param ordered Whether to draw the groups in their own order, and not by rank.
#' @param col Colours for the hits and for the other comparisons.
#' @param digits Number of significant digits.
#'
#' @return `plot()` and `print()` return `x` invisibly, and `tidy()` returns a data frame.
#' @examples
#' set.seed(1)
#' sprays <- prw_screen(count ~ spray, InsectSprays, reference = "A")
#' plot(sprays)
#'
#' # Each week of the summer of 1973 against May.
#' day <- as.Date(ISOdate(1973, airquality$Month, airquality$Day))
#' week <- as.Date(cut(day, "week"))
#' weeks <- prw_screen(Ozone + Wind + Temp ~ week, airquality, reference = unique(week)[1:4])
#' plot(weeks)
#' @export
plot.prw_screen <- function(x, ..., top = 12, ordered = NULL, col = NULL) {
  call <- sys.call()
  if (!is_whole_screen(x) || all(is.na(x$estimate))) {
    expected <- "a result of `prw_screen()` with all its columns, and with some estimates"
    abort_argument(x, "x", expected, call)
  }
  top <- check_count(top, "top", call, min = 0)
  drawn <- x[!is.na(x$estimate), ]
  has_order <- is.ordered(x$group) || is_time(x$group)
  ordered <- check_flag(
    ordered %||% (has_order && length(unique(drawn[["by"]])) <= most_panels), "ordered", call
  )
  style <- hit_style(drawn, col %||% c(plot_colours(1), "grey55"))
  if (ordered) {
    plot_in_order(drawn, style, ...)
  } else if (nrow(drawn) <= most_lines) {
    plot_lines(drawn, style, ...)
  } else {
    plot_ranks(drawn, style, top, ...)
  }
  invisible(x)
}

most_lines <- 40
most_panels <- 12

# The `kind` of each row, and the `legend`, `col` and `pch` of each kind.
hit_style <- function(x, col) {
  list(
    kind = 3 - (x$q.value <= naming_level) - (x$p.adjusted <= naming_level),
    legend = c("p.adjusted <= 0.05", "only q.value <= 0.05", "no hit"),
    col = rep_len(col, 2)[c(1, 1, 2)], pch = c(19, 21, 20)
  )
}

draw_hit_legend <- function(style) {
  used <- sort(unique(style$kind))
  top_legend(style$legend[used], col = style$col[used], pch = style$pch[used], pt.bg = "white")
}

distance_label <- function(x) {
  paste0(screen_distance_name(x, "Distance"), ", ", screen_unit_phrase(x))
}

screen_title <- function(x) {
  paste("Against", shorten(reference_phrase(x), 50))
}

# A few small groups can have intervals that would squash all the estimates.
distance_range <- function(x) {
  c(0, max(min(max(x$conf.high), 1.5 * max(x$estimate, stats::median(x$conf.high))), 1e-300))
}

# The estimates with their intervals, at places along the x axis, or along the y axis if `flipped`.
# The hits are drawn last.
draw_estimates <- function(x, places, style, kind = style$kind, flipped = FALSE) {
  crowding <- min(1, 60 / length(places))
  at <- order(-kind)
  ends <- list(places[at], x$conf.low[at], places[at], x$conf.high[at])
  if (flipped) ends <- ends[c(2, 1, 4, 3)]
  # Opaque, as many translucent lines would add up and hide the points.
  faint <- vapply(style$col, function(col) {
    grDevices::colorRampPalette(c(col, "white"))(11)[round(8 - 5 * sqrt(crowding))]
  }, "")
  do.call(graphics::segments, c(ends, list(col = faint[kind[at]], lwd = 1 + crowding, lend = 1)))
  graphics::points(
    cbind(places, x$estimate)[at, if (flipped) 2:1 else 1:2, drop = FALSE], bg = "white",
    col = style$col[kind[at]], pch = style$pch[kind[at]], cex = max(crowding^0.25, 0.55)
  )
}

plot_lines <- function(x, style, ...) {
  names <- shorten(comparison_names(x), 30)
  size <- min(1, 0.7 * graphics::par("pin")[2] / nrow(x) / graphics::strheight("M", "inches"))
  width <- max(graphics::strwidth(names, "inches", cex = size)) + 0.25
  width <- min(width, graphics::par("fin")[1] / 2)
  line <- graphics::par("cin")[2] * graphics::par("cex") * graphics::par("mex")
  old <- graphics::par(mar = replace(graphics::par("mar"), 2, width / line))
  on.exit(graphics::par(old))
  places <- rank(x$estimate, ties.method = "last")
  usual <- list(main = screen_title(x), xlab = distance_label(x), ylab = "", yaxt = "n")
  open_plot(distance_range(x), c(0.5, nrow(x) + 0.5), usual, ...)
  graphics::abline(h = places, col = "grey93")
  graphics::abline(v = 0, col = guide_colour, lty = 3)
  graphics::mtext(names, 2, 0.4, at = places, las = 1, cex = size * graphics::par("cex"))
  draw_estimates(x, places, style, flipped = TRUE)
  draw_hit_legend(style)
}

# A logarithmic axis gives the leading ranks room.
plot_ranks <- function(x, style, top, ...) {
  places <- rank(-x$estimate, ties.method = "first")
  usual <- list(main = screen_title(x), xlab = "Rank", ylab = distance_label(x), log = "x")
  open_plot(places, distance_range(x), usual, ...)
  draw_estimates(x, places, style)
  named <- utils::head(Filter(function(at) style$kind[at] < 3, order(places)), top)
  if (length(named) > 0) {
    entries <- paste0(format(places[named]), "  ", shorten(comparison_names(x[named, ]), 28))
    graphics::legend(
      "topright", entries, title = "Leading hits, by rank", cex = 0.75, inset = 0.01,
      bg = translucent("white", 0.85), box.col = "grey80", x.intersp = 0
    )
  }
  draw_hit_legend(style)
}

plot_in_order <- function(x, style, ..., main = screen_title(x), ylab = distance_label(x)) {
  groups <- if (is_time(x$group)) x$group else factor(x$group)
  places <- as.numeric(groups)
  panels <- split(seq_len(nrow(x)), x[["by"]] %||% "")
  several <- length(panels) > 1
  if (several) {
    old <- saved_par(layout = TRUE)
    on.exit(graphics::par(old))
    graphics::par(
      mfrow = grDevices::n2mfrow(length(panels)), mar = c(2.5, 2.5, 2, 0.8), oma = c(0, 1.5, 3.5, 0)
    )
  }
  for (panel in seq_along(panels)) {
    at <- panels[[panel]][order(places[panels[[panel]]])]
    open_plot(places, distance_range(x), list(
      xaxt = "n", xlab = "", ylab = if (several) "" else ylab,
      main = if (several) names(panels)[panel] else main
    ), ...)
    if (is.factor(groups)) {
      graphics::axis(1, seq_len(nlevels(groups)), shorten(levels(groups), 18))
    } else {
      graphics::Axis(groups, side = 1)
    }
    graphics::lines(places[at], x$estimate[at], col = "grey80")
    draw_estimates(x[at, ], places[at], style, style$kind[at])
  }
  if (several) {
    graphics::mtext(ylab, 2, 0.2, outer = TRUE, cex = 0.9)
    graphics::mtext(main, 3, 2, outer = TRUE, font = 2)
    graphics::par(mfg = c(1, 1), fig = c(0, 1, 0, 1), mar = numeric(4), new = TRUE)
    graphics::plot.new()
  }
  draw_hit_legend(style)
}
