survey <- function(n = 40) {
  set.seed(1)
  lapply(c(x = 1, y = 2), function(side) {
    data.frame(
      size = stats::rnorm(n), colour = sample(c("red", "blue", "green"), n, TRUE),
      flag = stats::runif(n) < 0.5,
      grade = factor(sample(3, n, TRUE), 1:3, c("low", "mid", "high"), ordered = TRUE)
    )
  })
}

test_that("levels are matched by name across samples", {
  pair <- survey()
  expected <- seeded_comparison(pair)
  pair$y$colour <- factor(pair$y$colour, c("unused", "red", "green", "blue"))
  found <- seeded_comparison(list(x = pair$x, y = pair$y[4:1]))
  expect_equal(comparison_outcome(found), comparison_outcome(expected))
  expect_setequal(found$variables$variable, names(pair$x))
  expect_equal(predict(found$fit, pair$y), found$fit$scores$y)
})

test_that("a level of one group is evidence, and a single rare one is not", {
  pair <- survey()
  pair$y$colour[1] <- "mauve"
  expect_gt(seeded_comparison(pair)$p.value, 0.1)
  pair$y$colour[1:16] <- "mauve"
  found <- named_variables(seeded_comparison(pair))
  expect_identical(found$change, "location: more \"mauve\" in y")
  shares <- lapply(pair, function(side) table(factor(side$colour, unique(pair$y$colour))) / 40)
  expect_equal(found$size, sum(abs(shares$x - shares$y)) / 2)
  pair$y$colour[1:16] <- letters[1:16]
  expect_match(named_variables(seeded_comparison(pair))$change, "rare")
})

test_that("an ordered factor keeps its order", {
  pair <- survey()
  pair$y$grade[1:30] <- "high"
  expect_identical(named_variables(seeded_comparison(pair))$change, "location: higher in y")
  pair$y$grade <- factor(pair$y$grade, c("high", "low", "mid"))
  expect_error(prw_compare(pair), "same levels", class = "prw_error_type")
})

test_that("identifiers and numbers read as text are not taken for categories", {
  pair <- survey()
  named <- Map(cbind, pair, name = list(paste0("a", 1:40), paste0("b", 1:40)))
  expect_warning(found <- seeded_comparison(named), "`name`", class = "prw_warning_identifier")
  expect_equal(comparison_outcome(found), comparison_outcome(seeded_comparison(pair)))
  commas <- lapply(pair, function(side) transform(side, size = format(size, decimal.mark = ",")))
  expect_error(prw_compare(commas), "decimal commas", class = "prw_error_type")
  expect_error(
    prw_compare(pair$x, commas$y), "`size` holds numbers in `x`", class = "prw_error_type"
  )
})

test_that("dropped rows are counted by group, with a warning past a fifth", {
  pair <- survey()
  pair$y$colour[1:8] <- NA
  found <- expect_silent(seeded_comparison(pair, na.rm = TRUE))
  expect_identical(found$dropped, c(x = 0L, y = 8L))
  expect_match(as_printed(found), "dropped.*0 of x and 8 of y")
  pair$y$size[9] <- NA
  frame <- cbind(do.call(rbind, pair), group = rep(c("x", "y"), each = 40))
  expect_warning(
    seeded_comparison(. ~ group, frame, na.action = na.omit), "22% of \"y\"",
    class = "prw_warning_dropped"
  )
})

test_that("a factor of hundreds of levels keeps its evidence", {
  codes <- function(prefix) c(rep(paste0("z", 1:100), 7), rep(paste0(prefix, 1:100), 3))
  set.seed(1)
  table <- data.frame(zip = c(codes("old"), codes("new")), noise = stats::rnorm(2000))
  found <- seeded_comparison(. ~ gl(2, 1000), table)
  expect_identical(found$p.value, 0.01)
  expect_identical(named_variables(found)$change, "location: another mix of levels in group 2")
})
