# The power of prw_compare() on local differences, and what its regions hold. Needs the packages
# that bench/real_local_cases.R names, and ranger. From the repository root:
#
#   Rscript bench/local_claims.R [pattern [runs]]
#
# The pattern chooses among the studies: simulated, design, unseen, null, kinds and new_kinds.
source("bench/studies.R")
for (file in c("large_data", "local_cases", "real_local_cases")) source(sprintf("bench/%s.R", file))

# Gaussian kernels with bandwidths from an eighth to twice the median distance, on standardised
# columns and indicators. The least of their p-values is itself compared with the shuffles.
mmd_p_value <- function(x, y) {
  rows <- stats::model.matrix(~ . - 1, rbind(as.data.frame(x), as.data.frame(y)))
  rows <- scale(rows[, apply(rows, 2, stats::sd) > 0, drop = FALSE])
  squares <- outer(rowSums(rows^2), rowSums(rows^2), "+") - 2 * tcrossprod(rows)
  signs <- rep(c(1 / nrow(x), -1 / nrow(y)), c(nrow(x), nrow(y)))
  signs <- cbind(signs, replicate(99, sample(signs)))
  typical <- stats::median(squares[1:50, ])
  ranks <- vapply(4^(-3:1), function(factor) {
    rank(-colSums(signs * exp(-squares / (factor * typical)) %*% signs), ties.method = "max")
  }, numeric(100))
  least <- apply(ranks, 1, min) + rowMeans(ranks) / 1000
  mean(least <= least[1])
}

report_power <- function(cases) {
  power <- do.call(rbind, lapply(cases, function(draw) {
    colMeans(simulate(run_count(50), function() {
      pair <- lapply(draw(), function(sample) sample[, , drop = FALSE])
      c(
        prw_compare = compared_p_value(pair[[1]], pair[[2]]),
        mmd = if (with_rivals) mmd_p_value(pair[[1]], pair[[2]])
      )
    }) <= 0.05)
  }))
  print(round(rbind(power, mean = colMeans(power)), 2))
}

brief <- prw_control(starts = 1, max_iterations = 1)

# Random halves of real rows, in which every donor has a mix of kinds and a shift of its own.
null_regions <- function(table, donors) {
  n <- round(40 * 15^stats::runif(1))
  rows <- scale(draw_rows(table, 2 * n))
  donor <- ceiling(seq_len(2 * n) / n * 6)
  if (donors) {
    donor <- donor[rank(rows[, 1] + stats::rnorm(2 * n))]
    rows <- rows + 0.3 * normal(12, ncol(rows))[donor, ]
  }
  found <- prw_compare(
    rows ~ group, list(group = sample(rep(1:2, 6))[donor]), clusters = if (donors) donor,
    permutations = 199, stop_after = 11, control = brief
  )
  c(region = nrow(found$regions) > 0, p.value = found$p.value <= 0.05)
}

# The most rows of a kind that a forest finds out of bag, when it is told which rows are of that
# kind, and 60% of what it finds must be.
supervised_recall <- function(table, kind) {
  forest <- ranger::ranger(x = table, y = kind + 0, num.trees = 200, num.threads = 1)
  hits <- cumsum(kind[order(-forest$predictions)])
  max(0, hits[hits >= 0.6 * seq_along(hits)]) / sum(kind)
}

kind_found <- function(table, kind) {
  rows <- table[c(sample(which(!kind), 3900), sample(which(kind), 100)), ]
  added <- seq_len(4000) > 3900
  found <- prw_compare(rows[1:2000, ], rows[-(1:2000), ], permutations = 99, control = brief)
  inside <- !is.na(found$rows$.region)
  c(
    recall = mean(inside[added]), precision = sum(inside[added]) / max(sum(inside), 1),
    supervised = if (with_rivals) supervised_recall(as.data.frame(rows), added) else NA
  )
}

# Each of the `tables` comes with the kinds of its rows, which take turns.
report_kinds <- function(tables) {
  print(round(t(vapply(tables, function(own) {
    kinds <- names(which(table(own[[2]]) >= 100))
    found <- do.call(rbind, lapply(kinds, function(kind) {
      simulate(ceiling(run_count(20) / length(kinds) / 2) * 2, function() {
        kind_found(own[[1]], own[[2]] == kind)
      })
    }))
    c(colMeans(found), both = mean(found[, 1] >= 0.7 & found[, 2] >= 0.6), draws = nrow(found))
  }, numeric(5))), 2))
}

studies <- list(
  simulated = function() report_power(local_cases()),
  design = function() report_power(design_local_cases()),
  unseen = function() report_power(unseen_local_cases()),
  null = function() {
    table <- package_data("LetterRecognition", "mlbench")[2:9]
    print(vapply(c(rows = FALSE, donors = TRUE), function(donors) {
      colMeans(simulate(run_count(300), function() null_regions(table, donors)))
    }, numeric(2)))
  },
  kinds = function() {
    glyphs <- package_data("LetterRecognition", "mlbench")
    satellite <- package_data("Satellite", "mlbench")
    digits <- prw_example_data("mnist")
    clothes <- clothes_images()
    axes <- leading_axes(clothes$pixels[seq(1, 70000, 10), ])
    report_kinds(list(
      letters = list(glyphs[-1], glyphs$lettr), soils = list(satellite[-37], satellite$classes),
      digits = list(do.call(rbind, unname(digits)), rep(0:9, vapply(digits, nrow, 1L))),
      clothes = list(clothes$pixels %*% axes, clothes$kind)
    ))
  },
  # These played no part in the design of the regions.
  new_kinds = function() {
    shuttle <- package_data("Shuttle", "mlbench")
    flights <- as_table(nycflights13::flights)
    weather <- as_table(nycflights13::weather[c(3, 6:10, 13, 14)])
    stones <- as_table(ggplot2::diamonds)
    trips <- flights[c("origin", "sched_dep_time", "dep_delay", "air_time", "distance")]
    report_kinds(list(
      shuttle = list(shuttle[1:9], shuttle$Class), airlines = list(trips, flights$carrier),
      months = list(weather[-1], weather$month), cuts = list(stones[-2], stones$cut)
    ))
  }
)
for (name in names(chosen(studies))) {
  cat("\nThe study \"", name, "\":\n", sep = "")
  studies[[name]]()
}
