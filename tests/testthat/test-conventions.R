test_that("the summary of a plan lists the moves that cost most", {
  moves <- summary(ot_exact(1:12, c(1:11, 1000)))$table
  expect_equal(unlist(moves[1, c("from", "to", "cost")]), c(from = 12, to = 12, cost = 988^2))
})

test_that("as.matrix() gives the plan", {
  expect_equal(as.matrix(ot_exact(1:3, 6:4)), diag(3)[3:1, ] / 3)
  entropic <- ot_sinkhorn(1:3, 4:6)
  expect_identical(as.matrix(entropic), entropic$plan)
})

test_that("confint() has the labels and the errors of stats", {
  found <- seeded_comparison(mpg + hp ~ am, mtcars)
  usual <- stats::confint(stats::lm(mpg ~ am, mtcars), level = 0.999)
  expect_identical(colnames(confint(found, level = 0.999)), colnames(usual))
  expect_error(confint(found, "1"), "`parm`", class = "prw_error_argument")
})

test_that("glance() has one set of columns for any number of groups", {
  glanced <- lapply(c(mpg + hp ~ am, mpg + hp ~ cyl), function(formula) {
    glance.prw_comparison(seeded_comparison(formula, mtcars))
  })
  expect_identical(is.na(do.call(rbind, glanced)$estimate), c(FALSE, TRUE))
})

test_that("augment() refuses a table that has been sorted since", {
  sorted <- iris[order(iris$Sepal.Width), ]
  refused <- function(code) expect_error(code, "another order", class = "prw_error_argument")
  refused(augment.prw_comparison(seeded_comparison(. ~ Species, iris, pairs = FALSE), sorted))
  refused(augment.prw(prw_distance(. ~ Species, iris, subset = Species != "setosa"), sorted))
})

test_that("augment() gives a fit's scores, with a row for each row", {
  fit <- prw_distance(. ~ Species, iris, subset = Species != "setosa")
  rows <- augment.prw(fit, iris)
  expect_identical(as.character(rows$.group), rep(c(NA, "versicolor", "virginica"), each = 50))
  expect_equal(as.matrix(rows[51:150, 10:11]), predict(fit, iris[51:150, ]), ignore_attr = TRUE)
  expect_equal(sum(rows$.weight * rows$.potential, na.rm = TRUE), fit$cost)
  apart <- augment.prw(prw_distance(iris[51:100, 1:4], iris[101:150, 1:4]))
  expect_equal(apart$.PRW1, rows$.PRW1[51:150])
})

test_that("plots leave par() as they found it, and take the user's limits", {
  set.seed(1)
  screen <- prw_screen(. ~ Species, iris, "setosa")
  ordered <- prw_screen(len ~ ordered(dose), ToothGrowth, 0.5, by = supp)
  compared <- seeded_comparison(. ~ Species, iris, pairs = FALSE)
  fit <- prw_distance(iris[51:100, 1:4], iris[101:150, 1:4])
  withr::local_pdf(NULL)
  graphics::par(cex = 0.7)
  settings <- function() graphics::par(c("cex", "mar", "oma", "mfrow", "mgp", "tcl"))
  before <- settings()
  plots <- alist(
    plot(screen), plot(screen, ylim = c(0, 5)), plot(ordered), plot(compared),
    plot(compared, "loadings"), plot(fit, "loadings")
  )
  for (code in plots) {
    eval(code)
    expect_equal(settings(), before)
  }
})
