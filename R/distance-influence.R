# What a fit rests on, when that is one column's units or a few rows.

influence_notes <- function(fit) {
  column <- influential_column(fit)
  rows <- influential_rows(fit)
  c(
    if (!is.null(column)) {
      sprintf(paste(
        "%s carries %s of the cost, and its spread is %s times that of a typical column.",
        "If that is due to its units, try `scale = TRUE` or `scale = \"within\"`."
      ), column$name, format_share(column$share), format_count(signif(column$ratio, 2)))
    },
    if (!is.null(rows)) {
      sprintf(paste(
        "%s of the cost comes from %s. Check the data there. To lessen such influence, try",
        "logarithms or ranks, or test with `prw_compare()`."
      ), format_share(rows$share), enumerate(rows$labels))
    }
  )
}

# A fit saved in format 1 has no `spread`.
influential_column <- function(fit) {
  if (length(fit$spread) < 2 || fit$cost == 0 || !is.null(fit$scale)) {
    return(NULL)
  }
  shares <- variable_shares(fit)
  leader <- which.max(shares)
  others <- fit$spread[-leader]
  ratio <- fit$spread[[leader]] / stats::median(others[others > 0])
  if (shares[leader] > 0.5 && isTRUE(ratio > 5)) {
    list(name = fit_variables(fit)[leader], share = shares[[leader]], ratio = ratio)
  }
}

# The fewest rows that carry over half of the cost, if they are at most five, and a small part of
# the mass. A move is put down to whichever of its ends is farther from the centre.
influential_rows <- function(fit) {
  plan <- fit$plan
  ends <- list(fit$scores$x[plan$from, , drop = FALSE], fit$scores$y[plan$to, , drop = FALSE])
  costs <- plan$mass * rowSums((ends[[1]] - ends[[2]])^2)
  if (!(sum(costs) > 0) || sum(sample_sizes(fit)) < 20) {
    return(NULL)
  }
  centre <- apply(rbind(ends[[1]], ends[[2]]), 2, stats::median)
  remoteness <- lapply(ends, function(end) colSums((t(end) - centre)^2))
  owner <- ifelse(remoteness[[1]] >= remoteness[[2]], plan$from, -plan$to)
  totals <- rowsum(cbind(costs / sum(costs), plan$mass), owner)
  totals <- totals[utils::head(order(totals[, 1], decreasing = TRUE), 5), , drop = FALSE]
  count <- match(TRUE, cumsum(totals[, 1]) > 0.5)
  if (is.na(count) || sum(totals[seq_len(count), 2]) > 0.101) {
    return(NULL)
  }
  # Rows that are nearly as much to blame are named with them.
  count <- sum(totals[, 1] > totals[count, 1] / 3)
  rows <- as.integer(rownames(totals))[seq_len(count)]
  labels <- Map(function(own, name) {
    if (length(own) > 0) sprintf("%s (%s)", enumerate_as("row", sort(own)), name)
  }, list(rows[rows > 0], -rows[rows < 0]), fit_groups(fit))
  list(share = sum(totals[seq_len(count), 1]), labels = unlist(labels))
}
