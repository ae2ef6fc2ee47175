# Saves one result of each class, for the tests that old results still open. Run it once for a
# release, with that release installed, and never again for the same name:
#
#   Rscript data-raw/fixtures.R tests/testthat/fixtures/results-format-1.rds [NAME ...]
library(prw)
x <- iris[51:70, 1:4]
y <- iris[101:120, 1:4]
set.seed(1)
fit <- prw_distance(x, y)
results <- list(
  fit = fit, summary = summary(fit), control = prw_control(starts = 3, tighten = TRUE),
  test = prw_test(x, y, permutations = 49, stop_after = 10),
  split = prw_test(x, y, method = "split", permutations = 49),
  pairwise = prw_pairwise(iris[1:4], iris$Species), profile = prw_profile(x, y, k = 1:2),
  srw = srw_distance(x, y), exact = ot_exact(x, y), entropic = ot_sinkhorn(x, y)
)
# Later classes come last, so that the others keep their random numbers.
if (exists("prw_compare")) {
  results$comparison <- prw_compare(x, y, permutations = 49)
  results$comparison_summary <- summary(results$comparison)
  results$many_groups <- prw_compare(. ~ Species, iris[seq(1, 150, 3), ], permutations = 49)
  results$designed <- prw_compare(
    mpg + hp + factor(gear) + I(vs > 0) ~ am, mtcars, strata = cyl, adjust = ~wt, permutations = 49
  )
  results$test_summary <- summary(results$test)
  results$other_summaries <- lapply(results[c("profile", "srw", "exact")], summary)
}
if (exists("prw_screen")) {
  results$screen <- prw_screen(. ~ Species, iris, reference = "setosa")
  results$screen_of_subsets <- prw_screen(len ~ supp, ToothGrowth, by = dose)
  kinds <- matrix(stats::rnorm(600), 200, dimnames = list(NULL, c("a", "b", "c")))
  kinds[176:200, ] <- kinds[176:200, ] / 4 + 3
  results$regional <- prw_compare(kinds[1:100, ], kinds[101:200, ], permutations = 99)
  results$gapped <- prw_compare(
    Ozone + Wind ~ I(Month > 6), airquality, weights = sqrt(Day), permutations = 49
  )
}
if (length(commandArgs(TRUE)) > 1) results <- results[commandArgs(TRUE)[-1]]
saveRDS(results, commandArgs(TRUE)[1], compress = "xz")
