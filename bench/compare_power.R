# The power of prw_compare() beside its rivals, all on the same draws. Needs the packages that the
# files of cases name, and energy, ranger, kerTests and gTests. From the repository root:
#
#   PRW_DIGITS=path/to/mnist_features.rds Rscript bench/compare_power.R [pattern [runs]]
#
# The pattern is matched against "known.", "unseen." or "design." and a problem's name. A full
# run of the unseen problems also writes inst/extdata/power.csv, which a vignette draws. With
# PRW_RIVALS=false only prw_compare() is run, on the same draws, and the file keeps its other
# columns.
source("bench/studies.R")
for (file in c("power_cases", "design_cases", "unseen_cases")) source(sprintf("bench/%s.R", file))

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

p_values <- function(pair) {
  if (!with_rivals) {
    return(c(prw_compare = compared_p_value(pair[[1]], pair[[2]])))
  }
  rows <- rbind(pair[[1]], pair[[2]])
  rows <- rows[, apply(rows, 2, stats::var) > 0, drop = FALSE]
  labels <- rep(1:2, vapply(pair, nrow, 1L))
  in_x <- labels == 1
  distances <- stats::dist(rows)
  bandwidth <- sqrt(stats::median(distances^2) / 2)
  graph <- gTests::g.tests(ade4::mstree(distances, 3), which(in_x), which(!in_x), "m")
  c(
    prw_compare = compared_p_value(pair[[1]], pair[[2]]),
    prw_test = p_value_of(prw_test, pair[[1]], pair[[2]], permutations = 99),
    energy = energy::eqdist.etest(distances, tabulate(labels), distance = TRUE, R = 199)$p.value,
    kernel = kerTests::kertests(rows[in_x, ], rows[!in_x, ], bandwidth)$pval$fGPK_appr,
    graph = graph$maxtype$pval.approx, forest = forest_p_value(rows, labels),
    columns = columns_p_value(rows, labels)
  )
}

rivals <- if (with_rivals) c("ranger", "energy", "kerTests", "gTests", "ade4")
invisible(lapply(rivals, loadNamespace))
digits <- readRDS(Sys.getenv("PRW_DIGITS"))
cases <- chosen(
  c(known = power_cases(digits), unseen = unseen_cases(), design = design_cases(digits))
)
power <- do.call(rbind, lapply(cases, function(draw) {
  colMeans(simulate(run_count(60), function() p_values(draw())) <= 0.05)
}))
behind <- if (with_rivals) apply(power[, -(1:2), drop = FALSE], 1, max) - power[, 1]
options(width = 120)
print(round(cbind(power, behind), 2))
sets <- sub("[.].*", "", rownames(power))
print(round(rowsum(power, sets) / c(table(sets)), 3))

if (sum(sets == "unseen") == length(unseen_cases()) && run_count(60) == 60) {
  unseen <- utils::read.csv("inst/extdata/power.csv", row.names = 1)
  unseen[colnames(power)] <- round(power[sets == "unseen", ], 2)
  utils::write.csv(unseen, "inst/extdata/power.csv")
}
