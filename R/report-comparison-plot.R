#' Plot a comparison of groups
#'
#' The default is one figure for a report. On the left are the rows on the two fitted axes, with
#' each group named. On the right are the leading variables by group: a box plot for numbers, the
#' shares of the levels for a factor or a flag, and a scatter plot for a broken relation.
#'
#' The axes were fitted to these very rows, so groups look further apart than they are, and can look
#' apart by chance. The title gives the p-value. With three or more groups, the axes span the plane
#' closest to the directions that set each group apart from the rest.
#'
#' A row that lies far outside the others is drawn as a cross at the edge, so that it does not
#' squash them. At most 1500 rows of a group are drawn. The effects of blocks and covariates are
#' removed, so values can lie outside the recorded range, and the titles say so. With weights, boxes
#' and bars are weighted, and points are not.
#'
#' @param x A result of [prw_compare()].
#' @param type What to draw. `"report"` is that figure. `"groups"` is its left part alone, and takes
#'   its place in your own layout. `"variables"` is the right part, `"loadings"` shows the
#'   variables that make up the axes, and `"null"` shows the statistic beside those of the shuffled
#'   labellings. `"regions"` gives each of the first four regions a panel, with its rows in colour.
#'   The axes are the variables that describe it, or if those do so poorly, a direction that sets it
#'   apart.
#' @param ... Graphical parameters for the plot of the groups, the loadings or the statistic.
#' @param top The number of variables, which is at most 6 except for the loadings, or of regions.
#' @param col A colour for each group, or two for the loadings or the statistic.
#'
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' flowers <- prw_compare(. ~ Species, iris, permutations = 99)
#' plot(flowers)
#' plot(flowers, "loadings")
#' @export
plot.prw_comparison <- function(x, type = c("report", "groups", "variables", "loadings", "null"),
                                ..., top = NULL, col = NULL) {
  call <- sys.call()
  types <- c("report", "groups", "variables", "loadings", "null")
  # An abbreviation that fits "report" means that.
  if (anyNA(pmatch(type, types))) types <- c(types, "regions")
  type <- check_choice(type, types, "type", call)
  top <- check_count(top, "top", call, null = TRUE)
  style <- c(group_style(x$groups, col), weighted = isTRUE(x$design$weighted))
  if (type == "null") {
    plot_evidence(x, ..., col = col %||% rev(neutral_colours))
  } else if (type == "loadings") {
    fit <- x$fit %||% axes_as_fit(x$display)
    axes <- seq_len(ncol(coef.prw_comparison(x)))
    plot_loadings(fit, axes, top %||% 15, ..., col = col %||% neutral_colours)
  } else if (type == "regions") {
    plot_regions(x, top %||% plotted_regions, style, call, ...)
  } else if (type == "groups") {
    plot_groups(x, style, ...)
  } else {
    # The boxes of many groups need the height of the whole figure.
    usual <- if (length(x$groups) > 14) 1 else if (length(x$groups) > 5) 2 else 3
    plot_report(x, utils::head(x$display$variables, top %||% usual), type == "report", style, ...)
  }
  invisible(x)
}

# For what is no group, so that it is not taken for one.
neutral_colours <- c("grey20", "grey70")

group_style <- function(groups, col) {
  count <- length(groups)
  hues <- 15 + 360 * seq_len(count) / count
  usual <- if (count <= 7) plot_colours(count) else grDevices::hcl(hues, 75, c(45, 65))
  list(
    names = shorten(groups, 18), col = rep_len(col %||% usual, count),
    pch = rep_len(c(16, 17, 15, 18), count)
  )
}

plot_evidence <- function(x, ..., xlab = "Combined evidence") {
  plot_null_distribution(x, graphics::hist(x$null_distribution, 30, plot = FALSE), ..., xlab = xlab)
}

# As much of a fit as plot_loadings() reads. Each axis counts by the variance of the groups' means.
axes_as_fit <- function(display) {
  means <- block_means(display$scores, rep(1, length(display$group)), display$group)
  costs <- apply(means, 2, stats::var) + 1e-300
  list(projection = display$loadings, axis_cost = costs, cost = 0, k = length(costs))
}

plot_report <- function(x, variables, with_groups, style, ...) {
  old <- saved_par(layout = TRUE)
  on.exit(graphics::par(old))
  columns <- if (length(variables) > 3) 2 else 1
  panels <- matrix(
    seq_len(columns * ceiling(length(variables) / columns)), ncol = columns, byrow = TRUE
  )
  graphics::layout(
    if (with_groups) cbind(1, panels + 1) else panels,
    widths = c(if (with_groups) 1.3 * sqrt(columns), rep(1, columns))
  )
  size <- min(0.85, min(graphics::par("din") / c(7, 4.5)))
  graphics::par(cex = size, mar = c(3.8, 3.2, 4, 0.8), mgp = c(1.8, 0.5, 0), tcl = -0.25)
  if (with_groups) plot_groups(x, style, ...)
  titles <- shorten(vapply(variables, `[[`, "", "name"), 34)
  for (at in seq_along(variables)) {
    plot_variable(variables[[at]], titles[at], x$display$group, style)
  }
}

plot_groups <- function(x, style, ..., main = p_title(x), xlab = axis_label(x, 1),
                        ylab = axis_label(x, 2)) {
  group <- x$display$group
  flat <- ncol(x$display$scores) == 1
  scores <- x$display$scores[, seq_len(2 - flat), drop = FALSE]
  if (flat) scores <- cbind(scores, -group + 0.6 * scatter_key(seq_along(group)))
  usual <- list(main = main, xlab = xlab, ylab = ylab, yaxt = if (flat) "n" else "s")
  open_plot(inner_range(scores[, 1], group), inner_range(scores[, 2], group), usual, ...)
  beyond <- draw_rows(scores, group, style)
  notes <- c(
    if (style$weighted) "Points are not weighted.",
    if (beyond > 0) sprintf("Crosses mark %s beyond the edge.", count_of(beyond, "row"))
  )
  if (length(notes) > 0) {
    note <- paste(notes, collapse = " ")
    graphics::mtext(note, 1, graphics::par("mgp")[1] + 1, cex = 0.8 * graphics::par("cex"))
  }
  if (length(style$names) <= most_in_legend) {
    top_legend(style$names, col = style$col, pch = style$pch)
  } else {
    name_groups(apply(scores, 2, function(axis) tapply(axis, group, stats::median)), scores, style)
  }
}

p_title <- function(x) {
  paste("All variables: p =", format(x$p.value, digits = 2, scientific = FALSE))
}

axis_label <- function(x, axis) {
  loadings <- x$display$loadings
  if (axis > ncol(loadings)) {
    return("")
  }
  leaders <- apply(abs(loadings), 2, which.max)
  # All leaders are shortened together, so that they stay distinct.
  name <- shorten(rownames(loadings)[leaders], 26)[axis]
  dominant <- loadings[leaders[axis], axis]^2 > 0.5
  sprintf("Axis %d (%s %s)", axis, if (dominant) "mostly" else "led by", name)
}

# Writes each name as near to its group's centre as is free of `points` and of other names.
name_groups <- function(centres, points, style) {
  size <- if (nrow(centres) > 12) 0.8 else 0.95
  half <- cbind(
    graphics::strwidth(paste0(style$names, "i"), cex = size, font = 2) / 2,
    0.75 * graphics::strheight("M", cex = size)
  )
  box <- matrix(graphics::par("usr"), 2)
  steps <- 0:900
  spiral <- sqrt(steps) * cbind(cos(2.4 * steps), sin(2.4 * steps)) / 40
  points <- points[spread_over(nrow(points), 2000), , drop = FALSE]
  places <- centres
  for (g in seq_len(nrow(centres))) {
    tried <- t(
      pmin(
        pmax(centres[g, ] + t(spiral) * diff(box)[1, ], box[1, ] + half[g, ]), box[2, ] - half[g, ]
      )
    )
    covered <- function(others, reach) {
      near <- function(axis) {
        t(abs(outer(others[, axis], tried[, axis], "-")) < reach[, axis] + half[g, axis])
      }
      rowSums(near(1) & near(2))
    }
    earlier <- seq_len(g - 1)
    on_names <- covered(places[earlier, , drop = FALSE], half[earlier, , drop = FALSE])
    places[g, ] <- tried[order(on_names, covered(points, diff(box) / 120))[1], ]
  }
  graphics::segments(centres[, 1], centres[, 2], places[, 1], places[, 2], col = style$col)
  corners <- cbind(places - half, places + half)
  graphics::rect(
    corners[, 1], corners[, 2], corners[, 3], corners[, 4], col = translucent("white", 0.85),
    border = style$col
  )
  graphics::text(places, labels = style$names, cex = size, font = 2)
}
