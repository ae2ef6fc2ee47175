test_that("scaling does not look at the labels, even with weights", {
  pair <- null_pair()
  weights <- c(rep(1:2, 7), seq(0.5, 2.5, length.out = 11))
  rows <- rbind(pair$x, pair$y)
  divisors <- function(at) {
    test <- seeded_test(
      rows[at, ], rows[-at, ], weights_x = weights[at], weights_y = weights[-at], scale = TRUE
    )
    test$fit$scale
  }
  expect_equal(divisors(1:14), divisors(9:22))

  spread <- apply(rows, 2, stats::sd)
  by_hand <- seeded_test(t(t(pair$x) / spread), t(t(pair$y) / spread))
  scaled <- seeded_test(pair$x, pair$y, scale = TRUE)
  expect_equal(test_outcome(scaled), test_outcome(by_hand), tolerance = 1e-4)
  expect_equal(predict(scaled$fit, pair$y), scaled$fit$scores$y)
})

test_that("incomplete rows and rows of weight zero are left out, with their strata", {
  pair <- null_pair()
  strata <- rep_len(1:3, 25)
  clean <- seeded_test(pair$x, pair$y, strata = strata)
  dropped <- seeded_test(rbind(NA, pair$x), pair$y, strata = c(NA, strata), na.rm = TRUE)
  weightless <- seeded_test(
    rbind(99, pair$x), pair$y,
    strata = c(2, strata), weights_x = c(0, rep(1 / 14, 14)), weights_y = rep(1 / 11, 11)
  )
  for (test in list(dropped, weightless)) {
    expect_identical(test_outcome(test), test_outcome(clean))
    expect_identical(test$fit$plan$from, clean$fit$plan$from + 1L)
    expect_identical(test$sizes, c(x = 14L, y = 11L))
  }
})

test_that("wide rows keep their distances in their span, and duplicates stay one point", {
  pair <- null_pair(4, 3, 40)
  wide <- do.call(labelling_problem, stacked_pair(1e6 + pair$x, 1e6 + rbind(pair$y, pair$x[2, ])))
  narrow <- within_span(wide, prw_control(), user_call)
  expect_identical(dim(narrow$points), c(7L, 6L))
  expect_identical(sort(tabulate(narrow$point)), c(rep(1L, 6), 2L))
  expect_equal(c(stats::dist(narrow$points)), c(stats::dist(wide$points)), tolerance = 1e-12)
  beyond_span <- seeded_test(pair$x, pair$y, k = 12)
  expect_equal(unname(beyond_span$statistic), prw_distance(pair$x, pair$y, k = 40)$distance)
})
