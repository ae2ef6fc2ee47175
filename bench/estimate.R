# The estimate of `debias = TRUE` against known distances. bench/real_tables.R names the packages
# that it needs. From the repository root:
#
#   Rscript bench/estimate.R [pattern [problems [first seed]]]
#
# The pattern chooses among the `studies` below.
source("bench/studies.R")
for (file in c("random_studies", "known_distances", "timing")) source(sprintf("bench/%s.R", file))
source("tests/testthat/helper-estimate.R")

draw_samples <- function(problem) {
  lapply(1:2, function(side) problem$pair$draw(problem$sizes[side], side))
}

estimate_of <- function(samples, k, seed = 1) {
  pair_estimate(samples[[1]], samples[[2]], k = k, control = prw_control(seed = seed))
}

# Means over some draws of one problem. Lengths are shares of the truth or of the noise.
problem_scores <- function(problem) {
  draws <- if (sum(problem$sizes) > 2000) 8 else 24
  samples <- replicate(draws, draw_samples(problem), simplify = FALSE)
  found <- vapply(samples, estimate_of, numeric(3), problem$k)
  truth <- problem$truth
  clear <- if (truth >= 0.6 * problem$noise) 1 else NA
  null <- if (truth == 0) 1 else NA
  widths <- found[3, ] - found[2, ]
  c(
    covered = mean(found[2, ] <= truth * (1 + 1e-9) & truth <= found[3, ]),
    over_truth = clear * mean(found[1, ]) / truth,
    over_noise = mean(found[1, ] - truth) / problem$noise, width = mean(widths) / problem$noise,
    from_0 = null * mean(found[2, ] == 0),
    seed = abs(estimate_of(samples[[1]], problem$k, 2)[[1]] - found[[1, 1]]) / widths[1],
    draws = draws
  )
}

report_problems <- function(tables, count) {
  draw <- function() {
    problem <- known_problem(tables)
    signal <- cut(problem$truth / problem$noise, c(-1, 0, 0.6, 1, 2, Inf))
    problem$factors <- c(problem$factors, list(
      signal = signal, kind = paste(sub(",.*", "", problem$factors$source), problem$factors$change)
    ))
    problem
  }
  outcomes <- over_random_studies(run_count(count), draw, problem_scores)
  report_by_factor(outcomes)
  scores <- as.data.frame(outcomes$scores)
  cat(sprintf(
    "%d studies. The mean estimate is within 15%% in %.2f of the clear problems.\n",
    sum(scores$draws), mean(abs(scores$over_truth - 1) <= 0.15, na.rm = TRUE)
  ))
  cat("The seed's move, as a share of the width:\n")
  print(round(stats::quantile(scores$seed, c(0.5, 0.9, 0.95, 1), na.rm = TRUE), 3))
}

wide_noise <- function(n, d, k) {
  colMeans(simulate(run_count(10), function() {
    fit <- prw_distance(
      normal(n, d), normal(n, d), k, debias = TRUE, control = prw_control(starts = 1)
    )
    c(estimate = fit$estimate, upper = fit$conf.int[2]) / fit$distance
  }))
}

supported_in <- function(draw) {
  brief <- prw_control(starts = 1, max_iterations = 1, tolerance = 0.1)
  c(simulate(run_count(40), function() {
    pair <- draw()
    k <- seq_len(min(6, ncol(pair[[1]])))
    prw_profile(pair[[1]], pair[[2]], k, debias = TRUE, control = brief)$supported
  }))
}

# The largest of the four functions' estimates over the least.
disagreement <- function(problem) {
  samples <- stats::setNames(draw_samples(problem), c("x", "y"))
  k <- problem$k
  brief <- prw_control(starts = 1, max_iterations = 1, tolerance = 0.1)
  estimates <- c(
    prw_distance(samples$x, samples$y, k, debias = TRUE, control = brief)$estimate,
    prw_profile(samples$x, samples$y, k, debias = TRUE, control = brief)$estimate,
    prw_pairwise(samples, k = k, debias = TRUE), prw_screen(samples, scale = FALSE, k = k)$estimate,
    prw_compare(samples, scale = FALSE, k = k, permutations = 19, control = brief)$estimate
  )
  c(ratio = if (problem$truth >= 0.6 * problem$noise) max(estimates) / min(estimates) else NA)
}

# The seconds of a call without `debias` and with it.
seconds_of <- function(problem) {
  samples <- draw_samples(problem)
  times <- vapply(c(plain = FALSE, debiased = TRUE), function(debias) {
    seconds(suppressWarnings(prw_distance(samples[[1]], samples[[2]], problem$k, debias = debias)))
  }, 0)
  c(rows = problem$sizes, columns = NCOL(samples[[1]]), k = problem$k, times)
}

studies <- list(
  design_tables = function() report_problems(design_tables(), 200),
  unseen_tables = function() report_problems(unseen_tables(), 200),
  wide_noise = function() {
    grid <- expand.grid(n = c(10, 70, 300), d = c(50, 500, 2000), k = c(1, 2, 5))
    print(cbind(grid, t(mapply(wide_noise, grid$n, grid$d, grid$k))), digits = 2)
  },
  supported = function() {
    tables <- design_tables()
    noise <- list(normal = function() list(normal(250, 30), normal(250, 30)), real = function() {
      values <- real_population(some_of(tables)[[1]], 30)$values
      replicate(2, values[sample.int(nrow(values), 100, TRUE), ], simplify = FALSE)
    })
    print(vapply(noise, function(draw) mean(supported_in(draw) == 0), 0))
    print(vapply(c(k_star = 1:5), function(k_star) {
      mean(supported_in(function() fragmented_hypercube(250, 30, k_star)) == k_star)
    }, 0))
  },
  agreement = function() {
    tables <- unseen_tables()
    draw <- function() known_problem(tables, 2e4)
    print(summary(over_random_studies(run_count(40), draw, disagreement)$scores))
  },
  speed = function() {
    tables <- design_tables()
    times <- as.data.frame(t(vapply(seq_len(run_count(60)), function(seed) {
      set.seed(seed)
      seconds_of(known_problem(tables))
    }, numeric(6))))
    times$ratio <- times$debiased / times$plain
    print(summary(times$ratio))
    print(utils::head(times[order(-times$ratio * (times$debiased > 0.5)), ]), digits = 2)
  },
  widths = function() {
    print(vapply(c(rows = c(10, 30, 100, 300, 1000, 5000)), function(n) {
      mean(simulate(run_count(10), function() {
        diff(estimate_of(list(normal(n, 50), normal(n, 50) + sqrt(1 / 50)), 2)[-1])
      }))
    }, 0), digits = 2)
  }
)
for (name in names(chosen(studies))) {
  cat("\nThe study \"", name, "\":\n", sep = "")
  studies[[name]]()
}
