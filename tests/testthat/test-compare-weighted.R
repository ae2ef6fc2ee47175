# The controls are mostly of one kind and earn more, until they are weighted.
weighted_table <- function() {
  set.seed(1)
  treat <- rep(0:1, c(400, 100))
  rare <- stats::runif(500) < ifelse(treat == 1, 0.8, 0.2)
  data.frame(
    treat, kind = ifelse(rare, "a", "b"), pay = stats::rexp(500) + 10 * !rare,
    w = ifelse(treat == 1, 1, ifelse(rare, 4, 0.25)) / 1.5
  )
}

test_that("the boxes and the shares of a weighted result are weighted", {
  rows <- weighted_table()
  found <- seeded_comparison(kind + pay ~ treat, rows, weights = w)
  medians <- found$by_group$median[found$by_group$variable == "pay"]
  expect_lt(medians[1], 2)
  drawn <- Find(function(variable) variable$name == "pay", found$display$variables)
  expect_equal(drawn$quartiles[2, ], medians)
  strings <- plot_strings(plot(found))
  expect_match(strings, "weighted boxes", all = FALSE)
  expect_match(strings, "Points are not weighted", all = FALSE)
  table <- summary(found)$table
  share <- with(rows[rows$treat == 0, ], stats::weighted.mean(kind == "a", w))
  cell <- table[startsWith(table$variable, "kind"), "group 0"]
  expect_true(cell %in% sprintf("%.1f%%", 100 * c(share, 1 - share)))
})

test_that("the interval of a weighted share is about that of its effective rows", {
  set.seed(1)
  rows <- data.frame(g = rep(0:1, c(144, 98)), w = c(stats::rlnorm(144, 0, 1.2), rep(1, 98)))
  effective <- tapply(rows$w, rows$g, function(w) sum(w)^2 / sum(w^2))
  limits <- replicate(40, {
    rows$flag <- stats::runif(242) < 0.05
    found <- prw_compare(flag ~ g, rows, weights = w, permutations = 19)$variables
    c(found$conf.low, found$conf.high)
  })
  expect_gte(mean(limits[1, ] <= 0 & limits[2, ] >= 0), 0.95)
  # Agresti and Caffo's interval adds two rows to each side, of which one has the flag.
  shares <- (0.05 * effective + 1) / (effective + 2)
  width <- 2 * 1.96 * sqrt(sum(shares * (1 - shares) / (effective + 2)))
  expect_lt(stats::median(diff(limits)), 1.25 * width)
})
