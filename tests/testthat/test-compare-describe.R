limits_of <- function(comparison, row = 1) {
  unlist(comparison$variables[row, c("difference", "conf.low", "conf.high")], use.names = FALSE)
}

t_limits <- function(...) {
  test <- stats::t.test(...)
  unname(c(mean(test$conf.int), test$conf.int))
}

test_that("a difference and its interval are those of t.test()", {
  set.seed(1)
  x <- stats::rnorm(7, sd = 3)
  y <- stats::rnorm(25, 1)
  expect_equal(limits_of(seeded_comparison(x, y)), t_limits(y, x))
  expect_equal(
    limits_of(seeded_comparison(x, y, conf.level = 0.8)), t_limits(y, x, conf.level = 0.8)
  )
  paired <- seeded_comparison(extra ~ group, sleep, strata = ID)
  expect_equal(limits_of(paired), t_limits(sleep$extra[11:20] - sleep$extra[1:10]))
  expect_match(as_printed(paired), "Strata: 10, by ID.*group 2 less that in group 1: 1.58 \\(95%")
  far <- list(a = x, b = y, c = x[1:6] + 40)
  expect_equal(limits_of(seeded_comparison(far)), t_limits(far$c, c(x, y)))
})

test_that("with clusters of one size, they are those of a t-test of the clusters' means", {
  set.seed(1)
  donor <- rep(1:12, each = 5)
  values <- stats::rnorm(60) + stats::rnorm(12)[donor]
  means <- tapply(values, donor, mean)
  found <- seeded_comparison(values ~ I(donor > 6), clusters = donor)
  expect_equal(limits_of(found), t_limits(means[7:12], means[1:6]))
  expect_match(as_printed(found), "Clusters: 12, by donor \\(6 of group FALSE and 6 of group TRUE")
})

test_that("a flag has one effect however it is stored, and prop.test()'s interval", {
  flag <- rep(c(0, 1, 0, 1), c(900, 100, 880, 120))
  arm <- gl(2, 1000)
  rows <- lapply(list(flag, flag == 1, factor(flag), 5 + 2 * flag), function(column) {
    seeded_comparison(column ~ arm, permutations = 19)$variables
  })
  expect_equal(
    vapply(rows, `[[`, 0, "effect"), rep(0.02 / sqrt((0.1 * 0.9 + 0.12 * 0.88) / 2), 4),
    tolerance = 1e-3
  )
  shares <- stats::prop.test(c(120, 100), c(1000, 1000))$conf.int
  for (row in rows[1:3]) expect_equal(c(row$conf.low, row$conf.high), c(shares), tolerance = 0.05)
  expect_equal(c(rows[[1]]$size, rows[[3]]$size), c(0.452, 0.02), tolerance = 0.01)
})

test_that("a far value does not hide an effect", {
  set.seed(1)
  found <- seeded_comparison(c(1e9, stats::rnorm(999)), stats::rnorm(1000, 1))
  expect_lt(found$variables$difference, 0)
  expect_identical(found$variables$change, "location: higher in y, apart from far values")
  expect_gt(found$variables$effect, 0.6)
})

test_that("changes are described within the design, and as a box plot would show them", {
  set.seed(1)
  change <- function(...) seeded_comparison(...)$variables$change
  n <- c(180, 20, 20, 180)
  values <- stats::rnorm(400, sd = rep(c(1, 0.5, 6, 3), n))
  narrow <- seeded_comparison(
    values ~ rep(c("a", "b", "a", "b"), n), strata = rep(c(1, 1, 2, 2), n)
  )
  expect_identical(narrow$variables$change, "spread: narrower in b")
  expect_equal(narrow$variables$effect, 0.5 / sqrt(1.25 / 2), tolerance = 0.3)
  subject <- stats::rnorm(60)
  expect_identical(
    change(subject + stats::rnorm(60), subject + stats::rnorm(60, sd = 4), strata = rep(1:60, 2)),
    "spread: wider in y"
  )
  x <- stats::rpois(300, 0.1)
  y <- stats::rpois(300, 0.3)
  expect_identical(change(x, y), "location: higher in y")
  expect_identical(change(numeric(30), stats::rnbinom(30, 1, mu = 50)), "location: higher in y")
  expect_identical(
    change(list(x = stats::rlnorm(200), y = 3 * stats::rlnorm(200))), "location: higher in y"
  )
  expect_identical(
    change(rep(c("basic", "pro"), 150), y = rep(c("basic", "pro", "trial"), c(120, 160, 20))),
    "location: more \"trial\" in y"
  )
})

test_that("the odd group is the one that stands out within the blocks", {
  set.seed(1)
  group <- rep(c("cancer", "cancer", "normal", "cancer", "biopsy"), c(20, 10, 4, 10, 4))
  values <- stats::rnorm(48) + 5 * (group == "cancer")
  found <- seeded_comparison(values ~ group, strata = rep(1:3, c(20, 14, 14)), pairs = FALSE)
  expect_identical(found$variables$group, "cancer")
})

test_that("a copy in single precision differs only by its storage", {
  x <- rep(1:5 / 10, 60)
  found <- seeded_comparison(x, readBin(writeBin(x, raw(), size = 4), "double", 300, size = 4))
  expect_gt(found$p.value, 0.05)
  expect_match(as_printed(found), "V1 is stored in single precision in y")
  expect_null(seeded_comparison(x, round(2 * x) / 2)$notes)
})

test_that("by_group has each group's own summaries, and lm()'s adjusted means", {
  cars <- transform(mtcars, gear = factor(gear), vs = vs == 1, cyl = ordered(cyl))
  table <- seeded_comparison(mpg + gear + vs + cyl ~ am, cars, adjust = ~wt)$by_group
  mpg <- table[table$variable == "mpg", ]
  expected <- vapply(split(cars$mpg, cars$am), function(own) {
    c(length(own), mean(own), stats::sd(own), stats::quantile(own, 1:3 / 4))
  }, numeric(6))
  expect_equal(t(mpg[c("n", "mean", "sd", "q1", "median", "q3")]), expected, ignore_attr = TRUE)
  at_mean <- data.frame(am = 0:1, wt = mean(cars$wt))
  expect_equal(mpg$adjusted, unname(stats::predict(stats::lm(mpg ~ am + wt, cars), at_mean)))
  for (name in c("gear", "vs", "cyl")) {
    own <- table[table$variable == name & !is.na(table$level), ]
    expect_equal(own$share, c(prop.table(table(cars$am, cars[[name]]), 1)))
    expect_identical(unique(own$level), levels(factor(cars[[name]])))
  }
})

test_that("weighted summaries are those of the rows written out", {
  set.seed(1)
  values <- normal_rows(9, 2)
  counts <- c(1, 4, 2, 2, 7, 1, 3, 1, 2)
  written <- values[rep(1:9, counts), ]
  own <- summarise_rows(values, counts)
  expect_equal(own$mean, colMeans(written))
  expect_equal(
    rbind(own$q1, own$median, own$q3), apply(written, 2, stats::quantile, 1:3 / 4, type = 1),
    ignore_attr = TRUE
  )
})

test_that("the summary has the groups side by side, and names no change without evidence", {
  pair <- named_pair()
  found <- seeded_comparison(pair)
  table <- summary(found)$table
  expect_named(table, c("variable", "x", "y", "difference", "effect", "p.adjusted", "change"))
  expect_identical(nzchar(table$change), found$variables$q.value <= 0.05)
  expect_false(all(nzchar(table$change)))
  cell <- as.numeric(strsplit(table$x[table$variable == "a"], "[ ()]+")[[1]])
  expect_equal(cell, c(mean(pair$x[, "a"]), stats::sd(pair$x[, "a"])), tolerance = 0.01)
})

test_that("tidy() gives every interval at the level that is asked for", {
  pair <- named_pair()
  for (component in c("test", "variables")) {
    expect_equal(
      tidy.prw_comparison(seeded_comparison(pair), component, conf.level = 0.5),
      tidy.prw_comparison(seeded_comparison(pair, conf.level = 0.5), component)
    )
  }
  expect_error(tidy.prw_comparison(seeded_comparison(pair), conf.level = 2), "`conf.level`")
})

test_that("a real difference can be negligible", {
  skip_on_cran()
  x <- stats::qnorm(stats::ppoints(8000))[order(scatter_key(1:8000))]
  expect_match(as_printed(seeded_comparison(x, x + 0.08, permutations = 39)), "real but negligible")
  expect_false(seeded_comparison(x[1:800], x[1:800] + 0.3, permutations = 39)$negligible)
})

test_that("for a shift of one variable, the distance's interval is close to the t interval", {
  set.seed(1)
  x <- stats::rnorm(5)
  y <- stats::rnorm(5, 10)
  expect_equal(c(prw_compare(x, y)$conf.int), t_limits(y, x)[-1], tolerance = 0.05)
  paired <- seeded_comparison(extra ~ group, sleep, strata = ID, permutations = 999)$conf.int
  gains <- sleep$extra[11:20] - sleep$extra[1:10]
  expect_equal(c(paired), c(stats::t.test(gains)$conf.int), tolerance = 0.05)
})

test_that("a table of shares keeps its units, and a table of mixed units does not", {
  set.seed(1)
  amounts <- normal_rows(40, 30)^2 * rep(2^-(1:30), each = 40)
  expect_identical(seeded_comparison(amounts / rowSums(amounts) ~ gl(2, 20))$units, "data")
  expect_identical(seeded_comparison(amounts ~ gl(2, 20))$units, "within")
})

test_that("plots label adjusted values, draw flags as shares and show the named level", {
  chicks <- seeded_comparison(weight ~ Diet, ChickWeight, strata = Time, pairs = FALSE)
  expect_match(plot_strings(plot(chicks)), "^weight .*adjusted for design", all = FALSE)
  flags <- seeded_comparison(rep(0:1, c(40, 10)), rep(0:1, c(20, 30)))
  expect_equal(flags$display$variables[[1]]$group_shares[, "1"], c(0.2, 0.6))
  common <- rep(letters[1:9], 50)
  found <- seeded_comparison(common, c(common, rep("new", 14)))
  expect_true("< new" %in% plot_strings(plot(found, "variables")))
})
