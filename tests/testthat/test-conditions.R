test_that("errors carry their classes, the user's call and any fields", {
  error <- tryCatch(abort(c("Two", "parts."), "prw_error_k", user_call, size = 3), error = identity)
  expect_identical(class(error), c("prw_error_k", "prw_error", "error", "condition"))
  expect_identical(conditionMessage(error), "Two parts.")
  expect_identical(conditionCall(error), user_call)
  expect_identical(error$size, 3)
})

test_that("warnings are classed and can be muffled", {
  caught <- tryCatch(warn("Careful.", "some_class", user_call), warning = identity)
  expect_identical(class(caught), c("some_class", "prw_warning", "warning", "condition"))
  expect_silent(suppressWarnings(warn("Careful.", "some_class", user_call)))
})
