gapped_pair <- function() {
  pair <- null_pair(40, 50, 3)
  pair$y[, 1] <- pair$y[, 1] + 1.5
  pair$x[1:9, 1] <- pair$y[41:50, 1] <- pair$x[5:12, 2] <- pair$y[1:10, 2] <- NA
  pair
}

test_that("every row is used, and each variable is described by its observed values", {
  pair <- gapped_pair()
  found <- expect_silent(seeded_comparison(pair))
  expect_identical(found$sizes, c(x = 40L, y = 50L))
  own <- named_variables(found)
  expect_identical(own$change, "location: higher in y")
  expect_equal(c(own$conf.low, own$conf.high), c(stats::t.test(pair$y[, 1], pair$x[, 1])$conf.int))
  first <- found$by_group[found$by_group$variable == "V1", ]
  expect_identical(c(first$n, first$missing), c(31L, 40L, 9L, 10L))
  expect_equal(first$mean, c(mean(pair$x[, 1], na.rm = TRUE), mean(pair$y[, 1], na.rm = TRUE)))
  expect_match(as_printed(found), "Missing values: 37 \\(14%\\)")
  expect_true(found$conf.int[1] < 1.5 && 1.5 < found$conf.int[2])
  withr::with_pdf(NULL, expect_silent(plot(found)))
})

test_that("with gaps, the p-values of all labellings are uniform", {
  rows <- null_pair(7, 1, 3)$x
  rows[c(1, 3, 9, 10, 21)] <- NA
  p_values <- utils::combn(7, 3, function(at) {
    set.seed(1)
    prw_compare(rows[at, ], rows[-at, ])$p.value
  })
  expect_equal(sort(c(p_values)), 1:35 / 35)
})

test_that("a variable can differ by being missing, in part of a group or in all of it", {
  pair <- null_pair(60, 60, 3)
  for (count in c(25, 60)) {
    pair$y[seq_len(count), 2] <- NA
    found <- seeded_comparison(pair)
    own <- named_variables(found)
    expect_identical(c(own$variable, own$change), c("V2", "missing: more often in y"))
    expect_equal(own$difference, count / 60)
    expect_true("(missing)" %in% gsub("\\\\", "", plot_strings(plot(found))))
    expect_match(as_printed(summary(found)), "% missing")
  }
})

test_that("a filled gap does not pass one column's change on to another", {
  set.seed(1)
  shared <- stats::rnorm(600)
  values <- shared + 0.3 * normal_rows(600, 3)
  values[301:600, 1] <- values[301:600, 1] + 3
  values[sample(600, 240), 2] <- NA
  found <- seeded_comparison(values ~ gl(2, 300))
  expect_identical(named_variables(found)$variable, "V1")
})

test_that("gaps are filled from related columns, and from no others", {
  set.seed(1)
  shared <- stats::rnorm(500)
  whole <- cbind(shared + 0.2 * normal_rows(500, 2), normal_rows(500, 1))
  filled <- with_gaps_filled(replace(whole, c(1:50, 1051:1100), NA), NULL, NULL)
  expect_gt(stats::cor(filled[1:50, 1], whole[1:50, 1]), 0.9)
  expect_lt(stats::sd(filled[51:100, 3]), 0.2)
})

test_that("rows are dropped on request, and every one is counted", {
  skip_if_not_installed("survival")
  found <- seeded_comparison(. - id ~ trt, survival::pbc, na.rm = TRUE)
  expect_identical(found$dropped, c("1" = 22L, "2" = 14L, "no group" = 106L))
  expect_match(as_printed(found), "142 in all, 106 with no group.*trig \\(30\\), chol \\(28\\)")
  expect_identical(sum(seeded_comparison(. - id ~ trt, survival::pbc)$sizes), 312L)
  expect_error(
    prw_compare(. - id ~ trt, survival::pbc, na.action = na.fail), "`na.action`",
    class = "prw_error_missing"
  )
})

test_that("an empty column and a group of one row are left out, with a warning", {
  plain <- comparison_outcome(seeded_comparison(. ~ Species, iris[1:100, ]))
  for (na.rm in c(FALSE, TRUE)) {
    expect_warning(
      found <- seeded_comparison(. ~ Species, cbind(iris[1:100, ], X = NA), na.rm = na.rm), "`X`",
      class = "prw_warning_empty"
    )
    expect_equal(comparison_outcome(found), plain)
  }
  expect_warning(
    seeded_comparison(cbind(1:9 / 7, NA), cbind(2:9 / 3, NA)), class = "prw_warning_empty"
  )
  expect_warning(
    found <- seeded_comparison(. ~ Species, iris[1:101, ]), class = "prw_warning_groups"
  )
  expect_equal(comparison_outcome(found), plain)
  expect_identical(sum(found$dropped), 1L)
})

test_that("an explicit NA level is a level", {
  answers <- addNA(factor(rep(c("u", NA), c(60, 40))))
  found <- seeded_comparison(answers ~ gl(2, 50))
  expect_identical(found$variables$change, "location: more \"<NA>\" in group 2")
  expect_identical(seeded_comparison(stats::rnorm(100) ~ answers)$groups, c("u", "<NA>"))
})

test_that("blank text is missing", {
  found <- seeded_comparison(rep(c("a", "b", ""), 8), rep(c("a", "b", " "), 8))
  expect_identical(unique(found$by_group$missing), 8L)
})

half_missing <- function() {
  rows <- data.frame(g = gl(2, 400, labels = c("train", "live")), normal_rows(800, 2))
  rows$X2[rows$g == "live" & stats::runif(800) < 0.5] <- NA
  rows
}

test_that("a region of rows that lack a variable is described as that", {
  set.seed(1)
  rows <- half_missing()
  found <- seeded_comparison(. ~ g, rows)
  expect_identical(found$regions$description, "X2 is missing")
  expect_identical(!is.na(found$rows$.region), is.na(rows$X2))
})

test_that("filled values make no distance", {
  found <- vapply(1:5, function(seed) {
    set.seed(seed)
    found <- prw_compare(. ~ g, half_missing(), permutations = 39)
    c(found$estimate, found$conf.int[1])
  }, numeric(2))
  expect_lt(mean(found[1, ]), 0.2)
  expect_lte(sum(found[2, ] > 0), 1)
})

test_that("a variable that one group lacks is left out of its distance", {
  set.seed(1)
  rows <- data.frame(week = gl(3, 200), a = stats::rnorm(600), b = stats::rnorm(600, 500, 5))
  rows$b[rows$week == 3] <- NA
  found <- prw_screen(. ~ week, rows, reference = 1)
  expect_lt(found$conf.high[found$group == 3], 1)
  expect_match(as_printed(found), "under two values of b")
})
