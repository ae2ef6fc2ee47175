test_that("nothing that defines the groups or the design is compared, however it is written", {
  set.seed(1)
  rows <- data.frame(g = rep(0:1, 40), a = stats::rnorm(80), w = stats::rnorm(80))
  compared <- function(...) sort(seeded_comparison(..., permutations = 19)$variables$variable)
  copy <- rows$g
  for (formula in c(. ~ rows[["g"]], . ~ rows[, 1], . ~ factor(rows$g), . ~ copy)) {
    expect_identical(compared(formula, rows), c("a", "w"))
  }
  expect_identical(compared(rows ~ rows$g), c("a", "w"))
  expect_warning(expect_identical(compared(a + g ~ g, rows), "a"), class = "prw_warning_formula")
  model <- list(w = stats::runif(80))
  expect_setequal(prw_compare(. ~ g, rows, weights = model$w)$variables$variable, c("a", "w"))
})

test_that("`adjust` means what it means in lm(), or is refused", {
  set.seed(1)
  rows <- data.frame(g = rep(0:1, 40), a = stats::rnorm(80), z = stats::rnorm(80), site = 1:8)
  expect_error(
    prw_compare(a ~ g, rows, adjust = ~ (1 | site)), "`strata`", class = "prw_error_argument"
  )
  outcome <- function(adjust) comparison_outcome(seeded_comparison(a ~ g, rows, adjust = adjust))
  expect_identical(outcome(~ z - site), outcome(~z))
  expect_identical(outcome(~.), outcome(~ z + site))
  wide <- normal_rows(80, 6000)
  expect_error(prw_compare(a ~ g, rows, adjust = ~wide), "limit", class = "prw_error_limit")
})

test_that("a name that several columns or features have is refused", {
  rows <- data.frame(a = 1:20, a = 20:1, g = 1:2, check.names = FALSE)
  expect_error(prw_distance(a ~ g, rows), "`a` is ambiguous", class = "prw_error_columns")
  skip_if_not_installed("SummarizedExperiment")
  values <- matrix(1:60, 3, dimnames = list(c("v1", "v3", "v3"), NULL))
  cells <- SummarizedExperiment::SummarizedExperiment(list(values), colData = rows["g"])
  expect_error(prw_compare(v3 ~ g, cells), "`v3` is ambiguous", class = "prw_error_columns")
})

test_that("every function notices the number of a patient", {
  set.seed(1)
  rows <- data.frame(g = gl(2, 60), patient = rep(1:12, each = 10), normal_rows(120, 2))
  sides <- split(rows[-1], rows$g)
  noticed <- function(code) expect_warning(code, "`patient`", class = "prw_warning_identifier")
  noticed(prw_distance(. ~ g, rows))
  noticed(prw_pairwise(. ~ g, rows))
  noticed(prw_test(. ~ g, rows, permutations = 9))
  noticed(prw_profile(sides[[1]], sides[[2]]))
  noticed(srw_distance(sides[[1]], sides[[2]]))
  noticed(ot_exact(sides[[1]], sides[[2]]))
})

test_that("a screen leaves out the names of wells", {
  set.seed(1)
  rows <- data.frame(
    compound = rep(c("DMSO", sprintf("c%02d", 1:20)), c(32, rep(4, 20))), plate = 1:4,
    well = rep(sprintf("W%02d", 1:28), each = 4), normal_rows(112, 5)
  )
  expect_warning(
    found <- prw_screen(. ~ compound, rows, "DMSO", strata = plate), "`well`",
    class = "prw_warning_nested"
  )
  expect_gt(min(found$p.adjusted), 0.05)
})
