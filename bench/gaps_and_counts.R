# The power of prw_compare() with gaps, and its level and power on counts of unequal depth. Needs
# the phyloseq and vegan packages. From the repository root:
#
#   Rscript bench/gaps_and_counts.R [pattern [runs]]
source("bench/studies.R")
source("bench/random_studies.R")

p_value <- function(values, group, ...) {
  tested_only(values ~ group, list(values = values, group = group), ..., permutations = 99)$p_value
}

# 60 rows a side of 20 columns, whole and with a tenth of the values missing.
with_gaps <- function(change, correlation = 0) {
  function() {
    values <- normal(120, 20) %*% chol(correlation^abs(outer(1:20, 1:20, "-")))
    values[1:60, ] <- change(values[1:60, ])
    gapped <- replace(values, stats::runif(length(values)) < 0.1, NA)
    c(whole = p_value(values, gl(2, 60)), gaps = p_value(gapped, gl(2, 60)))
  }
}

gap_cases <- list(
  one_mean = with_gaps(shifted(1, 0.7)), every_mean = with_gaps(function(y) y + 0.15),
  one_spread = with_gaps(stretched(1, 2)), chained_one_mean = with_gaps(shifted(10, 0.45), 0.8),
  chained_bad_join = with_gaps(mismatched(10, share = 0.4), 0.8)
)

thinned <- function(counts, share) {
  matrix(stats::rbinom(length(counts), counts, share), nrow(counts))
}

counts_of <- function(name) {
  object <- package_data(name, "phyloseq")
  counts <- t(methods::as(phyloseq::otu_table(object), "matrix"))
  list(
    counts = counts[, colSums(counts > 0) > 1], samples = data.frame(phyloseq::sample_data(object))
  )
}
soil <- counts_of("soilrep")

both_ways <- function(counts, group) {
  c(composition = p_value(counts, group, composition = TRUE), plain = p_value(counts, group))
}

simulated_depths <- function(ratio) {
  function() {
    shares <- prop.table(stats::rgamma(100, 0.4))
    depth <- rep(c(4000, 4000 * ratio), each = 20) * exp(stats::rnorm(40, 0, 0.3))
    draw <- function(total) stats::rmultinom(1, total, stats::rgamma(100, 200 * shares))
    both_ways(t(vapply(depth, draw, numeric(100))), gl(2, 20))
  }
}

soil_halves <- function(ratio) {
  function() {
    half <- sample(gl(2, 28))
    both_ways(thinned(soil$counts, c(1, 1 / ratio)[half]), half)
  }
}

depth_cases <- c(
  simulated = lapply(c("1.5" = 1.5, "5" = 5), simulated_depths),
  soil = lapply(c("1.5" = 1.5, "5" = 5), soil_halves)
)

# `n` rows of each real group, of which the second is thinned to half its depth.
real_groups <- function(counts, labels, n) {
  function() {
    rows <- unlist(lapply(split(seq_along(labels), labels, drop = TRUE), sample, n))
    group <- gl(length(rows) / n, n)
    drawn <- thinned(as.matrix(counts[rows, ]), ifelse(group == 2, 0.5, 1))
    distances <- vegan::vegdist(vegan::rrarefy(drawn, min(rowSums(drawn))))
    model <- stats::as.formula(
      "distances ~ group", list2env(list(distances = distances, group = group))
    )
    c(
      composition = p_value(drawn, group, composition = TRUE),
      adonis2 = vegan::adonis2(model, permutations = 99)[1, "Pr(>F)"]
    )
  }
}

mites <- package_data("mite", "vegan")
habitat <- package_data("mite.env", "vegan")[rowSums(mites) >= 40, ]
mites <- mites[rowSums(mites) >= 40, ]
plots <- package_data("BCI.env", "vegan")
trees <- package_data("BCI", "vegan")
power_cases <- list(
  soil_warmed = real_groups(soil$counts, soil$samples$warmed, 26),
  mites_ground = real_groups(mites, habitat$Topo, 8),
  mites_shrubs = real_groups(mites, habitat$Shrub, 5),
  mites_water = real_groups(mites, habitat$WatrCont > stats::median(habitat$WatrCont), 6),
  trees_north = real_groups(trees, plots$UTM.NS > stats::median(plots$UTM.NS), 15),
  trees_east = real_groups(trees, plots$UTM.EW > stats::median(plots$UTM.EW), 6)
)

invisible(loadNamespace("vegan"))
for (cases in list(c(gaps = gap_cases), c(depth = depth_cases), c(real = power_cases))) {
  rates <- do.call(rbind, lapply(chosen(cases), function(run) {
    colMeans(simulate(run_count(200), run) <= 0.05)
  }))
  if (!is.null(rates)) print(round(rbind(rates, mean = colMeans(rates)), 3))
}
