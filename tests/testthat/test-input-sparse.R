sparse_study <- function() {
  set.seed(1)
  counts <- Matrix::rsparsematrix(400, 10100, 0.02, rand.x = function(n) stats::rpois(n, 2) + 1)
  # A rare column, which is not among the most variable.
  counts[, 9000] <- rep(c(0, 0.25, 0), c(200, 70, 130))
  counts
}

test_that("every column of a large sparse table is tested and described", {
  skip_on_cran()
  skip_if_not_installed("Matrix")
  counts <- sparse_study()
  kept <- c(2:200, 201:400)
  found <- seeded_comparison(counts ~ gl(2, 200), subset = kept, permutations = 39)
  own <- named_variables(found)
  expect_identical(c(own$variable, own$change), c("V9000", "location: higher in group 2"))
  expect_identical(nrow(found$fit$projection), 300L)
  expect_equal(
    found$by_group$mean[found$by_group$group == "1"], Matrix::colMeans(counts[2:200, ])
  )
  withr::with_pdf(NULL, expect_silent(plot(found)))
  apart <- seeded_comparison(counts[2:200, ], counts[201:400, ], permutations = 39)
  expect_equal(apart$variables$difference[1], own$difference)
})

test_that("sparse counts are thinned within their entries", {
  skip_if_not_installed("Matrix")
  counts <- round(sparse_study()) * rep(c(1, 3), each = 200)
  parted <- split_sparse(counts, "x", user_call)
  coding <- plan_coding(matrix(0, 0, 10100), NULL, NULL, NULL)
  observations <- new_observations(parted$dense[400:2, ], coding, parted$sparse, 400:2)
  depths <- even_depths(row_totals(observations), rep(2:1, c(200, 199)))
  observations <- as_composition(observations, depths)
  dense <- as.matrix(counts[400:2, ])
  expect_equal(observed_columns(observations, 1:10100), dense / rowSums(dense))
  expect_equal(rowSums(observed_columns(observations, 1:10100, evened = TRUE)), rep(1, 399))
})

test_that("a table past the limit is refused at once, and pointed to a reduction", {
  skip_if_not_installed("Matrix")
  huge <- Matrix::sparseMatrix(1, 1, x = 1, dims = c(1e5, 2e4))
  expect_error(prw_compare(huge ~ gl(2, 5e4)), "reduction", class = "prw_error_memory")
})
