test_that("labels that print alike are told apart by their values", {
  set.seed(1)
  v <- stats::rnorm(80)
  # The clocks go back, so two of these hours are 01:00.
  hour <- as.POSIXct("2024-11-03", "America/New_York") + 3600 * rep(0:3, each = 20)
  expect_equal(unname(seeded_comparison(v ~ hour, pairs = FALSE)$sizes), rep(20, 4))
  paired <- seeded_comparison(v ~ gl(2, 40), strata = 1e15 + rep(1:40, 2))
  expect_identical(paired$design$strata, 40L)
})

test_that("a reference is matched by its value", {
  set.seed(1)
  v <- stats::rnorm(90)
  dose <- rep(c(0L, 100000L, 200000L), 30)
  expect_setequal(prw_screen(v ~ dose, reference = 100000)$group, c("0", "200000"))
  hour <- as.POSIXct("2024-01-01", "UTC") + 3600 * rep(0:2, 30)
  for (midnight in list(min(hour), "2024-01-01", as.Date("2024-01-01"))) {
    expect_equal(sort(prw_screen(v ~ hour, reference = midnight)$group), hour[2:3])
  }
})

test_that("levels that differ only in how their accents are stored get a warning", {
  towns <- function(name) data.frame(town = rep(c(name, "Bern"), 30))
  expect_warning(
    seeded_comparison(towns("Z\u00fcrich"), towns("Zu\u0308rich")), "accents",
    class = "prw_warning_labels"
  )
})
