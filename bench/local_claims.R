# The power of prw_compare() on local differences, and what its regions hold. Needs the packages
# that bench/real_local_cases.R names. From the repository root:
#
#   Rscript bench/local_claims.R [pattern [runs]]
#
# The pattern chooses among the studies: simulated, design, unseen, null and kinds.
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

kind_found <- function(table, kind) {
  others <- sample(which(!kind), 3900)
  second <- c(others[-(1:2000)], sample(which(kind), 100))
  found <- prw_compare(table[others[1:2000], ], table[second, ], permutations = 99, control = brief)
  inside <- !is.na(found$rows$.region)
  c(recall = mean(inside[-(1:3900)]), precision = sum(inside[-(1:3900)]) / max(sum(inside), 1))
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
    tables <- list(
      letters = list(glyphs[-1], glyphs$lettr), soils = list(satellite[-37], satellite$classes),
      digits = list(do.call(rbind, unname(digits)), rep(0:9, vapply(digits, nrow, 1L))),
      clothes = list(clothes$pixels %*% axes, clothes$kind)
    )
    print(round(t(vapply(tables, function(own) {
      found <- simulate(run_count(12), function() {
        kind_found(own[[1]], own[[2]] == sample(unique(own[[2]]), 1))
      })
      c(colMeans(found), both = mean(found[, 1] >= 0.7 & found[, 2] >= 0.6))
    }, numeric(3))), 2))
  }
)
for (name in names(chosen(studies))) {
  cat("\nThe study \"", name, "\":\n", sep = "")
  studies[[name]]()
}
