test_that("each bad setting is refused by name", {
  bad <- list(
    preset = "fast", eta = 0, eta_min = -1, eta_factor = 1, progress_factor = 2, max_updates = -1,
    theta = -1, step = Inf, tolerance = 0, max_iterations = 0.5, start = "pca", starts = 0,
    seed = NA, threads = 0, tighten = 1, time_limit = -1, memory = "1GB", cells = 2, verbose = NA,
    plan_tolerance = 1
  )
  expect_setequal(names(bad), names(formals(prw_control)))
  for (name in names(bad)) {
    expect_error(do.call(prw_control, bad[name]), backtick(name), class = "prw_error_argument")
  }
  expect_error(prw_control(eta = 1, eta_min = 2), "at most `eta`")
})

test_that("a plain or an edited list is checked as well", {
  expect_identical(check_control(list(starts = 3), user_call), prw_control(starts = 3))
  expect_error(check_control(list(stars = 3), user_call), "`stars`", class = "prw_error_argument")
  expect_error(check_control(5, user_call), "`control`", class = "prw_error_argument")
  edited <- prw_control()
  edited$eta <- -1
  error <- expect_error(check_control(edited, user_call), "`eta`")
  expect_identical(conditionCall(error), user_call)
})

test_that("a start is matched by name, must fit, and is never lost", {
  first <- named_fit()
  brief <- function(start) {
    suppressWarnings(named_fit(control = prw_control(start = start, eta = 1e3, time_limit = 0)))
  }
  expect_gte(brief(first$projection[4:1, ])$cost, first$cost * (1 - 1e-12))
  expect_error(brief(diag(3)), "4 x 2", class = "prw_error_argument")
  expect_error(brief(matrix(1, 4, 2)), "independent", class = "prw_error_argument")
})

test_that("progress is reported only on request", {
  expect_silent(named_fit())
  lines <- capture_messages(named_fit(control = prw_control(verbose = TRUE)))
  expect_match(lines, "exact cost", all = FALSE)
})
