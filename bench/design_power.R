# Power with batches, pairs, covariates and many groups, beside the usual tests for each. Needs
# the energy and vegan packages, and those that bench/real_data.R names. From the repository root:
#
#   Rscript bench/design_power.R [pattern [runs]]
source("bench/studies.R")

# Each draws `values`, `group` and `block`.
batches <- function(shift) {
  function() {
    block <- rep(1:2, each = 100)
    group <- rep(c(1, 2, 1, 2), c(80, 20, 20, 80))
    values <- normal(200, 10) + outer(block == 2, c(6, rep(0, 9))) + outer(group == 2, shift)
    list(values = values, group = factor(group), block = factor(block))
  }
}

paired <- function(shift) {
  function() {
    block <- rep(1:30, 2)
    group <- rep(1:2, each = 30)
    values <- normal(60, 10) + 3 * normal(30, 10)[block, ] + outer(group == 2, shift)
    list(values = values, group = factor(group), block = factor(block))
  }
}

in_one <- function(size) c(0, size, rep(0, 8))
blocked <- list(
  batches_one_0.6 = batches(in_one(0.6)), batches_one_0.8 = batches(in_one(0.8)),
  batches_all_0.2 = batches(rep(0.2, 10)), pairs_one_0.9 = paired(in_one(0.9)),
  pairs_one_1.2 = paired(in_one(1.2)), pairs_all_0.3 = paired(rep(0.3, 10))
)

blocked_p_values <- function(drawn) {
  in_blocks <- function(test) {
    do.call(p_value_of, list(test, values ~ group, drawn, strata = drawn$block))
  }
  if (!with_rivals) {
    return(c(prw_compare = in_blocks(prw_compare)))
  }
  within <- permute::how(nperm = 199, blocks = drawn$block)
  fits <- summary(stats::lm(values ~ block + group, drawn))
  t_tests <- vapply(fits, function(fit) stats::coef(fit)["group2", 4], 0)
  c(
    prw_compare = in_blocks(prw_compare),
    prw_test = in_blocks(prw_test),
    adonis2 = vegan::adonis2(
      stats::dist(drawn$values) ~ block + group, drawn[-1], permutations = within
    )["group", "Pr(>F)"],
    bonferroni_t = min(stats::p.adjust(t_tests, "bonferroni"))
  )
}

# The first of `p` covariates leads to the group, and all act on the `d` columns, by `strength`. The
# first `changed` columns shift by `size`, up or down.
confounded <- function(n, p, d, size, changed = d, strength = 1) {
  function() {
    z <- stats::setNames(data.frame(normal(n, p)), paste0("z", seq_len(p)))
    group <- rank(1.2 * z$z1 + stats::rlogis(n)) > n / 2
    shift <- c(sample(c(-size, size), changed, TRUE), numeric(d - changed))
    values <- normal(n, d) + strength * as.matrix(z) %*% normal(p, d) / sqrt(p) +
      outer(group, shift)
    list(values = values, terms = cbind(z, group))
  }
}

adjusted <- list(
  covariates_100_1_10 = confounded(100, 1, 10, 0.28),
  covariates_100_4_100 = confounded(100, 4, 100, 0.16, strength = 0.2),
  covariates_60_15_20 = confounded(60, 15, 20, 0.33),
  covariates_40_5_200 = confounded(40, 5, 200, 0.2, strength = 0.2),
  covariates_20_2_3 = confounded(20, 2, 3, 1), covariates_60_2_1 = confounded(60, 2, 1, 0.7),
  covariates_100_4_10_one = confounded(100, 4, 10, 0.8, 1),
  covariates_400_3_20 = confounded(400, 3, 20, 0.12)
)

adjusted_p_values <- function(drawn) {
  given <- data.frame(group = drawn$terms$group)
  given$covariates <- as.matrix(drawn$terms[names(drawn$terms) != "group"])
  c(
    prw_compare = p_value_of(prw_compare, drawn$values ~ group, given, adjust = ~covariates),
    adonis2 = if (with_rivals) {
      vegan::adonis2(
        stats::dist(drawn$values) ~ covariates + group, given, permutations = 199, by = "terms"
      )["group", "Pr(>F)"]
    }
  )
}

groups_of <- function(name, package, columns, label, n, levels = NULL) {
  data <- package_data(name, package)
  data <- stats::na.omit(data[c(names(data)[columns], label)])
  groups_problem(
    data[seq_along(columns)], data[[label]],
    if (is.null(levels)) unique(data[[label]]) else levels, n
  )
}

many <- list(
  vehicles_4 = groups_of("Vehicle", "mlbench", 1:18, "Class", 6),
  glass_3 = groups_of("Glass", "mlbench", 1:9, "Type", 12, 1:3),
  vowels_5 = groups_of("Vowel", "mlbench", 2:10, "Class", 4, c("had", "hYd", "hAd", "hod", "hed")),
  letters_7 = groups_of(
    "LetterRecognition", "mlbench", 2:17, "lettr", 3, c("B", "D", "G", "H", "O", "Q", "R")
  ),
  education_5 = groups_of("bfi", "psych", 1:25, "education", 60),
  splice_sites_3 = groups_of("DNA", "mlbench", 1:180, "Class", 7)
)

many_p_values <- function(samples) {
  values <- do.call(rbind, samples)
  group <- factor(rep(seq_along(samples), vapply(samples, nrow, 1L)))
  c(
    prw_compare = p_value_of(prw_compare, samples, pairs = FALSE),
    if (with_rivals) {
      c(
        disco = unname(energy::disco(values, group, R = 199)$p.value),
        adonis2 = vegan::adonis2(stats::dist(values) ~ group, permutations = 199)[1, "Pr(>F)"]
      )
    }
  )
}

report <- function(cases, p_values, runs) {
  power <- do.call(rbind, lapply(chosen(cases), function(draw) {
    colMeans(simulate(run_count(runs), function() p_values(draw())) <= 0.05)
  }))
  if (!is.null(power)) print(round(rbind(power, mean = colMeans(power)), 2))
}

invisible(lapply(c("vegan", "energy"), loadNamespace))
report(blocked, blocked_p_values, 200)
report(adjusted, adjusted_p_values, 200)
report(many, many_p_values, 100)
set.seed(1)
mite <- package_data("mite", "vegan")
cat("Mites by Topo: p =", prw_compare(mite ~ Topo, package_data("mite.env", "vegan"))$p.value, "\n")
