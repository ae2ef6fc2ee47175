test_that("a clear change in a column of few values is not put down to its repeats", {
  set.seed(1)
  young <- stats::runif(400) < 0.6
  years <- c(stats::rpois(3600, 16), ifelse(young, stats::rpois(400, 2), stats::rpois(400, 36)))
  found <- seeded_comparison(years ~ rep(c("full", "part"), c(3600, 400)))
  expect_match(found$variables$change, "^(spread: wider|location: lower) in part")
})

test_that("a region holds all of the rows that are alike, or none", {
  set.seed(1)
  race <- rep(rep(c("a", "b", "c"), 2), c(87, 61, 281, 156, 11, 18))
  found <- seeded_comparison(race ~ rep(0:1, c(429, 185)))
  expect_identical(found$p.value, 0.01)
  expect_identical(nrow(unique(data.frame(race, found$rows$.region))), 3L)
})

test_that("a table that is only sorted gets no advice for a series", {
  set.seed(1)
  level <- stats::rnorm(600)
  earnings <- function() pmax(level + stats::rnorm(600, sd = 0.6), 0)
  rows <- data.frame(g = rep(0:1, 300), first = earnings(), second = earnings(), age = level)
  found <- seeded_comparison(. ~ g, rows[order(rows$g, rows$first, -rows$second), ])
  expect_no_match(as_printed(found), "clusters")
})

test_that("no difference is not printed above an interval that excludes 0", {
  found <- seeded_comparison(extra ~ group, sleep)
  expect_match(as_printed(found), "No difference")
  found$variables[c("conf.low", "conf.high")] <- list(0.1, 3)
  expect_no_match(as_printed(found), "No difference")
  expect_match(as_printed(found), "not significant .* the mean has an interval that excludes 0")
})

test_that("the advice for donors in several conditions gives a valid test", {
  donor <- gl(6, 40)
  condition <- gl(2, 20, 240)
  draw <- function() {
    own <- normal_rows(12, 4, 0.25)[interaction(donor, condition), ]
    normal_rows(240, 4) + normal_rows(6, 4)[donor, ] + own
  }
  expect_error(
    prw_compare(draw() ~ condition, clusters = donor),
    "`clusters = paste\\(donor, condition\\)`.*add `strata = donor`", class = "prw_error_argument"
  )
  expect_level(function() {
    tested_only(
      cells ~ condition, list(cells = draw()), strata = donor, clusters = paste(donor, condition),
      permutations = 99
    )$p_value
  })
})
