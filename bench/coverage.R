# How often the 95% interval of prw_compare() covers its target, and how wide it is. From the
# repository root:
#
#   Rscript bench/coverage.R [pattern [runs]]
source("bench/studies.R")
d <- 20
brief <- prw_control(starts = 1, max_iterations = 1, tolerance = 0.1)

# The squared Wasserstein distance between two normal laws, projected on `axes`.
normal_cost <- function(axes, shift, sds) {
  variances <- eigen(crossprod(axes * sds), symmetric = TRUE)$values
  sum(crossprod(axes, shift)^2) + sum((sqrt(variances) - 1)^2)
}

normal_case <- function(shift = 0, sd = 1) {
  shift <- c(shift, rep(0, d - 1))
  sds <- c(sd, rep(1, d - 1))
  list(
    draw = function(n) list(normal(n, d), t(t(normal(n, d)) * sds + shift)),
    cost = function(axes) normal_cost(axes, shift, sds), truth = sum(shift^2) + (sd - 1)^2
  )
}

# The hypercube has no closed form. One large draw and its own image under the map stand in, which
# has a far smaller error than two draws would.
cube <- matrix(stats::runif(4000 * d, -1, 1), ncol = d)
image <- cube + cbind(2 * sign(cube[, 1:2]), matrix(0, nrow(cube), d - 2))
cases <- list(
  none = normal_case(), mean = normal_case(shift = 1), spread = normal_case(sd = 2),
  hypercube = list(
    draw = function(n) fragmented_hypercube(n, d)[c("x", "y")],
    cost = function(axes) ot_exact(cube %*% axes, image %*% axes)$cost, truth = 8
  )
)

one_run <- function(case, n) {
  found <- prw_compare(case$draw(n), permutations = 39, scale = FALSE, control = brief)
  target <- sqrt(mean(vapply(found$projections, case$cost, 0)))
  c(
    target = target, estimate = unname(found$estimate), width = diff(found$conf.int),
    too_low = found$conf.int[2] < target, too_high = found$conf.int[1] > target + 1e-6,
    from_zero = found$conf.int[1] == 0
  )
}

grid <- expand.grid(
  rows = c(5, 50, 200), case = names(chosen(cases)), stringsAsFactors = FALSE
)
if (nrow(grid) > 0) {
  rates <- t(mapply(function(case, n) {
    colMeans(simulate(run_count(200), function() one_run(cases[[case]], n)))
  }, grid$case, grid$rows, USE.NAMES = FALSE))
  grid$distance <- sqrt(vapply(cases[grid$case], `[[`, 0, "truth"))
  grid$covered <- 1 - rates[, "too_low"] - rates[, "too_high"]
  print(cbind(grid, rates), digits = 3, row.names = FALSE)
}

# A shift of one variable, beside the t interval. Paired rows share an effect of twice the noise.
beside_t <- function(n, shift, paired) {
  subject <- 2 * paired * stats::rnorm(n)
  x <- stats::rnorm(n) + subject
  y <- stats::rnorm(n) + subject + shift
  limits <- prw_compare(
    x, y, strata = if (paired) rep(1:n, 2), permutations = 199, control = brief
  )$conf.int
  c(
    covered = limits[1] <= shift && shift <= limits[2], width = diff(limits),
    t_width = diff(stats::t.test(x, y, paired = paired)$conf.int)
  )
}

if (length(chosen(list(one_variable = 1))) > 0) {
  grid <- expand.grid(rows = c(3, 5, 8, 20, 200), shift = c(0.5, 2, 10), paired = c(FALSE, TRUE))
  rates <- t(mapply(function(n, shift, paired) {
    colMeans(simulate(run_count(200), function() beside_t(n, shift, paired)))
  }, grid$rows, grid$shift, grid$paired))
  grid$covered <- rates[, "covered"]
  print(cbind(grid, over_t = rates[, "width"] / rates[, "t_width"]), digits = 3, row.names = FALSE)
}
