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
    expect_equal(fresh[[name]]$null_distribution, old$null_distribution, tolerance = 1e-3)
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

test_that("every class saved by commit 713217e opens whole", {
  saved <- readRDS(test_path("fixtures", "release-713217e.rds"))
  withr::local_pdf(NULL)
  for (old in c(saved[names(saved) != "other_summaries"], saved$other_summaries)) {
    expect_output(print(old))
  }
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
