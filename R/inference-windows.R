# The sets of rows in which the test finds a difference: clusters of the scan, and cells.

# The windows that differ at the naming level. Each has its `rows`, whether they have `moved` or
# else multiplied, its `p.adjusted`, the share of its statistic that it `needs` to be found, and the
# degrees of freedom, `df`, that were fitted to the labels.
# `observed` and `null` have all statistics of the `views`, and `scan_scores` those of the nodes.
differing_windows <- function(views, windows, observed, null, scan_scores, p_value) {
  if (p_value > naming_level) {
    return(list())
  }
  of_cells <- views$window_rows
  windows <- c(
    differing_cells(
      windows, observed[of_cells], null[of_cells, , drop = FALSE], length(views$layout$sizes)
    ),
    differing_clusters(views$scan, scan_scores, null[nrow(null) - 1, ])
  )
  lapply(windows, function(window) replace(window, "p.adjusted", max(window$p.adjusted, p_value)))
}

# The statistics of the cells are roots of half chi-squares, of unequal degrees of freedom.
differing_cells <- function(windows, observed, null, groups) {
  if (length(windows) == 0) {
    return(NULL)
  }
  df <- (groups - 1) * vapply(windows, function(window) length(window$summary$weight), 1)
  surprise <- function(roots) -stats::pchisq(2 * roots^2, df, lower.tail = FALSE, log.p = TRUE)
  highest <- apply(surprise(null), 2, max)
  needed <- stats::qchisq(-critical_value(highest), df, lower.tail = FALSE, log.p = TRUE)
  p_values <- max_t_p_values(surprise(observed), surprise(null))
  lapply(which(p_values <= naming_level), function(at) {
    c(windows[[at]][c("rows", "moved")], list(
      p.adjusted = p_values[at], needs = needed[at] / (2 * observed[at]^2), df = df[at]
    ))
  })
}

# Averaging carries a strong excess over to the rows around it. So a cluster's window has only the
# nodes whose scores are over this share of its highest.
least_peak_share <- 0.4

# A node's own labels can bring it into a cluster if its score is near the cluster's least. By
# Stein's lemma that costs degrees of freedom in proportion to the normal density there. The factor
# gives the clusters of shuffled labels as many as the deviance that they explain.
edge_df <- function(scores) {
  1.3 * sum(stats::dnorm(scores - min(scores)))
}

# `largest` has the largest mass of each shuffle.
differing_clusters <- function(scan, scores, largest) {
  needed <- critical_value(largest)
  do.call(c, lapply(seq_len(ncol(scores)), function(group) {
    found <- .Call(C_prw_clusters, list(scores = scores[, group]), scan)
    lapply(which(tie_threshold(found$mass) > needed), function(at) {
      heights <- abs(scores[, group]) * (found$cluster == at)
      inside <- heights > least_peak_share * max(heights)
      list(
        rows = which(inside[scan$node + 1L]), moved = FALSE, df = edge_df(heights[inside]),
        p.adjusted = share_reaching(largest, found$mass[at]), needs = needed / found$mass[at]
      )
    })
  }))
}

# A statistic above this one is significant at the naming level.
critical_value <- function(null) {
  allowed <- floor(naming_level * (1 + length(null)) + 1e-9)
  if (allowed > 0) sort(null, decreasing = TRUE)[allowed] else Inf
}
