test_that("a date is a number, and is reported as a date", {
  set.seed(1)
  visits <- data.frame(seen = as.Date("2024-01-01") + 0:39, v = stats::rnorm(40), g = gl(2, 20))
  found <- expect_silent(seeded_comparison(. ~ g, visits))
  own <- named_variables(found)
  expect_identical(c(own$change, own$unit), c("location: later in group 2", "days"))
  expect_equal(own$difference, 20)
  expect_match(
    as_printed(summary(found)), "`seen` by itself separates.*2024-01-1[01] \\(2024-01-06 to"
  )
  expect_equal(predict(found$fit, visits[1:20, ]), found$fit$scores$x[1:20, ], ignore_attr = TRUE)
  expect_match(plot_strings(plot(found, "variables")), "Jan", all = FALSE)
  expect_null(seeded_comparison(seen + v ~ rep(1:2, 20), visits)$notes)
})

test_that("times in different units or classes are brought to one", {
  hours <- as.difftime(1:20, units = "hours")
  found <- seeded_comparison(hours, as.difftime(60 * 1:20 + 30, units = "mins"))$variables
  expect_identical(found$unit, "hours")
  expect_equal(found$difference, 0.5)
  days <- as.Date("2024-03-01") + 1:20
  noons <- as.POSIXlt(paste(days, "12:00"), tz = "UTC")
  found <- seeded_comparison(data.frame(at = days), data.frame(at = noons))$variables
  expect_equal(found$difference, 12 * 3600)
  expect_error(prw_compare(days, as.numeric(days)), "class \"Date\"", class = "prw_error_type")
  expect_error(prw_compare(days, hours), "class \"Date\"", class = "prw_error_type")
})

test_that("a date can be a covariate", {
  set.seed(1)
  study <- data.frame(day = as.Date("2024-01-01") + sample(60), y = stats::rnorm(60), g = 0:1)
  expect_equal(
    seeded_comparison(y ~ g, study, adjust = ~day)$variables$difference,
    stats::coef(stats::lm(y ~ g + day, study))[["g"]]
  )
})

test_that("dates in text are read if they are ISO, and otherwise get a warning", {
  days <- as.Date("2024-01-01") + c(1:10, 4:13)
  expected <- seeded_comparison(days ~ gl(2, 10))$variables[-1]
  expect_equal(seeded_comparison(format(days) ~ gl(2, 10))$variables[-1], expected)
  stamps <- paste0(days, c("T06:00:00Z", " 06:00"))
  expect_equal(seeded_comparison(stamps ~ gl(2, 10))$variables$difference, 3 * 86400)
  expect_warning(
    seeded_comparison(format(days, "%d/%m/%Y") ~ gl(2, 10)), class = "prw_warning_dates"
  )
})

test_that("the durations of lubridate and data.table are read as seconds", {
  # lubridate asks the system for its time zone, and warns if that has none.
  withr::local_envvar(TZ = "UTC")
  skip_if_not_installed("lubridate")
  skip_if_not_installed("data.table")
  minutes <- c(1:10, 6:15)
  waits <- list(
    lubridate::dminutes(minutes), lubridate::minutes(minutes), data.table::as.ITime(60 * minutes)
  )
  for (wait in waits) {
    found <- seeded_comparison(. ~ g, data.frame(g = gl(2, 10), wait))$variables
    expect_equal(found[c("difference", "unit")], data.frame(difference = 300, unit = "secs"))
  }
})

test_that("dates with dots are dates", {
  visit <- format(as.Date("2024-03-01") + 1:30, "%d.%m.%Y")
  found <- expect_silent(seeded_comparison(visit ~ gl(2, 15)))$variables
  expect_equal(found[c("difference", "unit")], data.frame(difference = 15, unit = "days"))
})
