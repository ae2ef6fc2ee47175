shuffling_of <- function(group, strata = rep(1L, length(group)), clusters = NULL, most = 0) {
  new_shuffling(list(group = as.integer(group), strata = strata, clusters = clusters), most)
}

test_that("an enumeration has every other labelling once", {
  group <- c(1, 2, 3, 3, 1, 2, 2)
  strata <- c(1, 1, 1, 1, 2, 2, 2)
  every <- as.matrix(expand.grid(rep(list(1:3), 7)))
  counted <- function(labels) toString(labels[order(strata, labels)])
  allowed <- every[apply(every, 1, counted) == counted(group), ]
  listed <- cbind(group, shuffling_of(group, strata, most = 35)$others)
  expect_identical(ncol(listed), nrow(allowed))
  expect_setequal(apply(listed, 2, toString), apply(allowed, 1, toString))
  expect_null(shuffling_of(group, strata, most = 34)$others)
})

test_that("the least p-value allows for groups that can swap their names", {
  expect_equal(shuffling_of(rep(1:2, 4))$least_p, 2 / 70)
  expect_equal(shuffling_of(rep(1:2, 3:4))$least_p, 1 / 35)
  expect_equal(shuffling_of(rep(1:3, 2))$least_p, 6 / 90)
  expect_equal(shuffling_of(rep(1:2, each = 6), clusters = rep(1:4, each = 3))$least_p, 2 / 6)
})

test_that("shuffles in R and in C are uniform within strata", {
  set.seed(1)
  for (count in c(500, 4000)) {
    shuffling <- shuffling_of(rep(c(1, 2, 3), count), rep(seq_len(count), each = 3))
    orders <- apply(matrix(label_shuffler(shuffling)(), 3), 2, toString)
    expect_setequal(orders, apply(arrangements(1:3), 2, toString))
    expect_gt(stats::chisq.test(table(orders))$p.value, 1e-3)
  }
  shuffle <- label_shuffler(shuffling_of(rep(1:3, 1:3)))
  expect_gt(stats::chisq.test(table(replicate(1200, toString(shuffle()))))$p.value, 1e-3)
})
