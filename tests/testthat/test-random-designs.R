# A short run of bench/level.R and bench/random_claims.R. The limits are far enough out that
# only a real fault reaches them.
small_study <- function(seed, ...) {
  set.seed(seed)
  factors <- random_factors(
    rows = one_of("3-4" = 1, "5-9" = 2, "10-29" = 2), groups = one_of("2" = 3, "3-5" = 1),
    columns = one_of("1" = 1, "2-9" = 2, "10-40" = 1), ...
  )
  random_study(factors, 1500)
}

# The rows that `score` gives for the studies that are not refused.
scores_of <- function(count, score) {
  do.call(rbind, lapply(seq_len(count), function(seed) {
    tryCatch(suppressWarnings(score(seed), "prw_warning"), prw_error = function(refusal) NULL)
  }))
}

test_that("random studies with no difference are rarely said to have one", {
  skip_simulation()
  found <- scores_of(200, function(seed) {
    tested <- do.call(tested_only, small_study(seed)$arguments)
    c(
      tested$p_value <= 0.05, any(tested$variables$p.adjusted <= 0.05),
      !is.null(tested$design$run_length)
    )
  })
  expect_gt(nrow(found), 180)
  expect_true(all(colMeans(found) <= c(0.09, 0.09, 0.02)))
})

test_that("the intervals and words for random studies with a change are mostly true", {
  skip_simulation()
  scores <- scores_of(80, function(seed) {
    study <- small_study(seed, change = "location")
    brief <- list(permutations = 39, pairs = FALSE, control = list(starts = 1, max_iterations = 1))
    claim_scores(do.call(prw_compare, c(study$arguments, brief)), study)
  })
  expect_true(all(colSums(!is.na(scores)) >= 3))
  expect_true(all(colMeans(scores, na.rm = TRUE) >= 0.85))
})

test_that("the check of a level tells 0.05 from 0.10", {
  passed <- function(level) {
    mean(
      vapply(1:100, function(at) keeps_level(function() stats::runif(at)[at] * 0.05 / level), NA)
    )
  }
  expect_gte(passed(0.05), 0.95)
  expect_lte(passed(0.1), 0.12)
})
