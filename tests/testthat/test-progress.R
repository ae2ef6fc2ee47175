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
  pair <- null_pair()
  shown <- function(enable, after) {
    withr::local_options(progressr.enable = enable, progressr.enable_after = after)
    lines <- capture_messages(seeded_test(pair$x, pair$y, permutations = 199, stop_after = 50))
    any(grepl("% done, about .* left", lines))
  }
  expect_true(shown(TRUE, 0))
  expect_false(shown(TRUE, 1e6))
  expect_false(shown(FALSE, 0))
})

test_that("the time that is left follows from the share that is done", {
  expect_identical(progress_text(0.25, 10), "25% done, about 30 seconds left")
  expect_identical(progress_text(0.1, 60), "10% done, about 9 minutes left")
  expect_identical(progress_text(0.019, 200), "1% done, about 3 hours left")
  expect_identical(progress_text(1, 5), "100% done, about 0 seconds left")
})

test_that("the workers of a plan move the line too", {
  skip_if_not_installed("progressr")
  skip_if_not_installed("future.apply")
  skip_on_cran()
  skip_unless_installed_on_unix()
  withr::local_options(progressr.enable = TRUE, progressr.enable_after = 0)
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  lines <- capture_messages(prw_pairwise(iris[1:4], rep_len(1:10, 150)))
  expect_gt(sum(grepl("% done", lines)), 2)
  expect_match(lines, "100% done", all = FALSE)
})
