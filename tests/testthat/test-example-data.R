is_finite_matrix <- function(x) is.matrix(x) && is.double(x) && all(is.finite(x))

test_that("breast_cancer is a diagnosis and 30 measurements in their original units", {
  tumours <- prw_example_data("breast_cancer")
  expect_s3_class(tumours, "data.frame")
  expect_identical(dim(tumours), c(569L, 31L))
  expect_identical(c(table(tumours$diagnosis)), c(benign = 357L, malignant = 212L))
  expect_true(is_finite_matrix(as.matrix(tumours[-1])))
  expect_match(names(tumours)[-1], "^[a-z_]+_(mean|se|worst)$")
  expect_equal(range(tumours$area_worst), c(185.2, 4254))
})

test_that("mnist holds the whole test set, by digit", {
  digits <- prw_example_data("mnist")
  sizes <- c(980L, 1135L, 1032L, 1010L, 982L, 892L, 958L, 1028L, 974L, 1009L)
  expect_identical(vapply(digits, nrow, 0L), stats::setNames(sizes, 0:9))
  for (features in digits) {
    expect_true(is_finite_matrix(features))
    expect_identical(colnames(features), paste0("feature_", 1:128))
    expect_true(all(features >= 0 & features %% (1 / 16) == 0))
  }
})

test_that("mnist features lie nearest to the mean of their own digit", {
  digits <- prw_example_data("mnist")
  centres <- vapply(digits, colMeans, numeric(128))
  for (i in seq_along(digits)) {
    closeness <- sweep(digits[[i]] %*% centres, 2, colSums(centres^2) / 2)
    expect_gt(mean(max.col(closeness, "first") == i), 0.9)
  }
})

test_that("austen holds six clouds of distinct words with their counts", {
  novels <- prw_example_data("austen")
  expect_named(novels, c(
    "Sense and Sensibility", "Pride and Prejudice", "Mansfield Park", "Emma", "Northanger Abbey",
    "Persuasion"
  ))
  for (cloud in novels) {
    counts <- attr(cloud, "counts")
    expect_true(is_finite_matrix(cloud))
    expect_identical(colnames(cloud), paste0("glove_", 1:100))
    expect_true(nrow(cloud) >= 850 && nrow(cloud) <= 1550)
    expect_named(counts, rownames(cloud))
    expect_identical(anyDuplicated(rownames(cloud)), 0L)
    expect_gte(min(counts), 7)
    expect_false(is.unsorted(rev(counts)))
    expect_false(any(c("the", "and", "she") %in% rownames(cloud)))
  }
})

test_that("words are matched with their own vectors", {
  novels <- prw_example_data("austen")
  expect_identical(novels$Emma["sister", ], novels$Persuasion["sister", ])
  distances <- as.matrix(stats::dist(novels$Emma[c("morning", "evening", "sister"), ]))
  expect_lt(distances["morning", "evening"], distances["morning", "sister"] / 2)
})

test_that("a bad name is an error that lists the choices", {
  for (name in list("iris", NA_character_, 1, c("mnist", "austen"))) {
    expect_error(prw_example_data(name), "breast_cancer")
  }
})
