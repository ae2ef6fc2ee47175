# The trace of a fit, in one panel so that it takes its place in the user's own layout.
plot_convergence <- function(fit, ..., main = sprintf("Solver: %s (%s)", fit$method, fit$status),
                             sub = NULL, xlab = "Iteration", ylab = "Relative size", log = "y",
                             col = plot_colours(4), lty = c(1, 2, 3, 0), lwd = 2,
                             pch = c(NA, NA, NA, 16), cex = 1) {
  series <- convergence_series(fit)
  present <- colSums(!is.na(series)) > 0
  if (!any(present)) {
    graphics::plot.new()
    graphics::title(main = main)
    graphics::text(0.5, 0.5, "There are no iterations to show.", col = guide_colour)
    return(invisible(NULL))
  }
  # A line needs two points.
  if (nrow(series) == 1 && missing(pch)) {
    pch <- c(15, 17, 18, 16)
  }
  style <- lapply(list(col = col, lty = lty, lwd = lwd, pch = pch), function(values) {
    rep_len(values, ncol(series))[present]
  })
  graphics::matplot(
    fit$trace$iteration, series[, present, drop = FALSE],
    type = "o", log = log, main = main, xlab = xlab, ylab = ylab,
    sub = sub %||% gradient_note(fit, series[, "gradient"]),
    col = style$col, lty = style$lty, lwd = style$lwd, pch = style$pch, cex = cex, ...
  )
  top_legend(
    colnames(series)[present],
    col = style$col, lty = style$lty, lwd = style$lwd, pch = style$pch
  )
}

# A reader expects a converged solver's gradient to have fallen, and by default it often has not.
gradient_note <- function(fit, gradients) {
  gradients <- replace(gradients, is.na(gradients), 0)
  last <- gradients[length(gradients)]
  if (!fit$converged || last <= gradients[1] / 10) {
    NULL
  } else if (last < 0.01 || fit$method != "realm") {
    "It began close to a peak, so the gradient was already small."
  } else {
    "The cost stopped rising. Its kinks keep the gradient above zero."
  }
}

# NA stands for whatever a log scale cannot show.
convergence_series <- function(fit) {
  trace <- fit$trace
  unit <- if (fit$cost > 0) fit$cost else 1
  series <- cbind(
    "gradient" = trace$gradient_norm / unit,
    "residual" = trace$residual,
    "eta" = trace$eta / unit,
    "cost shortfall" = (fit$cost - trace$cost) / unit
  )
  # A shortfall of this size is rounding, and would stretch the axis over ten more decades.
  series[which(series[, 4] < 1e-12), 4] <- NA
  series[!is.finite(series) | series <= 0] <- NA
  series
}
