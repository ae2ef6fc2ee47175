# One of a comparison's leading variables, by group. `variable` is from plotted_variable().

plot_variable <- function(variable, title, group, style) {
  count <- length(style$names)
  line <- graphics::par("csi")
  height <- graphics::par("fin")[2] - 4 * line
  size <- max(min(0.95, height / (count * line)), 0.3)
  names_width <- max(graphics::strwidth(style$names, "inches", cex = size)) / line + 1
  related <- !is.null(variable$partner) && !all(is.na(variable$values + variable$partner_values))
  graphics::par(mar = c(if (related) 3.1 else 1.8, if (related) 3 else names_width, 2.4, 0.8))
  if (related) {
    plot_relation(variable, group, style)
  } else {
    if (is.null(variable$values)) {
      # Earlier releases saved the `shares` of each row.
      shares <- variable$group_shares %||% group_means(variable$shares, group)
      plot_levels(shares, variable$level)
    } else {
      plot_boxes(variable, group, style)
    }
    graphics::mtext(
      style$names, 2, 0.4, at = -seq_len(count), las = 1, cex = size * graphics::par("cex")
    )
  }
  verdict <- paste("adjusted p =", format(variable$p.adjusted, digits = 2, scientific = FALSE))
  if ((variable$q.value %||% variable$p.adjusted) <= naming_level) {
    verdict <- paste0(sub(":.*", "", variable$change), "; ", verdict)
  }
  if (inherits(variable$form, "difftime")) title <- paste0(title, ", in ", units(variable$form))
  remarks <- c(
    if (isTRUE(variable$adjusted)) "adjusted for design",
    if (style$weighted) weighting_remark(variable, related)
  )
  if (length(remarks) > 0) title <- sprintf("%s (%s)", title, toString(remarks))
  fitted_title(title, 1.2, font = 2)
  fitted_title(verdict, 0.25, size = 0.85)
}

weighting_remark <- function(variable, related) {
  if (related || !isTRUE(variable$weighted) && !is.null(variable$values)) {
    "not weighted"
  } else if (is.null(variable$values)) {
    "weighted"
  } else {
    "weighted boxes"
  }
}

open_strips <- function(xlim, count, form = NULL) {
  graphics::plot.new()
  graphics::plot.window(xlim, c(-count - 0.5, -0.5), yaxs = "i")
  graphics::Axis(if (is_moment(form)) in_form(xlim, form) else xlim, side = 1)
  graphics::box(col = guide_colour)
}

plot_boxes <- function(variable, group, style) {
  count <- length(style$names)
  group <- group[!is.na(variable$values)]
  values <- variable$values[!is.na(variable$values)]
  open_strips(if (length(values) > 0) inner_range(values, group) else 0:1, count, variable$form)
  draw_rows(cbind(values, -group + 0.5 * (scatter_key(seq_along(group)) - 0.5)), group, style, 0.6)
  # Earlier releases saved no quartiles.
  boxes <- variable$quartiles %||% vapply(
    split(values, factor(group, seq_len(count))), stats::quantile, numeric(3), 1:3 / 4
  )
  at <- -seq_len(count)
  graphics::rect(boxes[1, ], at - 0.36, boxes[3, ], at + 0.36, border = "grey15")
  graphics::segments(boxes[2, ], at - 0.36, boxes[2, ], at + 0.36, lwd = 2, lend = 1)
}

# Bars of the shares of the commonest levels, after that of the `named` one, which is the darkest. A
# level is written into each piece that has room for it, and the named one beside the bars if need
# be.
plot_levels <- function(shares, named = NULL) {
  shares <- pmax(shares, 0)
  shares <- shares / pmax(rowSums(shares), 1)
  common <- utils::head(order(!colnames(shares) %in% named, -colSums(shares)), 6)
  levels <- shorten(c(colnames(shares)[common], "other"), 14)
  shares <- shares[, common, drop = FALSE]
  shares <- cbind(shares, pmax(1 - rowSums(shares), 0))
  greys <- c(0.2, 0.85, 0.6, 0.93, 0.7, 0.8)[seq_along(common)]
  right <- t(apply(shares, 1, cumsum))
  open_strips(0:1, nrow(shares))
  graphics::rect(
    right - shares, -row(shares) - 0.38, right, -row(shares) + 0.38,
    col = grDevices::grey(c(greys, 1))[col(shares)], border = guide_colour
  )
  widths <- graphics::strwidth(paste0(levels, "i"), cex = 0.75)
  fits <- shares > widths[col(shares)]
  if (!is.null(named) && !any(fits[, 1])) {
    most <- which.max(shares[, 1])
    pointer <- paste("<", levels[1])
    graphics::text(shares[most, 1], -most, pointer, pos = 4, offset = 0.1, cex = 0.75, font = 2)
    taken <- shares[most, 1] + graphics::strwidth(pointer, cex = 0.75, font = 2)
    fits[most, ] <- fits[most, ] & (right - shares / 2)[most, ] - widths / 2 > taken
  }
  graphics::text(
    right - shares / 2, -row(shares), ifelse(fits, levels[col(shares)], ""), cex = 0.75,
    col = ifelse(col(shares) == 1, "white", "black")
  )
}

plot_relation <- function(variable, group, style) {
  points <- cbind(variable$partner_values, variable$values)
  seen <- stats::complete.cases(points)
  points <- points[seen, , drop = FALSE]
  group <- group[seen]
  graphics::plot(
    points, type = "n", xlim = inner_range(points[, 1], group),
    ylim = inner_range(points[, 2], group),
    xlab = shorten(variable$partner, 34), ylab = ""
  )
  draw_rows(points, group, style, 0.7)
}
