iris_profile <- function(...) prw_profile(iris[51:100, 1:4], iris[101:150, 1:4], ...)

test_that("print shows convergence only when it failed", {
  profile <- iris_profile()
  expect_output(expect_invisible(print(profile)), "k +distance +distance_upper +gain\n +1 ")
  profile$converged[2] <- FALSE
  expect_output(print(profile), "converged.*FALSE")
})

test_that("the plots are labelled, with whole numbers for k", {
  skip_if_not_installed("withr")
  text <- plot_strings(plot(iris_profile(k = 3:4)))
  expect_true(all(c("PRW distance", "upper bound", "3", "4") %in% text))
  expect_false("3.2" %in% text)
  gain <- plot_strings(plot(iris_profile(k = 2), "gain", main = "M", col = "red"))
  expect_true(all(c("Added squared distance", "M") %in% gain))
  expect_error(plot(iris_profile(), "other"), "`type`", class = "prw_error_argument")
})

test_that("tidy has a row for each k, and glance has one", {
  skip_if_not_installed("generics")
  profile <- iris_profile(k = 2:4)
  expect_identical(generics::tidy(profile)[1:2], data.frame(k = 2:4, distance = profile$distance))
  expect_equal(generics::glance(profile), data.frame(
    k_min = 2, k_max = 4, distance = profile$distance[3], n_x = 50, n_y = 50, n_variables = 4,
    converged = TRUE, supported = NA_integer_
  ))
})
