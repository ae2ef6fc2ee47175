held <- data.frame(a = c(1.5, 2, 3), b = 4:6, c = c(TRUE, FALSE, TRUE))
wanted <- cbind(a = c(1.5, 2, 3), b = 4:6, c = c(1, 0, 1))

test_that("matrices, data frames and vectors become double matrices", {
  expect_identical(read_sample(held), wanted)
  expect_identical(read_sample(held[2, ]), rbind("2" = wanted[2, ]))
  expect_identical(read_sample(matrix(1:4, 2)), matrix(c(1, 2, 3, 4), 2))
  expect_identical(read_sample(c(p = TRUE, q = FALSE)), rbind(p = 1, q = 0))
  expect_identical(read_sample(stats::ts(wanted)), wanted)
})

test_that("matrix and data frame columns are spread out", {
  nested <- data.frame(a = 1:2)
  nested$m <- cbind(u = 3:4, v = 5:6)
  nested$s <- matrix(7:8)
  nested$f <- data.frame(p = 9:10, q = 11:12)
  columns <- c("a", "m.u", "m.v", "s", "f.p", "f.q")
  expect_identical(read_sample(nested), matrix(1:12 + 0, 2, dimnames = list(NULL, columns)))
})

test_that("tibbles are read", {
  skip_if_not_installed("tibble")
  expect_identical(read_sample(tibble::as_tibble(held)), wanted)
})

test_that("data.tables are read", {
  skip_if_not_installed("data.table")
  expect_identical(read_sample(data.table::as.data.table(held)), wanted)
})

test_that("sparse matrices are made dense, unless that is absurd", {
  skip_if_not_installed("Matrix")
  expect_identical(read_sample(Matrix::Matrix(wanted, sparse = TRUE)), wanted)
  expect_equal(read_sample(Matrix::sparseMatrix(1:2, 1:2)), diag(2), ignore_attr = TRUE)
  vast <- Matrix::sparseMatrix(1, 1, x = 1, dims = c(1e6, 1e5))
  expect_error(read_sample(vast), "800 GB", class = "prw_error_memory")
})

test_that("empty samples and other objects are refused", {
  for (bad in list(held[0, ], held[, 0], numeric(), wanted[0, ], data.frame())) {
    expect_error(read_sample(bad), "`x` has no", class = "prw_error_empty")
  }
  for (bad in list(NULL, list(1, 2), array(0, c(2, 2, 2)), sum, stats::dist(1:3), y ~ x)) {
    expect_error(read_sample(bad), "`x` must be", class = "prw_error_type")
  }
})
