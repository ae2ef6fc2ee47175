# Problems with batches, pairs, covariates, many groups and counts. Each draws a study, and
# returns the p-values of prw_compare() and of PERMANOVA. Needs studies.R, the vegan package, and
# those that bench/real_data.R names.

# `terms` is a data frame whose last column is the group.
permanova <- function(distances, terms, blocks = NULL) {
  if (!with_rivals) {
    return(NULL)
  }
  shuffles <- permute::how(nperm = 199, blocks = blocks)
  model <- stats::reformulate(names(terms), "distances")
  environment(model) <- environment()
  tested <- vegan::adonis2(model, terms, permutations = shuffles, by = "terms")
  c(adonis2 = tested[ncol(terms), "Pr(>F)"])
}

in_blocks <- function(values, group, block) {
  terms <- data.frame(block = factor(block), group = factor(group))
  c(
    prw_compare = design_p_value(values, group, strata = block),
    permanova(stats::dist(values), terms, terms$block)
  )
}

batches <- function(shift) {
  function() {
    block <- rep(1:2, each = 100)
    group <- rep(c(1, 2, 1, 2), c(80, 20, 20, 80))
    values <- normal(200, 10) + outer(block == 2, c(6, rep(0, 9))) + outer(group == 2, shift)
    in_blocks(values, group, block)
  }
}

paired <- function(shift) {
  function() {
    block <- rep(1:30, 2)
    group <- rep(1:2, each = 30)
    values <- normal(60, 10) + 3 * normal(30, 10)[block, ] + outer(group == 2, shift)
    in_blocks(values, group, block)
  }
}

in_one <- function(size) c(0, size, rep(0, 8))
blocked_cases <- list(
  batches_one_0.6 = batches(in_one(0.6)), batches_one_0.8 = batches(in_one(0.8)),
  batches_all_0.2 = batches(rep(0.2, 10)), pairs_one_0.9 = paired(in_one(0.9)),
  pairs_one_1.2 = paired(in_one(1.2)), pairs_all_0.3 = paired(rep(0.3, 10))
)

# The first of `p` covariates leads to the group, and all act on the `d` columns, by `strength`. The
# first `changed` columns shift by `size`, up or down.
confounded <- function(n, p, d, size, changed = d, strength = 1) {
  function() {
    z <- stats::setNames(data.frame(normal(n, p)), paste0("z", seq_len(p)))
    group <- rank(1.2 * z$z1 + stats::rlogis(n)) > n / 2
    shift <- c(sample(c(-size, size), changed, TRUE), numeric(d - changed))
    values <- normal(n, d) + strength * as.matrix(z) %*% normal(p, d) / sqrt(p) +
      outer(group, shift)
    c(
      prw_compare = design_p_value(values, group, adjust = ~ as.matrix(z)),
      permanova(stats::dist(values), cbind(z, group))
    )
  }
}

adjusted_cases <- list(
  covariates_100_1_10 = confounded(100, 1, 10, 0.28),
  covariates_100_4_100 = confounded(100, 4, 100, 0.16, strength = 0.2),
  covariates_60_15_20 = confounded(60, 15, 20, 0.33),
  covariates_40_5_200 = confounded(40, 5, 200, 0.2, strength = 0.2),
  covariates_20_2_3 = confounded(20, 2, 3, 1), covariates_60_2_1 = confounded(60, 2, 1, 0.7),
  covariates_100_4_10_one = confounded(100, 4, 10, 0.8, 1),
  covariates_400_3_20 = confounded(400, 3, 20, 0.12)
)

groups_of <- function(name, package, columns, label, n, levels = NULL) {
  data <- package_data(name, package)
  data <- stats::na.omit(data[c(names(data)[columns], label)])
  if (is.null(levels)) levels <- unique(data[[label]])
  draw <- groups_problem(data[seq_along(columns)], data[[label]], levels, n)
  function() {
    values <- do.call(rbind, draw())
    group <- gl(length(levels), n)
    c(
      prw_compare = design_p_value(values, group), permanova(stats::dist(values), data.frame(group))
    )
  }
}

many_group_cases <- list(
  vehicles_4 = groups_of("Vehicle", "mlbench", 1:18, "Class", 6),
  glass_3 = groups_of("Glass", "mlbench", 1:9, "Type", 12, 1:3),
  vowels_5 = groups_of("Vowel", "mlbench", 2:10, "Class", 4, c("had", "hYd", "hAd", "hod", "hed")),
  letters_7 = groups_of(
    "LetterRecognition", "mlbench", 2:17, "lettr", 3, c("B", "D", "G", "H", "O", "Q", "R")
  ),
  education_5 = groups_of("bfi", "psych", 1:25, "education", 60),
  splice_sites_3 = groups_of("DNA", "mlbench", 1:180, "Class", 7)
)

# `n` rows of each real group, of which the second is thinned to half its depth.
count_groups <- function(counts, labels, n) {
  function() {
    rows <- unlist(lapply(split(seq_along(labels), labels, drop = TRUE), sample, n))
    group <- gl(length(rows) / n, n)
    drawn <- as.matrix(counts[rows, ])
    drawn[] <- stats::rbinom(length(drawn), drawn, ifelse(group == 2, 0.5, 1))
    distances <- vegan::vegdist(vegan::rrarefy(drawn, min(rowSums(drawn))))
    c(
      prw_compare = design_p_value(drawn, group, composition = TRUE),
      permanova(distances, data.frame(group))
    )
  }
}

mites <- package_data("mite", "vegan")
habitat <- package_data("mite.env", "vegan")[rowSums(mites) >= 40, ]
mites <- mites[rowSums(mites) >= 40, ]
plots <- package_data("BCI.env", "vegan")
trees <- package_data("BCI", "vegan")
count_cases <- list(
  mites_ground = count_groups(mites, habitat$Topo, 8),
  mites_shrubs = count_groups(mites, habitat$Shrub, 5),
  mites_water = count_groups(mites, habitat$WatrCont > stats::median(habitat$WatrCont), 6),
  trees_north = count_groups(trees, plots$UTM.NS > stats::median(plots$UTM.NS), 15),
  trees_east = count_groups(trees, plots$UTM.EW > stats::median(plots$UTM.EW), 6)
)
