test_that("a fit is plain data, even when made by do.call()", {
  pair <- named_pair()
  fit <- do.call(prw_distance, list(pair$x, pair$y, k = 1))
  expect_false(holds_environment(fit))
  expect_identical(fit$call, quote(.(., ., k = 1)))
  expect_identical(unserialize(serialize(fit, NULL)), fit)
})

# The fixture is prw_distance(iris[51:100, 1:4], iris[101:150, 1:4], scale = TRUE), as saved by
# version 0.1.0. Never make it again: add another for a new format.
test_that("a fit saved in format 1 opens whole", {
  saved <- readRDS(test_path("fixtures", "fit-format-1.rds"))
  fresh <- prw_distance(iris[51:100, 1:4], iris[101:150, 1:4], scale = TRUE)
  expect_identical(saved$format_version, 1L)
  expect_identical(lapply(fresh[names(saved)], class), lapply(saved, class))
  expect_equal(saved$cost, fresh$cost, tolerance = 1e-4)
  expect_equal(predict(saved, iris[51:100, ]), saved$scores$x)
  expect_output(print(saved), "Leading variables")
  expect_output(print(summary(saved)), "Stationarity")
  withr::local_pdf(NULL)
  for (type in c("samples", "loadings", "convergence")) expect_silent(plot(saved, type))
})
