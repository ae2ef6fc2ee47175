four_groups <- function() {
  set.seed(2)
  sizes <- c(d = 12, a = 17, c = 9, b = 15)
  lapply(sizes, function(n) matrix(stats::rnorm(n * 5, sd = n / 10), n))
}

test_that("each entry is the single call's value, at any number of threads", {
  samples <- four_groups()
  distances <- prw_pairwise(samples, k = 3, control = list(threads = 2))
  table <- as.matrix(distances)
  expect_identical(rownames(table), names(samples))
  for (pair in utils::combn(names(samples), 2, simplify = FALSE)) {
    single <- prw_distance(samples[[pair[1]]], samples[[pair[2]]], k = 3)
    expect_identical(table[pair[1], pair[2]], single$distance)
  }
  expect_identical(c(prw_pairwise(samples, k = 3, control = list(threads = 1))), c(distances))
  expect_identical(stats::hclust(distances)$labels, names(samples))
  expect_identical(rownames(stats::cmdscale(distances)), names(samples))
})

test_that("translates of one sample are as far apart as their shifts", {
  shifts <- rbind(c(0, 0, 0), c(3, 4, 0), c(1, -2, 2))
  cloud <- null_pair(10, 1, 3)$x
  distances <- prw_pairwise(lapply(1:3, function(i) t(t(cloud) + shifts[i, ])), k = 1)
  expect_equal(c(distances), c(stats::dist(shifts)))
  expect_identical(labels(distances), c("1", "2", "3"))
})

test_that("a table with groups is a list of samples, less the unused levels", {
  groups <- factor(iris$Species, c("virginica", "none", "setosa", "versicolor"))
  weights <- rep_len(0:3, 150)
  distances <- prw_pairwise(iris[1:4], groups, weights = weights)
  expect_identical(labels(distances), c("virginica", "setosa", "versicolor"))
  listed <- prw_pairwise(split(iris[1:4], groups), weights = rev(split(weights, groups)))
  expect_identical(as.matrix(listed), as.matrix(distances))
  single <- prw_distance(iris[101:150, 1:4], iris[1:50, 1:4], 2, weights[101:150], weights[1:50])
  expect_identical(distances[1], single$distance)
})

test_that("scaling is over all groups, and one column needs no k", {
  by_hand <- prw_pairwise(scale(iris[1:4]), iris$Species)
  scaled <- prw_pairwise(iris[1:4], iris$Species, scale = TRUE)
  expect_equal(c(scaled), c(by_hand), tolerance = 1e-4)
  widths <- prw_pairwise(iris$Sepal.Width, iris$Species)
  expect_equal(widths[1], line_distance(iris$Sepal.Width[1:50], iris$Sepal.Width[51:100]))
})

test_that("a reference gives those columns of the whole matrix", {
  samples <- four_groups()
  for (debias in c(FALSE, TRUE)) {
    whole <- as.matrix(prw_pairwise(samples, debias = debias))
    for (reference in list("c", c("b", "d"), c("a", "a", "b", "c"))) {
      columns <- unique(reference)
      expect_identical(
        prw_pairwise(samples, debias = debias, reference = reference),
        whole[setdiff(names(samples), columns), columns, drop = FALSE]
      )
    }
  }
  placed <- prw_pairwise(cbind(mpg, hp) ~ cyl, mtcars, reference = c(8, 4))
  expect_identical(dimnames(placed), list("6", c("8", "4")))
})

test_that("new groups are placed in the units of the reference's own matrix", {
  samples <- four_groups()
  known <- samples[c("d", "a", "c")]
  for (scale in list(TRUE, "within")) {
    own <- as.matrix(prw_pairwise(known, scale = scale))
    new <- list(copy = known$a, far = 100 * samples$b)
    placed <- suppressWarnings(
      prw_pairwise(c(new, known), scale = scale, reference = names(known)), "prw_warning_sizes"
    )
    expect_identical(placed["copy", ], own["a", ])
  }
})

test_that("pairs keep their order from one round to the next", {
  places <- sqrt(1:210)
  distances <- prw_pairwise(places, seq_along(places))
  expect_gt(length(distances), pairs_per_round)
  expect_equal(c(distances), c(stats::dist(places)))
})

test_that("pairs that do not converge are named", {
  expect_warning(
    prw_pairwise(four_groups()[1:3], control = list(time_limit = 0)),
    "time limit.*pairs d/a, d/c and a/c", class = "prw_warning_convergence"
  )
})

test_that("the result is plain data, and the seed is left alone", {
  samples <- four_groups()
  seed <- .Random.seed
  distances <- do.call(prw_pairwise, list(samples))
  expect_identical(.Random.seed, seed)
  expect_false(holds_environment(distances))
  expect_lt(nchar(deparse1(attr(distances, "call"))), 30)
  expect_identical(attr(distances, "format_version"), 1L)
})

test_that("bad input is refused by name", {
  samples <- four_groups()
  refused <- function(code, pattern, class = "argument") {
    expect_error(code, pattern, class = paste0("prw_error_", class))
  }
  refused(prw_pairwise(iris[1:4]), "`groups` must be a vector")
  refused(prw_pairwise(iris[1:4], "Species"), "1 label for 150 rows")
  refused(prw_pairwise(iris, iris$Species), "`Species` is a factor", "type")
  refused(prw_pairwise(samples, 2), "`groups` must be left out")
  refused(prw_pairwise(samples[1]), "at least two groups")
  refused(prw_pairwise(samples[c(1, 1)]), "repeats the name \"d\"")
  refused(prw_pairwise(samples, reference = "z"), "`reference` has \"z\", which is no group")
  refused(prw_pairwise(samples, reference = names(samples)), "`reference` has every group")
  refused(prw_pairwise(samples, reference = character()), "`reference` must be the label")
  refused(prw_pairwise(samples, k = 6), "`k`", "k")
  refused(prw_pairwise(c(samples, e = list(1:3))), "x\\[\\[\"e\"\\]\\]", "columns")
  refused(prw_pairwise(samples, weights = list(z = 1)), "names of `weights`", "weights")
  refused(prw_pairwise(samples, weights = 1:4), "`weights` must be a list", "weights")
  refused(prw_pairwise(1:4, c(1, 1, 2, 2), weights = c(1, 1, 0, 0)), "groups == \"2\"", "weights")
})
