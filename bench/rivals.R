# The p-values of other two-sample tests. Needs the packages ade4, energy, gTests, kerTests and
# ranger.

# Rejects at 0.05 exactly when 99 permutations would, but stops once that is decided.
by_permutation <- function(statistic, labels) {
  observed <- statistic(labels)
  reached <- 0
  for (count in 1:99) {
    reached <- reached + (statistic(sample(labels)) >= observed)
    if (reached == 5) return(reached / count)
  }
  (1 + reached) / 100
}

# The out-of-bag Brier score. The share of errors has many ties, which would cost the forest power.
forest_p_value <- function(rows, labels) {
  colnames(rows) <- paste0("V", seq_len(ncol(rows)))
  by_permutation(function(shuffled) {
    forest <- ranger::ranger(
      x = rows, y = factor(shuffled), num.trees = 60, probability = TRUE, min.node.size = 3,
      num.threads = 1
    )
    -forest$prediction.error
  }, labels)
}

# The largest t statistic over the columns.
columns_p_value <- function(rows, labels) {
  shuffles <- cbind(labels, replicate(199, sample(labels)))
  largest <- apply(abs(crossprod(scale(rows), shuffles)), 2, max)
  mean(largest >= largest[1] * (1 - 1e-9))
}

# Of two numeric matrices.
rival_p_values <- function(pair) {
  rows <- rbind(pair[[1]], pair[[2]])
  rows <- rows[, apply(rows, 2, stats::var) > 0, drop = FALSE]
  labels <- rep(1:2, vapply(pair, nrow, 1L))
  in_x <- labels == 1
  distances <- stats::dist(rows)
  bandwidth <- sqrt(stats::median(distances^2) / 2)
  graph <- gTests::g.tests(ade4::mstree(distances, 3), which(in_x), which(!in_x), "m")
  c(
    prw_test = p_value_of(prw_test, pair[[1]], pair[[2]], permutations = 99),
    energy = energy::eqdist.etest(distances, tabulate(labels), distance = TRUE, R = 199)$p.value,
    kernel = kerTests::kertests(rows[in_x, ], rows[!in_x, ], bandwidth)$pval$fGPK_appr,
    graph = graph$maxtype$pval.approx, forest = forest_p_value(rows, labels),
    columns = columns_p_value(rows, labels)
  )
}
