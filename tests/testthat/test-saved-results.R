# The fixture is from data-raw/fixtures.R, run with version 0.1.0.
test_that("every class saved in format 1 opens whole", {
  saved <- readRDS(test_path("fixtures", "results-format-1.rds"))
  x <- iris[51:70, 1:4]
  y <- iris[101:120, 1:4]
  set.seed(1)
  fresh <- list(
    fit = prw_distance(x, y), test = prw_test(x, y, permutations = 49, stop_after = 10),
    split = prw_test(x, y, method = "split", permutations = 49),
    profile = prw_profile(x, y, k = 1:2), srw = srw_distance(x, y), exact = ot_exact(x, y),
    entropic = ot_sinkhorn(x, y)
  )
  withr::local_pdf(NULL)
  for (name in names(fresh)) {
    old <- saved[[name]]
    expect_identical(lapply(unclass(fresh[[name]])[names(old)], class), lapply(old, class))
    expect_equal(fresh[[name]]$distance, old$distance, tolerance = 1e-3)
    # A split test's shuffles follow its projection, which is known to the root of the cost's error.
    tolerance <- if (name == "split") sqrt(prw_control()$tolerance) else 1e-3
    expect_equal(fresh[[name]]$null_distribution, old$null_distribution, tolerance = tolerance)
    expect_output(print(old), "Wasserstein|transport")
    expect_output(print(summary(old)), "share|mass")
    expect_true(is.numeric(unlist(coef(old))))
  }
  for (name in c("fit", "test", "split", "profile")) expect_silent(plot(saved[[name]]))
  expect_silent(plot(saved$test, "loadings"))
  expect_output(print(saved$summary), "Stationarity")
  expect_equal(c(saved$pairwise), c(prw_pairwise(iris[1:4], iris$Species)), tolerance = 1e-4)
  expect_equal(prw_distance(x, y, control = saved$control)$cost, saved$fit$cost, tolerance = 1e-4)
  expect_equal(ot_exact(x, y, start = saved$entropic)$cost, saved$exact$cost)
})

# This fixture is from commit 1137a7b.
test_that("a comparison saved in format 1 opens whole", {
  saved <- readRDS(test_path("fixtures", "comparisons-format-1.rds"))
  fresh <- list(
    comparison = prw_compare(iris[51:70, 1:4], iris[101:120, 1:4], permutations = 49),
    many_groups = prw_compare(. ~ Species, iris[seq(1, 150, 3), ], permutations = 49)
  )
  withr::local_pdf(NULL)
  for (name in names(fresh)) {
    old <- saved[[name]]
    expect_identical(lapply(unclass(fresh[[name]])[names(old)], class), lapply(old, class))
    expect_output(print(old), "The groups differ")
    expect_output(print(summary(old)), "Views of the data")
    expect_true(all(confint(old, level = 0.9) >= 0))
    expect_silent(plot(old))
  }
  expect_output(print(saved$comparison_summary), "Views of the data")
  expect_equal(saved$comparison$fit$cost, fresh$comparison$fit$cost, tolerance = 1e-3)
})

# Each print shows the number that its result is about.
expect_saved_prints <- function(saved) {
  shown <- function(old, value) expect_match(as_printed(old), format(signif(value, 3) %/% 0.1 / 10))
  for (name in c("fit", "srw", "exact", "entropic")) shown(saved[[name]], saved[[name]]$distance)
  shown(saved$summary, saved$fit$distance)
  shown(saved$profile, saved$profile$distance[2])
  shown(saved$pairwise, saved$pairwise[1])
  for (name in c("test", "split")) shown(saved[[name]], saved[[name]]$statistic)
  shown(saved$test_summary, saved$test$statistic)
  for (name in names(saved$other_summaries)) {
    shown(saved$other_summaries[[name]], saved[[name]]$distance[1])
  }
  for (name in c("comparison", "comparison_summary")) shown(
    saved[[name]], saved$comparison$estimate
  )
  shown(saved$many_groups, saved$many_groups$pairs$estimate[1])
  expect_match(as_printed(saved$control), "starts.* 3")
}

test_that("every class saved by commit 713217e opens whole", {
  saved <- readRDS(test_path("fixtures", "release-713217e.rds"))
  withr::local_pdf(NULL)
  expect_saved_prints(saved)
  for (old in saved[c("comparison", "many_groups", "designed")]) {
    expect_output(print(summary(old)), "size")
    for (type in c("report", "loadings", "null")) expect_silent(plot(old, type))
    stored <- if (is.null(old$pairs)) {
      old$conf.int
    } else {
      unlist(old$pairs[c("conf.low", "conf.high")])
    }
    expect_equal(c(confint(old)), c(stored), ignore_attr = TRUE)
    expect_identical(tidy.prw_comparison(old, "variables", conf.level = 0.5), old$variables)
  }
  expect_match(as_printed(saved$designed), "Strata: 3 .*approximate")
})

test_that("every class saved by commit 090b5ab opens whole", {
  saved <- readRDS(test_path("fixtures", "release-090b5ab.rds"))
  expect_saved_prints(saved)
  fresh <- seeded_comparison(iris[51:70, 1:4], iris[101:120, 1:4])
  expect_identical(
    lapply(unclass(fresh)[names(saved$comparison)], class), lapply(saved$comparison, class)
  )
  for (old in saved[c("comparison", "many_groups", "designed", "regional", "gapped")]) {
    expect_match(as_printed(summary(old)), old$views$view[1], fixed = TRUE)
    expect_match(plot_strings(plot(old)), substr(old$variables$variable[1], 1, 3), all = FALSE)
    expect_identical(augment.prw_comparison(old), old$rows)
    expect_equal(tidy.prw_comparison(old, "variables"), old$variables)
    limits <- old$conf.int %||% unlist(old$pairs[c("conf.low", "conf.high")])
    expect_equal(c(confint(old)), c(limits), ignore_attr = TRUE)
  }
  rule <- saved$regional$regions$description[1]
  expect_match(as_printed(saved$regional), rule, fixed = TRUE)
  expect_match(plot_strings(plot(saved$regional, "regions")), rule, fixed = TRUE, all = FALSE)
  expect_named(prw_screen(. ~ Species, iris, reference = "setosa"), names(saved$screen))
  for (old in saved[c("screen", "screen_of_subsets")]) {
    expect_match(as_printed(old), old$group[1])
    expect_match(plot_strings(plot(old)), old$group[1], all = FALSE)
  }
})
