adjusted <- function(p.value, least_p) {
  adjust_pairs(data.frame(p.value, least_p, clustered = FALSE, note = NA))$p.adjusted
}

test_that("the pairs' adjustment is Holm's, but a pair is no rival for p-values beyond its reach", {
  p_values <- c(0.2, 0.001, NA, 0.03, 0.03)
  expect_equal(adjusted(p_values, 1e-9), stats::p.adjust(p_values, "holm"))
  expect_equal(adjusted(c(0.01, 0.1, 0.5, 0.04), c(1e-9, 0.1, 0.1, 0.02)), c(0.01, 0.2, 0.5, 0.04))
})

test_that("one small pair costs the others nothing, whatever `stop_after`", {
  set.seed(2)
  groups <- lapply(1:5, function(i) normal_rows(c(4, 4, 20, 20, 20)[i], 3) + 5 * min(i, 4))
  pairs <- seeded_comparison(groups, permutations = 199)$pairs
  expect_equal(pairs$p.adjusted[8:9], rep(9 / 1000, 2), tolerance = 0.01)
  expect_gt(pairs$p.adjusted[10], 0.05)
  expect_identical(seeded_comparison(groups, permutations = 199, stop_after = 3)$pairs, pairs)
})

test_that("a pair that cannot reach 0.05 gets no verdict, and still gets its interval", {
  set.seed(1)
  found <- seeded_comparison(normal_rows(12, 1) + 9 * rep(1:4, each = 3) ~ gl(4, 3))
  expect_identical(unique(found$pairs$note), "too few rows to reach 0.05")
  expect_match(as_printed(found), "no verdict.*6 pairs have too few rows to reach 0.05")
  expect_true(all(found$pairs$conf.low > 3))
  expect_match(as_printed(prw_compare(1:3, 11:13 + 0.5)), "so few rows, 0.05 is out of reach")
})

test_that("a pair that shares no stratum is said to, and those that differ come first", {
  set.seed(1)
  group <- rep(c("a", "b", "b", "c"), each = 15)
  found <- seeded_comparison(stats::rnorm(60) + 4 * (group == "c") ~ group, strata = gl(2, 30))
  expect_identical(found$pairs$note, c(NA, "no shared stratum", NA))
  expect_match(as_printed(found), "p.adjusted b c .* a b .*1 pair has no shared stratum.*a - c")
})

test_that("one odd group among many is found, and its variable leads", {
  for (shape in list(c(16, 6, 4), c(24, 3, 100))) {
    set.seed(1)
    group <- gl(shape[1], shape[2])
    values <- normal_rows(length(group), 20) + outer(group == 5, c(numeric(19), shape[3]))
    own <- named_variables(seeded_comparison(values ~ group, pairs = FALSE))[1, ]
    expect_identical(c(own$variable, own$change), c("V20", "location: higher in group 5"))
  }
})

test_that("one seed gives one result at any number of the BLAS's threads", {
  skip_simulation()
  script <- withr::local_tempfile(lines = c(
    "set.seed(1); x <- matrix(rnorm(75000), 300); y <- matrix(rnorm(75000), 300)",
    "found <- prw::prw_compare(x, y, permutations = 19, control = list(max_iterations = 1))",
    "cat(sprintf('%a', c(found$statistic, found$null_distribution, found$variables$q.value)))"
  ))
  results <- lapply(c("1", "2"), function(threads) {
    withr::local_envvar(
      OMP_NUM_THREADS = threads, OPENBLAS_NUM_THREADS = threads, R_TESTS = "",
      R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep)
    )
    system2(file.path(R.home("bin"), "Rscript"), shQuote(script), stdout = TRUE)
  })
  expect_match(results[[1]], "^0x")
  expect_identical(results[[2]], results[[1]])
})
