test_that("every form of the call gives one comparison", {
  pair <- named_pair()
  frame <- data.frame(rbind(pair$x, pair$y), group = rep(c("x", "y"), c(30, 25)), id = 55:1)
  found <- seeded_comparison(pair$x, pair$y)
  expect_s3_class(found, c("prw_comparison", "htest"), exact = TRUE)
  expect_s3_class(found$fit, "prw")
  expect_identical(found$p.value, 0.01)
  expect_identical(found$format_version, 2L)
  expect_identical(unname(found$sizes), c(30L, 25L))
  values <- as.matrix(frame[1:4])
  for (again in list(
    seeded_comparison(pair), seeded_comparison(pair$x[30:1, ], pair$y[, 4:1]),
    seeded_comparison(. - id ~ group, frame), seeded_comparison(a + b + c + d ~ group, frame),
    seeded_comparison(values ~ frame$group), seeded_comparison(pair, control = list(threads = 1))
  )) {
    expect_equal(comparison_outcome(again), comparison_outcome(found))
  }
  expect_false(
    holds_environment(do.call(prw_compare, list(. - id ~ group, frame, permutations = 9)))
  )
})

test_that("the p-values of all labellings of some rows are uniform", {
  rows <- null_pair(7, 1, 3)$x
  p_values <- utils::combn(7, 3, function(at) {
    set.seed(1)
    prw_compare(rows[at, ], rows[-at, ])$p.value
  })
  expect_equal(sort(c(p_values)), 1:35 / 35)
})

test_that("tied rows in the order of their groups do not look like a difference", {
  x <- cbind(rep(0:1, 20), rep(0:1, each = 20))
  expect_gt(min(vapply(1:5, function(seed) seeded_comparison(x, x, seed = seed)$p.value, 0)), 0.05)
})

test_that("an early stop uses the same shuffles and leaves the same random numbers", {
  pair <- null_pair()
  full <- seeded_comparison(pair$x, pair$y, permutations = 199)
  seed <- .Random.seed
  short <- seeded_comparison(pair$x, pair$y, permutations = 199, stop_after = 5)
  used <- which(full$null_distribution >= full$statistic)[5]
  expect_identical(short$null_distribution, full$null_distribution[seq_len(used)])
  expect_identical(short$p.value, 5 / used)
  expect_identical(.Random.seed, seed)
})

test_that("each kind of change is found and named, in any units and beside an outlier", {
  set.seed(4)
  units <- rep(10^c(0, 3, -2, 1, 0, 5), each = 120)
  draw <- function() (normal_rows(120, 6) + stats::rnorm(120)) * units
  changes <- list(
    "location: higher in y" = function(v) v + 0.012, "spread: narrower in y" = function(v) v / 2.5,
    "shape: more repeated or round values in y" = function(v) round(v, 3),
    "shape: flatter or more split in y" = function(v) 0.0135 * sign(v) + v / 8,
    "dependence: weaker with V. in y" = sample
  )
  x <- replace(draw(), 1, 1e9)
  # Drawn first, so that the data do not depend on how many random numbers a comparison takes.
  seconds <- lapply(changes, function(change) {
    y <- draw()
    `[<-`(y, , 3, change(y[, 3]))
  })
  for (change in names(changes)) {
    y <- seconds[[change]]
    found <- seeded_comparison(x, y, permutations = 199)
    expect_lte(found$p.value, 0.01)
    expect_identical(found$variables$variable[1], "V3")
    expect_match(found$variables$change[1], change)
    expect_lte(found$variables$p.adjusted[1], 0.05)
    expect_true(all(found$views$p.adjusted >= found$p.value))
    expect_true(all(found$variables$q.value <= found$variables$p.adjusted))
    expect_equal(predict(found$fit, y), found$fit$scores$y)
  }
})

test_that("both columns are named when only their correlation changes", {
  pair <- null_pair(100, 100, 6)
  pair$x[, 2] <- 0.8 * pair$x[, 5] + 0.6 * pair$x[, 2]
  pair$y[, 2] <- -0.8 * pair$y[, 5] + 0.6 * pair$y[, 2]
  found <- seeded_comparison(pair)
  expect_setequal(named_variables(found)$variable, c("V2", "V5"))
  expect_match(named_variables(found)$change, "dependence: reversed with V[25] in y")
  expect_setequal(summary(found$fit)$variables$variable[1:2], c("V2", "V5"))
  expect_equal(named_variables(found)$size, c(1.6, 1.6), tolerance = 0.1)
})

test_that("a shift that correlation hides is found", {
  set.seed(1)
  draw <- function() normal_rows(60, 5) + 10 * stats::rnorm(60)
  found <- named_variables(seeded_comparison(draw(), sweep(draw(), 2, c(0, 0, 0, 2, 0))))
  expect_identical(found$variable, "V4")
  expect_match(found$change, "location: lower in y, given the other variables")
})

test_that("wide and large samples need no other call", {
  wide <- null_pair(12, 12, 1500)
  wide$y[, 700] <- wide$y[, 700] + 6
  expect_identical(named_variables(seeded_comparison(wide))$variable, "V700")
  skip_on_cran()
  large <- null_pair(12000, 3000, 3)
  large$y[, 2] <- 1.15 * large$y[, 2]
  found <- seeded_comparison(large, permutations = 39)
  expect_identical(named_variables(found)$change, "spread: wider in y")
  expect_true(found$conf.int[1] < 0.15 && found$conf.int[2] > 0.15)
})

test_that("weights count in the test and in the estimate", {
  set.seed(1)
  x <- stats::rnorm(200)
  y <- stats::rnorm(200) + rep(c(0, 3), 100)
  weigh <- function(weights) {
    seeded_comparison(x, y, weights_x = rep(weights, 100), weights_y = rep(weights, 100))
  }
  expect_gt(weigh(c(1, 1e-6))$p.value, 0.05)
  expect_equal(unname(weigh(c(1e-6, 1))$estimate), 3, tolerance = 0.1)
})

test_that("many groups get a row for each pair, tested on its own rows", {
  set.seed(1)
  groups <- list(a = normal_rows(20, 3), b = normal_rows(30, 3), c = normal_rows(25, 3) + 4)
  found <- seeded_comparison(groups)
  expect_null(found$fit)
  expect_identical(
    found$pairs[1:2], data.frame(group1 = c("a", "a", "b"), group2 = c("b", "c", "c"))
  )
  expect_identical(found$pairs$p.adjusted <= 0.05, c(FALSE, TRUE, TRUE))
  expect_equal(found$pairs$estimate[2:3], rep(4 * sqrt(3), 2), tolerance = 0.1)
  expect_identical(found$pairs$conf.low[1], 0)
  expect_identical(unique(found$variables$change), "location: higher in c")
  expect_identical(seeded_comparison(groups, pairs = FALSE)$p.value, found$p.value)
})

test_that("the estimate is near its target, and its interval starts at 0 under no change", {
  pair <- null_pair(400, 400, 10)
  none <- seeded_comparison(pair)
  expect_identical(none$conf.int[1], 0)
  expect_lt(none$estimate, none$fit$distance / 2)
  shift <- c(1.5, rep(0, 9))
  found <- seeded_comparison(pair$x, sweep(pair$y, 2, shift, "+"), conf.level = 0.9)
  target <- sqrt(mean(vapply(found$projections, function(axes) sum((shift %*% axes)^2), 0)))
  expect_true(found$conf.int[1] < target && target < found$conf.int[2] && target <= 1.5)
  # For a shift, the standard error is that of a difference of means.
  expect_equal(diff(found$conf.int), 2 * stats::qnorm(0.95) * sqrt(2 / 400), tolerance = 0.3)
  expect_equal(c(confint(found)), c(found$conf.int))
  expect_gt(diff(c(confint(found, level = 0.99))), diff(found$conf.int))
})

test_that("degenerate groups get a classed error", {
  pair <- null_pair()
  refused <- function(code, pattern, class = "prw_error_groups") {
    expect_error(code, pattern, class = class)
  }
  refused(prw_compare(list(only = pair$x)), "only \"only\"")
  refused(prw_compare(. ~ Species, iris[1:50, ]), "only \"setosa\"")
  refused(prw_compare(. ~ Species, iris[51:101, ]), "\"virginica\" has 1")
  refused(prw_compare(pair$x * 0, pair$y * 0), "constant", "prw_error_constant")
  refused(prw_compare(pair$x), "list of samples", "prw_error_argument")
  refused(prw_compare(pair, size = 2), "`size`", "prw_error_argument")
  refused(prw_compare(pair, conf.level = 95), "`conf.level`", "prw_error_argument")
  refused(prw_compare(pair, weights = list(1:14, NULL)), "every sample", "prw_error_weights")
})

test_that("awkward problems give a whole result with no NaN", {
  seeds <- seq_len(as.integer(Sys.getenv("PRW_PROPERTY_CASES", "150")) / 5)
  refused <- 0
  for (seed in seeds) {
    study <- awkward_study(seed)
    found <- tryCatch(
      suppressWarnings(do.call(prw_compare, study), "prw_warning"), prw_error = identity
    )
    if (inherits(found, "prw_error")) {
      refused <- refused + 1
      next
    }
    # A variable with no spread to divide by has no effect, and no interval either.
    effects <- found$variables$effect[is.finite(found$variables$conf.low)]
    numbers <- c(
      found$p.value, found$views$p.adjusted, unlist(found$variables[3:5]), effects,
      found$conf.int[1], found$pairs$p.adjusted, found$display$scores
    )
    others <- unlist(c(found$effects, found$errors, found$variables$effect, found$by_group[-(1:3)]))
    expect_true(all(is.finite(numbers), !is.nan(others)), info = paste("seed", seed))
    expect_output(print(summary(found)), "p-value")
    withr::with_pdf(NULL, expect_silent(plot(found)))
  }
  # Some have a group that gaps leave empty, or clusters that lie in several strata.
  expect_lte(refused, length(seeds) / 3)
})

test_that("a column of two values differs in location", {
  set.seed(1)
  flags <- function(share) cbind(flag = stats::rbinom(400, 1, share), noise = stats::rnorm(400))
  found <- prw_compare(list(a = flags(0.2), b = flags(0.4)), permutations = 99)
  expect_identical(found$variables$change[1], "location: higher in b")
})
