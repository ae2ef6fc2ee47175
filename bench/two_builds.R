# Checks a change to the solver: times and costs of the installed prw beside those of another build,
# taking turns on each problem. From the repository root, on an idle machine:
#
#   Rscript bench/two_builds.R OTHER_LIBRARY path/to/mnist_features.rds [STUDY ...]
#
# OTHER_LIBRARY is a folder into which the other build was installed. The studies are real, large,
# held_back, noise, profile, paper, compare and screen. bench/large_data.R says what the first three
# need.
source("bench/large_data.R")
source("bench/timing.R")
arguments <- commandArgs(TRUE)
digits <- readRDS(arguments[2])

builds <- parallel::makeCluster(2)
invisible(parallel::clusterApply(builds, list(NULL, arguments[1]), function(library) {
  loadNamespace("prw", lib.loc = c(library, .libPaths()))
  NULL
}))

# Returns the seconds, the cost and the counts, with a column for each build.
on_both <- function(name, ..., settings = list()) {
  solve <- function(name, arguments, settings) {
    arguments$control <- do.call(prw::prw_control, c(settings, threads = parallel::detectCores()))
    start <- Sys.time()
    fit <- suppressWarnings(do.call(getExportedValue("prw", name), arguments))
    elapsed <- as.double(Sys.time() - start, units = "secs")
    cost <- max(fit$distance)^2
    c(seconds = elapsed, cost = cost, gap = max(fit$cost_upper, cost) / cost - 1, fit$counts)
  }
  environment(solve) <- globalenv()
  problem <- list(...)
  sapply(c(this = 1, other = 2), function(build) {
    parallel::clusterCall(builds[build], solve, name, problem, settings)[[1]]
  })
}

seconds_on_both <- function(name, ...) {
  timed <- function(name, ...) system.time(getExportedValue("prw", name)(...))[["elapsed"]]
  environment(timed) <- globalenv()
  vapply(c(this = 1, other = 2), function(build) {
    parallel::clusterCall(builds[build], timed, name, ...)[[1]]
  }, 0)
}

report <- function(what, runs) {
  runs <- simplify2array(runs)
  times <- rowSums(runs["seconds", , ])
  change <- runs["cost", "this", ] / runs["cost", "other", ] - 1
  cat(sprintf(
    "%s, %d problems: %.3g s against %.3g s, ratio %.2f. Cost: mean %+.2e, from %+.1e to %+.1e.\n",
    what, length(change), times[1], times[2], times[2] / times[1], mean(change), min(change),
    max(change)
  ))
  gaps <- 100 * apply(runs["gap", , ], 1, stats::median)
  cat(sprintf("  Median gap: %.2g%% against %.2g%%.\n", gaps[1], gaps[2]))
  invisible(runs)
}

on_grid <- function(cases) {
  grid <- real_data_grid(cases)
  runs <- Map(function(name, k, scale) {
    on_both("prw_distance", cases[[name]]$x, cases[[name]]$y, k, scale = scale)
  }, grid$name, grid$k, grid$scale)
  stats::setNames(runs, rownames(grid))
}

print_losses <- function(runs) {
  change <- vapply(runs, function(run) run["cost", "this"] / run["cost", "other"] - 1, 0)
  cat("Costs that are lower by over 1e-3:", sum(change < -1e-3), "\n")
  if (any(change < -1e-3)) print(signif(change[change < -1e-3], 2))
}

studies <- list(
  real = function() {
    runs <- on_grid(real_data_cases())
    report("Real data", runs)
    report("Of these, word clouds", runs[startsWith(names(runs), "words")])
    print_losses(runs)
    times <- vapply(runs, function(run) run["seconds", "this"], 0)
    cat("Median seconds", signif(stats::median(times), 2), "and most", signif(max(times), 2), "\n")
  },
  large = function() {
    cases <- held_back_large_cases()
    runs <- lapply(cases, function(case) on_both("prw_distance", case$x, case$y))
    print(signif(t(vapply(runs, function(run) c(run[c("seconds", "gap"), ]), numeric(4))), 2))
    report("Held back, large", runs)
    print_losses(runs)
  },
  held_back = function() {
    runs <- on_grid(held_back_cases())
    report("Held back", runs)
    report("Of these, k = 2", runs[grepl("/2", names(runs))])
    print_losses(runs)
  },
  noise = function() {
    for (rows in c(1000, 10000)) {
      report(sprintf("Noise, %d x 50", rows), lapply(1:5, function(seed) {
        set.seed(seed)
        pair <- replicate(2, matrix(stats::rnorm(50 * rows), rows), simplify = FALSE)
        on_both("prw_distance", pair[[1]], pair[[2]])
      }))
    }
  },
  compare = function() {
    grid <- rbind(expand.grid(rows = c(20, 100, 500, 2000, 1e4), d = c(5, 50)), c(50, 2000))
    times <- mapply(grid$rows, grid$d, FUN = function(rows, d) {
      times <- replicate(3, {
        pair <- replicate(2, matrix(stats::rnorm(d * rows), rows), simplify = FALSE)
        pair[[2]][, 1] <- 2 * pair[[2]][, 1]
        seconds_on_both("prw_compare", pair)
      })
      apply(times, 1, stats::median)
    })
    print(cbind(grid, t(times), ratio = times["other", ] / times["this", ]), digits = 3)
  },
  screen = function() {
    grid <- expand.grid(groups = c(10, 100), rows = c(20, 100, 500), d = c(5, 50))
    times <- mapply(grid$groups, grid$rows, grid$d, FUN = function(groups, rows, d) {
      samples <- lapply(c(2000, rep(rows, groups)), function(n) matrix(stats::rnorm(n * d), n))
      changed <- seq(2, groups, by = 20)
      samples[changed] <- lapply(samples[changed], `+`, 1)
      seconds_on_both("prw_screen", stats::setNames(samples, 0:groups), reference = "0")
    })
    print(cbind(grid, t(times), ratio = times["other", ] / times["this", ]), digits = 3)
  },
  profile = function() {
    report("Profiles", lapply(c(1, 5), function(i) {
      on_both("prw_profile", digits[[i]], digits[[i + 1]])
    }))
  },
  paper = function() {
    methods <- list(
      realm = list(eta = 200, eta_min = 3), irbbs = list(eta = 8),
      rbcd = list(eta = 8, step = 0.004)
    )
    grid <- expand.grid(i = 1:5, method = names(methods), stringsAsFactors = FALSE)
    runs <- report("The paper's preset", Map(function(i, method) {
      settings <- c(methods[[method]], preset = "paper")
      on_both("prw_distance", digits[[i]], digits[[i + 5]], method = method, settings = settings)
    }, grid$i, grid$method))
    cat("Counts that differ:", sum(runs[-(1:3), "this", ] != runs[-(1:3), "other", ]), "\n")
  }
)
for (study in if (length(arguments) > 2) studies[arguments[-(1:2)]] else studies) study()
parallel::stopCluster(builds)
