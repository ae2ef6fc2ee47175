test_that("the null distribution on the line is that of a full enumeration", {
  values <- c(0.3, 2.9, 4.1, -1.2, 0.8, 0.1, 1.7)
  exact <- utils::combn(7, 3, function(at) line_distance(values[at], values[-at]))
  for (sides in list(list(1:3, 4:7), list(4:7, 1:3))) {
    test <- seeded_test(values[sides[[1]]], values[sides[[2]]], permutations = 1999)
    expect_equal(unname(test$statistic), exact[1])
    expect_drawn_from(test$null_distribution, exact)
    expect_lt(abs(test$p.value - mean(exact >= exact[1])), 0.03)
  }
})

test_that("with k = d the statistic is the Wasserstein distance of each labelling", {
  rows <- null_pair(6, 1, 2)$x
  orders <- rbind(1:3, c(1, 3, 2), c(2, 1, 3), c(2, 3, 1), c(3, 1, 2), 3:1)
  exact <- utils::combn(6, 3, function(at) {
    sqrt(min(apply(orders, 1, function(to) sum((rows[at, ] - rows[-at, ][to, ])^2) / 3)))
  })
  test <- seeded_test(rows[1:3, ], rows[4:6, ], permutations = 499)
  expect_equal(unname(test$statistic), exact[1])
  expect_drawn_from(test$null_distribution, exact)
})

test_that("ties count, so binary data give the hypergeometric p-value", {
  # The first size is drawn as labels, and the second as a table.
  for (size in c(8, 30)) {
    ones <- c(size / 2 + 2, size / 2 - 1)
    x <- 0.1 * (seq_len(size) <= ones[1])
    y <- 0.1 * (seq_len(size) <= ones[2])
    in_x <- 0:sum(ones)
    chances <- stats::dhyper(in_x, sum(ones), 2 * size - sum(ones), size)
    exact <- sum(chances[abs(2 * in_x - sum(ones)) >= 3])
    test <- seeded_test(x, y, permutations = 1999)
    expect_lt(abs(test$p.value - exact), 0.035)
    expect_identical(test$p.value, (1 + test$exceedances) / 2000)
  }
})

test_that("a tie that rounding would break still counts", {
  # Two labellings of the three are mirror images, and the third is closer.
  for (rows in list(c(0.1, 0.2, 0.3), c(0.3, 0.2, 0.1), c(1.1, 0.7, 0.3), c(0.3, 0.7, 1.1))) {
    test <- seeded_test(rows[1], rows[-1])
    expect_identical(test$exceedances, sum(test$null_distribution > 0.9 * test$statistic))
  }
})

test_that("pairs are swapped within themselves", {
  x <- c(0.2, 5.1, 9.7, 5.9)
  y <- c(1.5, 6.2, 8.1, 9.9)
  swaps <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), 4)))
  half <- (x - y) / 2
  exact <- apply(
    swaps, 1, function(swap) line_distance((1 - 2 * swap) * half, (2 * swap - 1) * half)
  )
  test <- seeded_test(x, y, strata = rep(1:4, 2), permutations = 999)
  expect_drawn_from(test$null_distribution, exact)
  listed <- seeded_test(x, rev(y), strata = list(letters[1:4], letters[4:1]), permutations = 999)
  expect_identical(test_outcome(listed), test_outcome(test))
})

test_that("uneven strata keep their counts", {
  values <- c(0.3, 2.9, 4.1, -1.2, 0.8, 0.1, 1.7, 3.3)
  strata <- c(1, 1, 2, 3, 1, 2, 2, 2)
  # The stratum of one row says nothing, and is left out.
  subsets <- utils::combn(7, 3)
  allowed <- subsets[, apply(subsets, 2, function(at) identical(sort(strata[-4][at]), strata[1:3]))]
  centred <- (values - stats::ave(values, strata))[-4]
  exact <- apply(allowed, 2, function(at) line_distance(centred[at], centred[-at]))
  test <- seeded_test(values[1:4], values[5:8], strata = strata, permutations = 999)
  expect_drawn_from(test$null_distribution, exact)
})

test_that("weights move with their rows", {
  values <- c(0.3, 2.9, 0.3, -1.2, 0.8, 2.9)
  weights <- c(1, 4, 2.5, 3, 0.5, 2)
  exact <- utils::combn(6, 2, function(at) {
    line_distance(values[at], values[-at], weights[at], weights[-at])
  })
  test <- seeded_test(
    values[1:2], values[3:6], weights_x = weights[1:2], weights_y = weights[3:6], permutations = 999
  )
  expect_equal(unname(test$statistic), exact[1])
  expect_drawn_from(test$null_distribution, exact)
})

test_that("a labelling has the same statistic whether it is observed or drawn", {
  rows <- null_pair(6, 1, 9)$x
  as_observed <- utils::combn(6, 2, function(at) {
    seeded_test(rows[at, ], rows[-at, ], k = 1, permutations = 1)$statistic
  })
  drawn <- seeded_test(rows[1:2, ], rows[3:6, ], k = 1, permutations = 299)$null_distribution
  expect_setequal(drawn, as_observed)
})

test_that("an early stop follows Besag and Clifford's rule on the same permutations", {
  pair <- null_pair()
  full <- seeded_test(pair$x, pair$y, permutations = 199)
  seed <- .Random.seed
  for (limit in c(1, 12)) {
    used <- which(full$null_distribution >= full$statistic)[limit]
    short <- seeded_test(pair$x, pair$y, permutations = 199, stop_after = limit)
    expect_identical(short$null_distribution, full$null_distribution[seq_len(used)])
    expect_identical(short$p.value, limit / used)
    expect_true(short$stopped_early)
    expect_identical(.Random.seed, seed)
  }
  unreached <- seeded_test(pair$x, pair$y, permutations = 199, stop_after = full$exceedances + 1)
  expect_identical(test_outcome(unreached), test_outcome(full))
  expect_false(unreached$stopped_early)
})

test_that("each of many tests gets the labellings it needs, and Besag and Clifford's p-value", {
  every <- c(10, 2, 1e6, 4)
  solved <- numeric(4)
  solve <- function(tests, done, counts) {
    solved[tests] <<- solved[tests] + counts
    Map(function(test, done, count) 0 + ((done + seq_len(count)) %% every[test] == 0),
        tests, done, counts)
  }
  results <- sequential_tests(rep(1, 4), solve, c(1e4, 1e4, 999, 19), 3, 1:4 == 4)
  expect_equal(lengths(lapply(results, `[[`, "null")), c(30, 6, 999, 19))
  expect_equal(vapply(results, `[[`, 0, "p_value"), c(3 / 30, 3 / 6, 1 / 1000, 5 / 20))
  expect_true(all(solved <= c(60, 12, 999, 19)))
})

test_that("the user's kind of generator is left in place", {
  withr::local_preserve_seed()
  before <- RNGkind("L'Ecuyer-CMRG")
  withr::defer(RNGkind(before[1]))
  seeded_test(1:5, 3:9)
  expect_identical(RNGkind()[1], "L'Ecuyer-CMRG")
})
