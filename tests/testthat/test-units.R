test_that("strata of one group change neither the estimate nor its units", {
  set.seed(1)
  rows <- data.frame(g = rep(0:1, c(600, 40)), id = c(1:600, 1:40))
  rows$a <- stats::rnorm(640) + rows$g
  compare <- function(rows) seeded_comparison(a ~ g, rows, strata = id, scale = "within")
  whole <- compare(rows)
  pairs <- compare(rows[rows$id <= 40, ])
  expect_equal(whole[c("estimate", "conf.int", "scale")], pairs[c("estimate", "conf.int", "scale")])
  expect_match(as_printed(whole), "560 with a stratum of one group")
})

test_that("a third group does not set the units of a screen or of pairs", {
  set.seed(1)
  samples <- list(real = normal_rows(300, 2), B = normal_rows(300, 2) + rep(c(3, 0), each = 300))
  wide <- normal_rows(300, 2, c(100, 1))
  far <- replace(normal_rows(300, 2), 1, 1e6)
  for (third in list(wide, far)) {
    three <- c(samples, list(A = third))
    screen <- prw_screen(three, "real")
    expect_equal(screen$estimate[screen$group == "B"], 3, tolerance = 0.1)
    expect_equal(seeded_comparison(three)$pairs$estimate[1], 3, tolerance = 0.1)
  }
  scaled <- prw_screen(c(samples, list(A = wide)), "real", scale = "within")
  expect_equal(unname(attr(scaled, "scale")), apply(samples$real, 2, stats::sd))
})

test_that("a variable with no spread has no effect and no interval", {
  found <- prw_compare(data.frame(a = c(1, NA), b = 1:2), data.frame(a = c(3, NA), b = 1:2))
  own <- found$variables[found$variables$variable == "a", ]
  expect_identical(c(own$effect, own$difference, own$conf.low, own$conf.high), c(NA, 2, -Inf, Inf))
})
