trial <- function() {
  set.seed(3)
  data.frame(
    arm = factor(rep(c("new", "old"), 12), c("old", "unused", "new")), a = stats::rnorm(24),
    b = stats::rnorm(24), site = rep(c("p", "q", "r"), each = 8), w = stats::runif(24)
  )
}

by_formula <- function(...) {
  set.seed(1)
  prw_test(..., permutations = 29)
}

test_that("every form of the left side gives the test of the two samples", {
  frame <- trial()
  expected <- by_samples(frame)
  values <- as.matrix(frame[c("a", "b")])
  arm <- frame$arm
  test <- by_formula(cbind(a, b) ~ arm, frame)
  expect_identical(test_outcome(test), expected)
  expect_identical(test$groups, c("old", "new"))
  expect_identical(test$data.name, "cbind(a, b) by arm (old and new)")
  expect_identical(test_outcome(by_formula(. ~ arm, frame[1:3])), expected)
  expect_identical(test_outcome(by_formula(. ~ arm, as.list(frame[1:3]))), expected)
  expect_identical(test_outcome(by_formula(values ~ arm)), expected)
  expect_identical(test_outcome(by_formula(. ~ g, cbind(values, g = as.integer(arm)))), expected)
  expect_identical(by_formula(cbind(exp(a), z = b) ~ arm, frame)$fit$variables, c("exp(a)", "z"))
  expect_identical(by_formula(a ~ arm, frame)$parameter[["k"]], 1L)
})

test_that("tibbles and data.tables are read alike", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  frame <- trial()[1:3]
  for (held in list(tibble::as_tibble(frame), data.table::as.data.table(frame))) {
    expect_identical(test_outcome(by_formula(. ~ arm, held)), by_samples(frame))
  }
})

test_that("strata and weights are found in the data, and the dot leaves them out", {
  frame <- trial()
  test <- by_formula(. ~ arm, frame, strata = site, weights = w)
  sides <- split(frame, frame$arm)
  expected <- by_samples(
    frame,
    strata = list(sides$old$site, sides$new$site), weights_x = sides$old$w, weights_y = sides$new$w
  )
  expect_identical(test_outcome(test), expected)
})

test_that("subset chooses rows, and the plan keeps the rows of the data", {
  frame <- trial()
  frame$a[1] <- Inf
  expected <- by_samples(frame[9:24, ])
  test <- by_formula(cbind(a, b) ~ arm, frame, subset = site != "p")
  expect_identical(test_outcome(test), expected)
  expect_setequal(test$fit$plan$from, seq(10, 24, 2))
  expect_setequal(test$fit$plan$to, seq(9, 23, 2))
  expect_identical(test_outcome(by_formula(cbind(a, b) ~ arm, frame, subset = -(1:8))), expected)
})

test_that("missing values are an error that says where, unless they are dropped", {
  frame <- trial()
  frame$b[20] <- NA
  expect_error(
    prw_test(cbind(a, b) ~ arm, frame, subset = 9:24), "row 20 of column `b`",
    class = "prw_error_missing"
  )
  frame$arm[3] <- NA
  expect_error(prw_test(a ~ arm, frame), "`arm` is missing for row 3", class = "prw_error_missing")
  expected <- by_samples(frame[-c(3, 20), ])
  handlings <- list(list(na.rm = TRUE), list(na.action = na.omit), list(na.action = "na.omit"))
  for (handling in handlings) {
    test <- do.call(by_formula, c(list(cbind(a, b) ~ arm, frame), handling))
    expect_identical(test_outcome(test), expected)
  }
})

test_that("a factor inside cbind() is refused, and not read as its codes", {
  frame <- transform(trial(), site = factor(site))
  expect_error(prw_test(cbind(a, site) ~ arm, frame), "`site`.*factor", class = "prw_error_type")
})

test_that("bad formulas are refused", {
  frame <- trial()
  refused <- function(code, pattern) expect_error(code, pattern, class = "prw_error_argument")
  refused(prw_test(~arm, frame), "`formula`")
  refused(prw_test(a ~ arm + site, frame), "one grouping")
  refused(prw_test(a ~ arm | site, frame), "`strata`")
  refused(prw_test(. ~ arm), "needs `data`")
  refused(prw_test(a ~ site, frame), "two groups, not 3.*prw_compare")
  refused(prw_test(a ~ arm, frame, subset = arm == "old"), "two groups, not 1")
  refused(prw_test(cbind(a, absent) ~ arm, frame), "`absent`")
  refused(prw_test(cbind(a, 1:3) ~ arm, frame), "`1:3` has 3")
  refused(prw_test(a ~ arm, frame, subset = 30), "`subset`")
  refused(prw_test(a ~ arm, frame, na.action = 1), "`na.action`")
  expect_error(prw_test(. ~ arm, frame[1]), "no variables", class = "prw_error_empty")
  expect_error(prw_test(a ~ arm, 1:3), "`data`", class = "prw_error_type")
  expect_error(prw_test(a ~ arm, frame, subset = a > 99), "no rows", class = "prw_error_empty")
})

test_that("a plus lists variables, and I() adds them", {
  frame <- trial()
  expected <- by_samples(frame)
  for (formula in c(a + b ~ arm, (a + b) ~ arm, cbind(a) + b ~ arm, . - site - w ~ arm,
                    . - (site + w) ~ arm, a + . - w - site ~ arm)) {
    expect_identical(test_outcome(by_formula(formula, frame)), expected)
  }
  one_column <- function(formula, values) {
    by_hand <- by_formula(values ~ frame$arm)
    expect_identical(test_outcome(by_formula(formula, frame)), test_outcome(by_hand))
  }
  one_column(I(a + b) ~ arm, frame$a + frame$b)
  one_column(a - b ~ arm, frame$a - frame$b)
  one_column(a + 1 ~ arm, frame$a + 1)
  expect_warning(by_formula(a + b - w ~ arm, frame), "arithmetic", class = "prw_warning_formula")

  many <- data.frame(matrix(stats::rnorm(24 * 600), 24), arm = frame$arm)
  long <- stats::as.formula(paste(paste(names(many)[1:600], collapse = " + "), "~ arm"))
  expect_identical(prw_distance(long, many)$cost, prw_distance(. ~ arm, many)$cost)
})

test_that("a mistyped name gets the nearest column", {
  frame <- cbind(trial(), Class = 1:2)
  refused <- function(code, pattern) expect_error(code, pattern, class = "prw_error_argument")
  refused(prw_test(. ~ amr, frame), "nearest column of `data` is `arm`")
  refused(prw_compare(. ~ class, frame), "nearest column of `data` is `Class`")
  refused(prw_test(. - sight ~ arm, frame), "`sight`.*nearest column of `data` is `site`")
  refused(prw_compare(a ~ arm, frame, strata = Site), "is `site`")
})

test_that("the distance and the pairwise distances take a formula", {
  frame <- trial()
  sides <- split(frame, frame$arm, drop = TRUE)
  expected <- prw_distance(sides$old[2:3], sides$new[2:3], 1, sides$old$w, sides$new$w, TRUE)
  fit <- prw_distance(a + b ~ arm, frame, 1, scale = TRUE, weights = w)
  expect_identical(fit$cost, expected$cost)
  expect_identical(
    prw_distance(. - site ~ arm, data = frame, k = 1, weights = w, scale = TRUE)$cost, fit$cost
  )
  expect_match(as_printed(fit), "Groups: old and new")
  expect_true(all(c("old", "new") %in% plot_strings(plot(fit))))
  expect_false(holds_environment(do.call(prw_distance, list(a + b ~ arm, frame))))

  distances <- prw_pairwise(a + b ~ site, frame, subset = w > 0.2)
  kept <- frame[frame$w > 0.2, ]
  expect_identical(as.matrix(distances), as.matrix(prw_pairwise(kept[2:3], kept$site)))
  expect_error(prw_distance(a ~ site, frame), "not 3.*prw_pairwise", class = "prw_error_argument")
  expect_error(prw_distance(1:3, 2:5, data = frame), "formula", class = "prw_error_argument")
  expect_error(
    prw_distance(a ~ arm, frame, weights_x = 1), "`weights`", class = "prw_error_argument"
  )
})

test_that("a file that was read wrongly gets its cure", {
  lines <- c("arm,a,b", "p,1,2", "p,2,5", "q,3,3", "q,5,1")
  refused <- function(text, pattern) {
    frame <- utils::read.csv(text = text)
    expect_error(prw_compare(. ~ arm, frame), pattern, class = "prw_error_argument")
  }
  refused(chartr(",", ";", lines), "right `sep`")
  refused(c("Results,,", lines), "`skip` the lines above")
})

test_that("a blank label is missing in a comparison, and draws a warning elsewhere", {
  set.seed(1)
  frame <- data.frame(a = stats::rnorm(23), arm = c(rep(c("p", "q"), 10), "", "", "  "))
  expect_identical(seeded_comparison(a ~ arm, frame)$dropped, c(p = 0L, q = 0L, "no group" = 3L))
  for (labels in list(frame$arm, factor(frame$arm))) {
    found <- prw_compare(frame$a ~ labels, na.rm = TRUE, permutations = 19)
    expect_identical(found$sizes, c(p = 10L, q = 10L))
  }
  expect_warning(
    prw_pairwise(frame[1:22, "a", drop = FALSE], frame$arm[1:22], debias = TRUE), "rows 21 and 22",
    class = "prw_warning_blank"
  )
})
