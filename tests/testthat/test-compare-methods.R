flowers <- function(...) seeded_comparison(. ~ Species, iris, ...)

test_that("the print says what was found in a sentence", {
  pair <- named_pair()
  printed <- as_printed(seeded_comparison(pair))
  expect_match(printed, "Of 4 variables, 2 differ: 1 in location and 1 in spread")
  expect_match(printed, "b location: higher in y.*95% confidence interval.*units of the data")
  expect_match(as_printed(seeded_comparison(null_pair())), "No difference")
  expect_match(
    as_printed(summary(flowers()), top = 2), "and 2 more.*setosa virginica.*nearest neighbours"
  )
})

test_that("tidy, glance, coef and confint give tables", {
  skip_if_not_installed("generics")
  found <- flowers(subset = Species != "setosa")
  expect_identical(generics::tidy(found)$conf.high, found$conf.int[2])
  expect_identical(generics::tidy(found, "variables"), found$variables)
  expect_equal(
    unlist(generics::glance(found)[c("n", "n_groups", "n_variables")]),
    c(n = 100, n_groups = 2, n_variables = 4)
  )
  expect_identical(coef(found), coef(found$fit))
  three <- flowers()
  expect_identical(nrow(generics::glance(three)), 1L)
  expect_equal(crossprod(coef(three)), diag(2), ignore_attr = TRUE)
  expect_equal(
    confint(three, "setosa - virginica")[1, ], unlist(three$pairs[2, 4:5]), ignore_attr = TRUE
  )
  expect_error(confint(three, 4), "`parm`", class = "prw_error_argument")
})

test_that("the figure names the groups and the leading variables, and restores the device", {
  found <- flowers()
  text <- plot_strings(plot(found))
  expect_true(all(c(levels(iris$Species), found$variables$variable[1:3]) %in% text))
  withr::local_pdf(NULL)
  before <- graphics::par("mfrow", "mar", "cex")
  for (type in c("report", "groups", "variables", "loadings", "null")) {
    expect_silent(plot(found, type))
  }
  expect_identical(graphics::par("mfrow", "mar", "cex"), before)
})

test_that("a far row is marked at the edge", {
  pair <- named_pair()
  pair$y[1, "b"] <- 1e6
  text <- plot_strings(plot(seeded_comparison(pair, scale = FALSE), "groups"))
  expect_true("Crosses mark 1 row beyond the edge." %in% text)
  expect_lt(max(abs(attr(text, "region")[1:2] - mean(attr(text, "region")[1:2]))), 20)
})

test_that("long names stay apart wherever they differ", {
  filler <- strrep("x", 40)
  for (labels in list(paste0(filler, 1:3), paste0(1:3, filler), paste0(filler, 1:3, filler))) {
    short <- shorten(labels, 20)
    expect_identical(anyDuplicated(short), 0L)
    expect_lte(max(nchar(short)), 23)
  }
})
