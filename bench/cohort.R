# prw_pairwise() on real cohorts. From the repository root, on an idle Linux machine:
#
#   Rscript bench/cohort.R DATA_FOLDER [STUDY ...]
#
# The studies are whole, thinning, one_pool, blood and divergence. The last three need vegan. The
# folder holds two data frames, which are not part of prw. `kidney_glomeruli.rds` has a `patient`, a
# class and 14 measurements for each glomerulus of `Kidney_IgAN_G.h5ad` in
# github.com/CostaLab/PILOT. `blood_cells.rds` has a `patient`, a `phenotype` and 50 components for
# each cell of `example_SCE` in github.com/epurdom/GloScope.
library(prw)
source("bench/real_data.R")
source("bench/timing.R")
arguments <- commandArgs(TRUE)
patients <- kidney_patients(arguments[1])

quietly <- function(...) suppressWarnings(prw_pairwise(...), "prw_warning_sizes")

thin <- function(rows, size) rows[sample(nrow(rows), size), ]

separation <- function(distances, phenotype) {
  c(
    anosim = vegan::anosim(distances, phenotype, permutations = 0)$statistic,
    silhouette = mean(cluster::silhouette(as.integer(phenotype), distances)[, "sil_width"])
  )
}

# From the distances to the 25th neighbour in each sample (Wang, Kulkarni and Verdu, 2009).
neighbour_divergence <- function(a, b) {
  reach <- function(others, rank) {
    squares <- outer(rowSums(a^2), rowSums(others^2), "+") - 2 * tcrossprod(a, others)
    sqrt(apply(squares, 1, function(own) sort(own, partial = rank)[rank]))
  }
  ncol(a) * mean(log(reach(b, 25) / reach(a, 26))) + log(nrow(b) / (nrow(a) - 1))
}

studies <- list(
  whole = function() {
    elapsed <- seconds(distances <- prw_pairwise(patients, debias = TRUE))
    cat(sprintf("%d pairs: %.0f s and %.0f MB\n", length(distances), elapsed, peak_megabytes()))
  },
  # The rank correlation of the rows kept with the change in a patient's mean distance.
  thinning = function() {
    large <- Filter(function(rows) nrow(rows) >= 60, patients)
    mean_distances <- function(groups) rowMeans(as.matrix(prw_pairwise(groups, debias = TRUE)))
    before <- mean_distances(large)
    print(round(replicate(5, {
      kept <- sample(15:60, length(large), replace = TRUE)
      stats::cor(kept, mean_distances(Map(thin, large, kept)) - before, method = "spearman")
    }), 2))
  },
  # How often a trait that goes only with the sizes is significant at 0.05.
  one_pool = function() {
    pool <- do.call(rbind, patients)
    trait <- rep(c("few", "many"), c(6, 14))
    rejects <- function(distances) {
      vegan::adonis2(distances ~ trait, permutations = 199)[1, "Pr(>F)"] <= 0.05
    }
    print(rowMeans(replicate(200, {
      groups <- lapply(ifelse(trait == "few", 15, 60), thin, rows = pool)
      c(
        debiased = rejects(prw_pairwise(groups, debias = TRUE)),
        thinned = rejects(prw_pairwise(lapply(groups, thin, 15), debias = TRUE))
      )
    })))
  },
  blood = function() {
    cells <- readRDS(file.path(arguments[1], "blood_cells.rds"))
    phenotype <- cells$phenotype[match(sort(unique(cells$patient)), cells$patient)]
    grid <- expand.grid(k = c(1, 2, 5, 10), scale = c(FALSE, TRUE), debias = c(FALSE, TRUE))
    print(cbind(grid, t(round(digits = 2, mapply(FUN = function(k, scale, debias) {
      separation(quietly(cells[3:12], cells$patient, k, scale = scale, debias = debias), phenotype)
    }, grid$k, grid$scale, grid$debias)))))
  },
  # Why a Kullback-Leibler divergence, which GloScope uses, parts the phenotypes better.
  divergence = function() {
    cells <- readRDS(file.path(arguments[1], "blood_cells.rds"))
    phenotype <- cells$phenotype[match(sort(unique(cells$patient)), cells$patient)]
    samples <- lapply(split(cells[3:12], cells$patient), as.matrix)
    divergences <- outer(samples, samples, Vectorize(neighbour_divergence))
    divergences <- stats::as.dist(divergences + t(divergences))
    distances <- prw_pairwise(samples)
    measures <- list(prw = distances, divergence = divergences, root = sqrt(pmax(divergences, 0)))
    print(round(sapply(measures, separation, phenotype), 2))
    leads <- vapply(seq_along(samples), function(left_out) {
      anosim <- function(all) {
        separation(stats::as.dist(as.matrix(all)[-left_out, -left_out]), phenotype[-left_out])[[1]]
      }
      anosim(divergences) - anosim(distances)
    }, numeric(1))
    error <- stats::sd(leads) * (length(leads) - 1) / sqrt(length(leads))
    clusters <- stats::kmeans(cells[3:12], 8, iter.max = 100, nstart = 5)
    coarse <- prw_pairwise(unname(stats::fitted(clusters)), cells$patient)
    cat(sprintf(
      "Jackknife error of the lead in R: %.2f. Correlation with eight centres: %.2f.\n", error,
      stats::cor(distances, coarse)
    ))
  }
)
run_studies(studies, arguments[-1])
