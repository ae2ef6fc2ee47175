test_that("na.rm drops incomplete rows with their weights, and keeps rows of weight zero", {
  data <- prepare(c(p = 1, q = NA, r = 3, s = 4), 5:6, c(0, NA, 2, 3), na.rm = TRUE)
  expect_identical(data$x, rbind(p = 1, r = 3, s = 4))
  expect_identical(data$weights_x, c(0, 2, 3))
  expect_identical(data$rows_x, c(1L, 3L, 4L))
  expect_identical(data$row_names_x, c("p", "q", "r", "s"))
  expect_identical(c(data$n_x, data$n_y), c(4L, 2L))
  expect_error(prepare(c(1, NA), 1, c(0, 1), na.rm = TRUE), class = "prw_error_weights")
})

test_that("a list of samples keeps its names and shares one scale", {
  data <- prepare_sample_list(split(iris[1:4], iris$Species), scale = TRUE, call = user_call)
  expect_named(data$samples, levels(iris$Species))
  expect_equal(data$scale, vapply(iris[1:4], stats::sd, numeric(1)))
  expect_error(
    prepare_sample_list(list(1, 2), list(1), call = user_call),
    class = "prw_error_weights"
  )
})

test_that("errors use the caller's names and call", {
  error <- expect_error(prepare(1, "a", names = c("before", "after")), "`after`")
  expect_identical(conditionCall(error), user_call)
})

test_that("a plain double matrix is neither copied nor shadowed by a temporary", {
  skip_if_not(capabilities("profmem"))
  x <- matrix(0.5, 2000, 500)
  log <- tempfile()
  on.exit(unlink(log))
  utils::Rprofmem(log, threshold = 2 * length(x))
  data <- prepare(x, x)
  utils::Rprofmem(NULL)
  expect_length(grep("^[0-9]+ *:", readLines(log)), 0)
  expect_identical(data$x, x)
})

test_that("plain matrices are read as every other form of them is", {
  set.seed(1)
  read <- function(x, y, ...) {
    said <- character()
    data <- withCallingHandlers(prepare_samples(x, y, ..., call = NULL), warning = function(w) {
      said <<- c(said, conditionMessage(w))
      invokeRestart("muffleWarning")
    })
    list(data, said)
  }
  x <- matrix(stats::rnorm(60), 20, dimnames = list(letters[1:20], c("a", "b", "donor")))
  pairs <- list(
    list(x, x[1:7, ] + 1), list(unname(x), unname(x) * (1 + 2e-16)),
    list(cbind(x, 1:20), cbind(x, 21:40)), rep(list(as.matrix(stats::dist(x))), 2),
    list(replace(x, 41:60, 1:4 / 10), replace(x, 41:60, 5:8 / 10))
  )
  for (pair in pairs) {
    expect_true(are_plain_samples(pair[[1]], pair[[2]]))
    expect_identical(read(pair[[1]], pair[[2]]), read(pair[[1]], pair[[2]], na.rm = TRUE))
  }
})
