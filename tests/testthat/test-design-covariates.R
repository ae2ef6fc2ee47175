test_that("a subject in `adjust` is a stratum", {
  set.seed(1)
  study <- data.frame(normal_rows(40, 20), visit = gl(2, 20), subject = gl(20, 1, 40))
  adjusted <- seeded_comparison(. ~ visit, study, adjust = ~subject)
  paired <- seeded_comparison(. ~ visit, study, strata = subject)
  expect_equal(comparison_outcome(adjusted), comparison_outcome(paired))
  expect_equal(adjusted$variables, paired$variables)
  expect_match(as_printed(adjusted), "Strata: 20, by subject Covariates: subject")
  expect_no_match(as_printed(adjusted), "approximate")
})

test_that("factors become strata only while the rows can bear them", {
  set.seed(1)
  study <- data.frame(y = stats::rnorm(48), g = 0:1, z = matrix(stats::rbinom(288, 1, 0.5), 48))
  design <- seeded_comparison(y ~ g, study, adjust = ~ z.1 + z.2 + z.3 + z.4 + z.5 + z.6)$design
  expect_true(length(design$factors) %in% 2:4)
  expect_true(design$modelled)
})

test_that("covariates that have nothing to do with the group leave the level alone", {
  expect_level(function() {
    study <- data.frame(normal_rows(40, 60), z = normal_rows(40, 5), g = 0:1)
    tested_only(. ~ g, study, adjust = ~ z.1 + z.2 + z.3 + z.4 + z.5)$p_value
  })
})

test_that("the chances are those of a logistic regression, and shuffles follow them", {
  set.seed(1)
  z <- stats::rnorm(2000)
  group <- 1L + stats::rbinom(2000, 1, stats::plogis(z - 1))
  shuffling <- new_shuffling(plain_design(group, covariates = cbind(z)))
  expected <- unname(stats::fitted(stats::glm(group == 2 ~ z, family = stats::binomial)))
  expect_equal(shuffling$model$chances[2, ], expected, tolerance = 0.01)
  drawn <- replicate(200, label_shuffler(shuffling)())
  expect_true(all(colSums(drawn == 2) == sum(group == 2)))
  fifths <- cut(rank(z), 5)
  expect_equal(
    tapply(rowMeans(drawn == 2), fifths, mean), tapply(expected, fifths, mean), tolerance = 0.02
  )
})

test_that("a feature's evidence given covariates is that of a partial correlation", {
  set.seed(1)
  z <- normal_rows(60, 8)
  values <- normal_rows(60, 3) + z[, 1]
  group <- rep(1:2, 30)
  shuffling <- new_shuffling(plain_design(group, covariates = z))
  shuffling$model$chances[] <- 0.5
  context <- view_context(group, covariates = z, shuffling = shuffling)
  views <- bare_views(context, values)
  for (labels in list(group, 1L + (rank(z[, 2] + stats::rnorm(60)) > 30))) {
    partial <- stats::cor(stats::resid(stats::lm(values ~ z)), stats::resid(stats::lm(labels ~ z)))
    evidence <- observe_features(views, labels, context)$evidence[views$numbers + 1]
    expect_equal(2 * evidence, 51 * c(partial)^2, tolerance = 0.03)
  }
})

test_that("smoking lowers birth weight by what lm() says", {
  skip_if_not_installed("MASS")
  births <- transform(MASS::birthwt, race = factor(race))
  found <- seeded_comparison(bwt + ftv ~ smoke, births, adjust = ~ age + lwt + race)
  model <- stats::lm(bwt ~ smoke + age + lwt + race, births)
  own <- named_variables(found)
  expect_identical(own$change, "location: lower in group 1")
  expect_equal(
    c(own$difference, own$conf.low, own$conf.high),
    unname(c(stats::coef(model)["smoke"], stats::confint(model)["smoke", ]))
  )
  # The table is sorted by weight, and is no time series.
  expect_null(found$design$run_length)
})
