# How often prw_test() rejects a true null hypothesis. From the repository root:
#
#   Rscript bench/level.R [pattern]
#
# `pattern` runs only the rows whose method and case match it. Exits with an error if a rate is
# above what binomial error allows.
library(prw)

repeats <- 1000
level <- 0.05
n <- 30
m <- 50
d <- 10

draw_pair <- function(draw) {
  list(x = matrix(draw(n * d), n), y = matrix(draw(m * d), m))
}

# Each returns the arguments of a test whose null hypothesis holds.
cases <- list(
  "normal" = function() draw_pair(rnorm),
  "t, 3 df" = function() draw_pair(function(count) rt(count, 3)),
  "tied integers" = function() draw_pair(function(count) rpois(count, 0.3)),
  "weights, scaled, early stop" = function() {
    extras <- list(weights_x = rexp(n), weights_y = rexp(m), scale = TRUE, stop_after = 5)
    c(draw_pair(rexp), extras)
  },
  # The blocks differ, and the samples draw on them unequally.
  "confounded strata" = function() {
    strata <- list(rep(1:2, c(20, n - 20)), rep(1:2, c(10, m - 10)))
    pair <- Map(function(sample, block) sample + 2 * block, draw_pair(rnorm), strata)
    c(pair, list(strata = strata))
  },
  # Enough held-out rows to be gathered into cells.
  "400 and 600 rows" = function() {
    list(x = matrix(rt(400 * 3, 3), 400), y = matrix(rt(600 * 3, 3), 600), stop_after = 5)
  }
)

rejection_rate <- function(case, method) {
  set.seed(1)
  mean(replicate(repeats, {
    arguments <- c(cases[[case]](), list(method = method, permutations = 99))
    do.call(prw_test, arguments)$p.value <= level
  }))
}

study <- expand.grid(
  case = names(cases), method = c("permutation", "split"), stringsAsFactors = FALSE
)
study <- study[study$method == "split" | study$case != "400 and 600 rows", ]
study <- study[grepl(c(commandArgs(TRUE), "")[1], paste(study$method, study$case)), ]
study$rate <- mapply(rejection_rate, study$case, study$method)
limit <- qbinom(0.99, repeats, level) / repeats
print(study, row.names = FALSE)
cat("An exact test stays at or below", limit, "in 99% of such studies.\n")
stopifnot(study$rate <= limit)
