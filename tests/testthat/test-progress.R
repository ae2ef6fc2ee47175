test_that("every step is reported to the user's handlers, with the same result", {
  skip_if_not_installed("progressr")
  pair <- null_pair()
  amounts <- reported_amounts(watched <- seeded_test(pair$x, pair$y, permutations = 199))
  seed <- .Random.seed
  expect_identical(sum(amounts), 199)
  expect_gt(length(amounts), 1)
  expect_identical(watched, seeded_test(pair$x, pair$y, permutations = 199))
  expect_identical(.Random.seed, seed)
  expect_identical(sum(reported_amounts(prw_pairwise(pair$x, rep_len(1:4, 14)))), 6)
  expect_identical(sum(reported_amounts(prw_profile(pair$x, pair$y))), 4)
})

test_that("a bar is shown only when it is enabled and the call is long", {
  skip_if_not_installed("progressr")
  pair <- null_pair()
  shown <- function(enable, after) {
    withr::local_options(progressr.enable = enable, progressr.enable_after = after)
    bar <- utils::capture.output(type = "message", {
      test <- seeded_test(pair$x, pair$y, permutations = 199, stop_after = 50)
    })
    any(grepl("%", bar))
  }
  expect_true(shown(TRUE, 0))
  expect_false(shown(TRUE, 1e6))
  expect_false(shown(FALSE, 0))
})
