# The number of starts that a call reports last.
starts_taken <- function(x, y, ..., starts = NULL) {
  control <- prw_control(verbose = TRUE, starts = starts)
  lines <- capture_messages(prw_distance(x, y, ..., control = control))
  lines <- grep("^search", lines, value = TRUE)
  as.integer(sub("search: ([0-9]+) .*", "\\1", lines[length(lines)]))
}

test_that("the search ends with its opening under a close bound, and goes on under a wide one", {
  set.seed(1)
  x <- normal_rows(60, 20)
  y <- normal_rows(50, 20)
  stretched <- y * rep(c(30, 20, rep(1, 18)), each = 50)
  expect_lt(with(prw_distance(x, stretched), cost_upper / cost), 1.004)
  expect_identical(starts_taken(x, stretched), 4L)
  expect_gte(starts_taken(x, y), 12)
  expect_gt(starts_taken(x, y, k = 1), starts_taken(x, y))
})

test_that("a caller gets the starts that were asked for, whatever the bound", {
  set.seed(2)
  x <- normal_rows(30, 8)
  for (y in list(normal_rows(25, 8), normal_rows(25, 8, c(30, 20, rep(1, 6))))) {
    for (starts in c(1L, 3L, 9L, 70L)) expect_identical(starts_taken(x, y, starts = starts), starts)
  }
})

test_that("no column of a table with few values beats the fit", {
  for (seed in 1:12) {
    set.seed(seed)
    draw <- function(n) matrix(stats::rbinom(16 * n, 1, rep(1:16 / 20, each = n)), n)
    x <- draw(60)
    y <- draw(50)
    alone <- vapply(1:16, function(j) ot_exact(x[, j], y[, j])$cost, 0)
    expect_gte(prw_distance(x, y, 1)$cost, max(alone) * (1 - 1e-9))
  }
})

test_that("the search finds a narrow peak in the plane of two columns of counts", {
  # In these draws, smoothing hides a peak that is 0.4% to 0.8% higher.
  for (seed in c(18, 42, 52, 53)) {
    set.seed(seed)
    draw <- function(n) matrix(stats::rpois(5 * n, rep(c(0.05, 0.1, 0.2, 0.5, 1), each = n)), n)
    x <- draw(80)
    y <- draw(70)
    alone <- vapply(1:5, function(j) ot_exact(x[, j] - mean(x[, j]), y[, j] - mean(y[, j]))$cost, 0)
    plane <- order(-alone)[1:2]
    expect_gte(prw_distance(x, y)$cost, ot_exact(x[, plane], y[, plane])$cost * (1 - 2e-3))
  }
})

test_that("the default is close to a search of many starts", {
  shortfalls <- vapply(1:12, function(seed) {
    set.seed(seed)
    d <- sample(4:20, 1)
    x <- matrix(stats::rt(40 * d, 5), 40)
    y <- normal_rows(30, d, stats::runif(d, 0.5, 2))
    1 - prw_distance(x, y)$cost / prw_distance(x, y, control = list(starts = 100, seed = 2))$cost
  }, 0)
  expect_lt(max(shortfalls), 2e-2)
  expect_lt(stats::median(shortfalls), 1e-4)
})

test_that("a second peak that has passed the first is solved to the end", {
  cells <- readRDS(shared_file("data", "blood_cells.rds"))
  samples <- split.data.frame(as.matrix(cells[3:12]), cells$patient)
  divisors <- pooled_sd(samples, lapply(samples, function(rows) rep(1, nrow(rows))))
  fit <- prw_distance(samples[["7"]], samples[["8"]], 5, scale = divisors)
  expect_identical(fit$status, "converged")
})
