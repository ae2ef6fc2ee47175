donor_study <- function(sizes = c(5, 9, 3, 12, 7, 4, 10, 6), shift = 0) {
  set.seed(2)
  donor <- rep(seq_along(sizes), sizes)
  group <- ifelse(donor > length(sizes) / 2, "case", "control")
  values <- stats::rnorm(length(donor)) + 3 * stats::rnorm(length(sizes))[donor]
  data.frame(value = values + shift * (group == "case"), group, donor)
}

batch_study <- function() {
  set.seed(1)
  values <- matrix(stats::rnorm(2000), 200)
  batch <- rep(1:2, each = 100)
  group <- rep(c("a", "b", "a", "b"), c(80, 20, 20, 80))
  values[, 1] <- values[, 1] + 6 * (batch == 2)
  values[, 2] <- values[, 2] + 1.5 * (group == "b")
  list(values = values, batch = batch, group = group)
}

test_that("whole clusters are shuffled, and few are enumerated", {
  study <- donor_study()
  exact <- utils::combn(8, 4, function(donors) {
    inside <- study$donor %in% donors
    line_distance(study$value[inside], study$value[!inside])
  })
  test <- prw_test(value ~ group, study, clusters = donor)
  expect_equal(sort(c(test$null_distribution, unname(test$statistic))), sort(c(exact)))
  expect_equal(test$p.value, mean(exact >= exact[1] - 1e-9))
  expect_match(
    as_printed(test), "All 70 labellings of the 8 clusters.*least possible p-value is 0.029"
  )
  set.seed(1)
  drawn <- prw_test(value ~ group, study, clusters = donor, permutations = 60)
  expect_false(drawn$design$enumerated)
  expect_true(all(round(drawn$null_distribution, 8) %in% round(exact, 8)))
})

test_that("over all labellings of clusters, the p-values of a comparison are uniform", {
  study <- donor_study(c(5, 9, 3, 12, 7, 4, 10))
  values <- cbind(study$value, stats::rexp(nrow(study)))
  p_values <- utils::combn(7, 3, function(donors) {
    set.seed(1)
    prw_compare(values ~ I(study$donor %in% donors), clusters = study$donor)$p.value
  })
  expect_equal(sort(c(p_values)), 1:35 / 35)
})

test_that("a strong effect reaches the least p-value, and too few clusters get a warning", {
  found <- prw_compare(value ~ group, donor_study(shift = 30), clusters = donor)
  expect_equal(found$p.value, 2 / 70)
  expect_true(found$conf.int[1] < 30 && found$conf.int[2] > 25)
  for (test in c(prw_test, prw_compare)) {
    expect_warning(
      test(value ~ group, donor_study(rep(5, 6)), clusters = donor),
      "least possible p-value is 0.1",
      class = "prw_warning_few_clusters"
    )
  }
})

test_that("a split test keeps clusters whole", {
  study <- donor_study(rep(4, 16))
  test <- prw_test(value ~ group, study, clusters = donor, method = "split")
  trained <- test$fit$weights$x + test$fit$weights$y > 0
  expect_setequal(tapply(trained, study$donor, mean), 0:1)
})

test_that("strata and clusters in each other's place are explained", {
  study <- donor_study()
  for (test in c(prw_test, prw_compare)) {
    expect_error(
      test(value ~ group, study, strata = donor), "`clusters`", class = "prw_error_argument"
    )
    expect_error(
      test(value ~ group, study, clusters = donor %% 4), "`strata = ", class = "prw_error_argument"
    )
    expect_warning(
      test(value ~ group, study, strata = replace(donor, 1, 8), permutations = 19), "`clusters`",
      class = "prw_warning_strata"
    )
  }
})

test_that("clusters swap labels only with those in the same blocks", {
  design <- list(cells = c(1, 2, 2, 1, 1, 1), clusters = c(10, 10, 2, 2, 3, 4))
  strata <- shuffled_within(design)
  expect_identical(match(strata, strata), c(1L, 1L, 1L, 1L, 5L, 5L))
})

test_that("block effects are removed before anything is measured", {
  study <- batch_study()
  test <- with(study, seeded_test(values ~ group, strata = batch, permutations = 199))
  found <- with(study, seeded_comparison(values ~ group, strata = batch, permutations = 199))
  expect_lt(max(test$p.value, found$p.value), 0.01)
  expect_identical(summary(test)$variables$variable[1], "V2")
  expect_identical(named_variables(found)$variable, "V2")
  # The estimate is of the shift that lies in the folds' planes.
  captured <- mean(vapply(found$projections, function(axes) sum(axes[2, ]^2), 0))
  expect_gt(captured, 0.8)
  expect_equal(unname(found$estimate), 1.5 * sqrt(captured), tolerance = 0.15)

  moved <- study$values + 1000 * outer(study$batch, 1:10)
  again <- with(study, seeded_comparison(moved ~ group, strata = batch, permutations = 199))
  expect_equal(again$variables, found$variables, tolerance = 1e-6)
  expect_equal(again$estimate, found$estimate, tolerance = 1e-3)
})

test_that("nuisance effects are those of a linear model", {
  study <- batch_study()
  weights <- stats::runif(200)
  age <- stats::rnorm(200) + study$batch
  design <- list(
    weights = weights, group = match(study$group, c("a", "b")),
    blocks = study$batch, covariates = cbind(age)
  )
  without <- stats::lm(study$values ~ factor(study$batch) + age, weights = weights)
  beside <- stats::update(without, . ~ . + study$group)
  kept <- stats::residuals(beside) + outer(design$group, stats::coef(beside)[4, ])
  centred <- function(values) unname(scale(values, scale = FALSE)[, ])
  expect_equal(centred(blind_residuals(study$values, design)), centred(stats::residuals(without)))
  expect_equal(centred(adjusted_values(study$values, design)), centred(kept))
})

test_that("a column that blocks explain in full does not become noise", {
  study <- batch_study()
  values <- cbind(study$values[, 3], 0.1 * study$batch)
  found <- seeded_comparison(values ~ study$group, strata = study$batch)
  expect_identical(found$variables$change[found$variables$variable == "V2"], "none")
})

test_that("a covariate explains a difference away, and leaves a real one", {
  set.seed(3)
  study <- data.frame(age = stats::rnorm(120), site = c("p", "q", "r"))
  study$group <- stats::runif(120) < stats::plogis(2 * study$age)
  study$a <- 2 * study$age + study$age^2 / 2 + stats::rnorm(120)
  study$b <- stats::rnorm(120)
  expect_identical(seeded_comparison(a + b ~ group, study)$p.value, 0.01)
  given <- seeded_comparison(. ~ group, study, adjust = ~ age + site)
  expect_gt(given$p.value, 0.1)
  expect_setequal(given$variables$variable, c("a", "b"))
  expect_match(as_printed(given), "approximate")

  study$b <- study$b + 1.5 * study$group
  found <- seeded_comparison(. ~ group, study, adjust = ~ age + site)
  expect_identical(named_variables(found)$variable, "b")
  listed <- seeded_comparison(split(study[-3], study$group), adjust = ~ age + site)
  expect_equal(comparison_outcome(listed), comparison_outcome(found))
})

test_that("bad covariates are refused", {
  study <- transform(donor_study(), age = c(NA, seq_along(donor)[-1] %% 7))
  refused <- function(adjust, pattern, class = "prw_error_argument") {
    expect_error(prw_compare(value ~ group, study, adjust = adjust), pattern, class = class)
  }
  refused("age", "formula")
  refused(value ~ age, "formula")
  refused(~ I(donor > 4), "determine the group")
  refused(~ factor(seq_along(donor)), "too little")
  refused(~ log(donor - 1), "infinite", "prw_error_nonfinite")
  dropped <- seeded_comparison(value ~ group, study, adjust = ~age)$dropped
  expect_identical(dropped, c(case = 0L, control = 1L))
})

test_that("a test is called exact only if the labels played no part in preparing it", {
  set.seed(1)
  values <- normal_rows(24, 3)
  group <- gl(2, 12)
  single <- rbind(values[1:12, ], with_bits(values[13:24, ], 24))
  counts <- matrix(stats::rpois(72, 30), 24)
  subjects <- data.frame(values, donor = gl(8, 3))
  exact <- seeded_comparison(values ~ group, strata = rep(1:3, 8))
  expect_true(exact$design$exact)
  expect_no_match(as_printed(exact), "approximate")
  for (found in list(
    seeded_comparison(single ~ group), seeded_comparison(counts ~ group, composition = TRUE),
    suppressWarnings(seeded_comparison(. ~ group, subjects), "prw_warning_nested"),
    seeded_comparison(values ~ group, weights = stats::runif(24)),
    seeded_comparison(values ~ group, adjust = ~ sin(seq_along(group)))
  )) {
    expect_false(found$design$exact)
    expect_match(as_printed(found), "p-value is approximate")
  }
  expect_match(as_printed(prw_screen(counts ~ group, composition = TRUE)), "is approximate")
})
