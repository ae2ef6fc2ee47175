held_out <- function(test, side) test$fit$weights[[side]] == 0

test_that("the statistic is the distance of the held-out rows in the training rows' projection", {
  pair <- named_pair(40, 20)
  test <- seeded_test(pair$x, pair$y, k = 1, method = "split", train_fraction = 0.3)
  out_x <- held_out(test, "x")
  out_y <- held_out(test, "y")
  expect_identical(c(sum(!out_x), sum(!out_y)), c(12L, 6L))
  # A test's fit has eight starts.
  trained <- prw_distance(pair$x[!out_x, ], pair$y[!out_y, ], k = 1, control = list(starts = 8))
  expect_identical(test$fit$projection, trained$projection)
  scores <- list(predict(trained, pair$x[out_x, ]), predict(trained, pair$y[out_y, ]))
  expect_equal(unname(test$statistic), line_distance(scores[[1]], scores[[2]]))
  expect_identical(test$p.value, 1 / 50)
})

test_that("only the held-out rows are shuffled", {
  pair <- null_pair(6, 6, 3)
  test <- seeded_test(pair$x, pair$y, k = 1, method = "split", permutations = 499)
  rows <- rbind(pair$x[held_out(test, "x"), ], pair$y[held_out(test, "y"), ])
  scores <- predict(test$fit, rows)
  exact <- utils::combn(6, 3, function(at) line_distance(scores[at], scores[-at]))
  expect_drawn_from(test$null_distribution, exact)
})

test_that("pairs stay whole, and large strata are divided", {
  pair <- null_pair(20, 20, 3)
  paired <- seeded_test(pair$x, pair$y, method = "split", strata = rep(1:20, 2))
  expect_identical(held_out(paired, "x"), held_out(paired, "y"))
  expect_identical(sum(held_out(paired, "x")), 10L)

  strata <- list(rep(1:2, c(16, 4)), rep(1:2, c(6, 14)))
  blocked <- seeded_test(pair$x, pair$y, method = "split", strata = strata)
  expect_identical(tabulate(strata[[1]][held_out(blocked, "x")]), c(8L, 2L))
  expect_identical(tabulate(strata[[2]][held_out(blocked, "y")]), c(3L, 7L))
})

test_that("too few rows to split are refused", {
  expect_error(prw_test(1, 1:9, method = "split"), "two rows", class = "prw_error_argument")
})

test_that("many held-out rows become cells that ignore the labels and keep the distance", {
  pair <- null_pair(700, 500, 2)
  pair$y[, 1] <- 2 * pair$y[, 1]
  weights <- stats::runif(1200)
  stacked <- stacked_pair(pair$x, pair$y, weights[1:700], weights[-(1:700)])
  problem <- held_out_problem(stacked$values, stacked$design, diag(2))
  expect_identical(nrow(problem$points), 200L)

  relabelled <- design_rows(stacked$design, 1200:1)
  relabelled$group <- stacked$design$group
  fields <- c("points", "point", "weights")
  again <- held_out_problem(stacked$values[1200:1, ], relabelled, diag(2))
  expect_equal(again[fields], problem[fields])

  masses <- matrix(point_weigher(problem)(problem$shuffling$labels), ncol = 2)
  coarse <- prw_distance(problem$points, problem$points, 2, masses[, 1], masses[, 2])
  fine <- prw_distance(pair$x, pair$y, 2, weights[1:700], weights[-(1:700)])
  expect_equal(coarse$distance, fine$distance, tolerance = 0.05)
})

test_that("a small far cluster gets a cell of its own", {
  cell <- quantise(rbind(null_pair(500, 1, 2)$x, c(40, 0), c(40, 0.1)), 10)
  expect_identical(which(cell == cell[501]), 501:502)
  expect_setequal(cell, 1:10)
})

test_that("a large split test finds a small change", {
  pair <- null_pair(4000, 3000, 5)
  test <- seeded_test(pair$x, pair$y %*% diag(c(1, 1, 1.3, 1, 1)), method = "split")
  expect_identical(test$p.value, 1 / 50)
  expect_identical(summary(test$fit)$variables$variable[1], "V3")
})
