test_that("tidy and glance dispatch from generics", {
  skip_if_not_installed("generics")
  fit <- named_fit()
  expect_identical(generics::tidy(fit), summary(fit)$variables)
  expect_named(generics::tidy(fit), c("variable", "share", "PRW1", "PRW2"))
  expect_equal(
    generics::glance(fit)[c("distance", "distance_upper", "n_x", "n_y")],
    data.frame(distance = fit$distance, distance_upper = sqrt(fit$cost_upper), n_x = 30, n_y = 25)
  )
})
