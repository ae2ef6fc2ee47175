# How often prw_compare(), and prw_test() under a design, reject a true null hypothesis. From the
# repository root:
#
#   Rscript bench/compare_level.R [pattern [runs]]
source("bench/studies.R")

tumours <- package_data("wdbc", "mclust")[-(1:2)]
spam <- package_data("spam", "kernlab")[1:57]
two_groups <- function(draw, n = 20, m = 30, d = 8) {
  function() list(x = matrix(draw(n * d), n), y = matrix(draw(m * d), m))
}

mixed_table <- function(n) {
  data.frame(
    size = stats::rlnorm(n, 8), count = stats::rpois(n, 2), flag = stats::runif(n) < 0.1,
    colour = sample(letters[1:7], n, TRUE, prob = 3^-(1:7)),
    grade = factor(sample(3, n, TRUE), 1:3, ordered = TRUE)
  )
}

by_group <- function(values, group, ...) {
  list(x = values ~ group, data = list(values = values, group = group), ...)
}

# Twelve donors of 3 to 40 rows, with an effect on each variable of twice the rows' spread.
donors <- function(strata = FALSE) {
  donor <- rep(1:12, sample(3:40, 12, TRUE))
  site <- (donor - 1) %% 2
  values <- normal(length(donor), 4) + 2 * normal(12, 4)[donor, ] + 5 * strata * site
  by_group(values, donor > 5, clusters = donor, strata = if (strata) site)
}

blocks <- function() {
  block <- rep(1:3, each = 20)
  group <- rep(rep(1:2, 3), c(16, 4, 10, 10, 4, 16))
  values <- normal(60, 6) * c(1, 2, 0.5)[block] + 5 * normal(3, 6)[block, ]
  by_group(values, group, strata = block)
}

paired <- function() {
  pair <- rep(1:20, 2)
  values <- normal(40, 6) + 3 * normal(20, 6)[pair, ]
  by_group(values, rep(1:2, each = 20), strata = pair)
}

# The older a row, the likelier it is in the second group.
confounded <- function(effect, n = 100) {
  function() {
    age <- stats::rnorm(n)
    batch <- factor(sample(3, n, TRUE))
    group <- stats::runif(n) < stats::plogis(1.5 * age + as.integer(batch) - 2)
    values <- effect(age, normal(n, 6)) + normal(3, 6)[batch, ]
    by_group(values, group, adjust = ~ age + batch)
  }
}

designs <- list(
  clusters = donors, clusters_in_strata = function() donors(TRUE), blocks = blocks, pairs = paired
)
plain <- list(
  normal = two_groups(stats::rnorm),
  heavy_tails = two_groups(function(count) stats::rt(count, 1.5)),
  ties = two_groups(function(count) stats::rpois(count, 0.4), d = 3),
  mixed_types = function() list(x = mixed_table(20), y = mixed_table(35)),
  wide = two_groups(stats::rnorm, 8, 12, 1200),
  three_groups = function() {
    list(x = lapply(c(6, 15, 35), function(n) exp(normal(n, 6))), pairs = FALSE)
  },
  real_halves = function() {
    list(x = fault_problem(list(tumours, spam)[[sample(2, 1)]], identity, 20)())
  },
  weights = function() {
    weights <- list(weights_x = stats::rexp(20), weights_y = stats::rexp(30))
    c(two_groups(stats::rexp)(), weights)
  },
  linear_covariate = confounded(function(age, noise) noise + 1.5 * age),
  curved_covariate = confounded(
    function(age, noise) noise + age + 0.4 * exp(age / 2) + sin(2 * age) / 3
  ),
  covariate_spread = confounded(function(age, noise) noise * exp(age / 4) + age)
)

rejections <- function(p_value) {
  mean(simulate(run_count(1000), p_value) <= 0.05)
}

of_test <- function(test, case) {
  rejections(function() {
    arguments <- Filter(Negate(is.null), case())
    do.call(p_value_of, c(test, unname(arguments[1]), arguments[-1], permutations = 99))
  })
}

# Past every size at which the test changes its ways: cells, parts for the neighbours, and the
# shuffle in C. The fit and the estimate would take most of the time, so the test is called alone.
large_p_value <- function() {
  internal <- asNamespace("prw")
  n <- 10200
  pool <- list(
    values = cbind(stats::rt(n, 3), stats::rpois(n, 3)), group = rep(1:2, c(2200, n - 2200)),
    weights = rep(1, n), strata = rep(1L, n)
  )
  coding <- internal$plan_coding(pool$values, NULL, NULL, NULL)
  options <- internal$check_options(39, 3, prw_control(), NULL)
  internal$test_views(pool, coding, options, NULL, quote(prw_compare()))$p_value
}

# Of four groups, the last differs. Counts the runs that name any pair of the first three.
pair_error <- function() {
  groups <- lapply(c(0, 0, 0, 2), function(shift) normal(10, 3) + shift)
  pairs <- prw_compare(groups, permutations = 99)$pairs
  min(pairs$p.adjusted[pairs$group2 != "4"])
}

studies <- c(
  lapply(c(plain, designs), function(case) function() of_test(prw_compare, case)),
  large = function() rejections(large_p_value),
  equal_pairs_named = function() rejections(pair_error),
  prw_test = lapply(designs, function(case) function() of_test(prw_test, case))
)
for (name in names(chosen(studies))) cat(sprintf("%-30s %.3f\n", name, studies[[name]]()))
