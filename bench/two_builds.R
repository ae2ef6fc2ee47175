# Checks a change to the solver: times and costs of the installed prw beside those of another build,
# taking turns on each problem. From the repository root, on an idle machine:
#
#   Rscript bench/two_builds.R OTHER_LIBRARY DATA_FOLDER [STUDY ...]
#
# OTHER_LIBRARY is a folder into which the other build was installed. The studies are listed below.
# The data are those of bench/speed.R, as `mnist_features.rds`, and of bench/cohort.R. The sourced
# files say what else they need.
source("bench/large_data.R")
source("bench/real_pairs.R")
source("bench/timing.R")
arguments <- commandArgs(TRUE)
digits <- readRDS(file.path(arguments[2], "mnist_features.rds"))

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

# The `seconds` and the `value` of a call in build 1, which is this one, or 2.
in_build <- function(build, name, ...) {
  timed <- function(name, ...) {
    elapsed <- system.time(value <- suppressWarnings(getExportedValue("prw", name)(...)))
    list(seconds = elapsed[["elapsed"]], value = if (inherits(value, "dist")) value)
  }
  environment(timed) <- globalenv()
  parallel::clusterCall(builds[build], timed, name, ...)[[1]]
}

seconds_on_both <- function(name, ...) {
  vapply(c(this = 1, other = 2), function(build) in_build(build, name, ...)$seconds, 0)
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
  cat(sprintf(
    "  Median gap: %.2g%% against %.2g%%. Geometric mean of the ratios: %.2f.\n", gaps[1], gaps[2],
    geometric_mean(runs["seconds", "other", ] / runs["seconds", "this", ])
  ))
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

on_pairs <- function(pairs, ...) {
  runs <- lapply(pairs, function(pair) do.call(on_both, c("prw_distance", pair, list(...))))
  report("Real pairs", runs)
  report("Of these, k = 2", runs[vapply(pairs, `[[`, 0, "k") == 2])
  print_losses(runs)
}

studies <- list(
  tuning_pairs = function() on_pairs(real_pairs(tuning_pair_tables(), 300)),
  unseen_pairs = function() on_pairs(real_pairs(unseen_pair_tables(), 320)),
  many_starts = function() {
    on_pairs(real_pairs(unseen_pair_tables(), 96), settings = list(starts = 50))
  },
  kidneys = function() {
    patients <- some_of(kidney_patients(arguments[2]), 40)
    runs <- list(
      this = in_build(1, "prw_pairwise", patients), other = in_build(2, "prw_pairwise", patients),
      debiased = in_build(1, "prw_pairwise", patients, debias = TRUE)
    )
    print(runs$other$seconds / vapply(runs, `[[`, 0, "seconds"))
    cat("Within 1%:", mean(abs(runs$this$value / runs$other$value - 1) < 0.01), "\n")
  },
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
  all_pairs = function() {
    group <- gl(10, 200)
    values <- matrix(stats::rnorm(60000), 2000) + outer(0.1 * as.integer(group), 1:30 == 1)
    print(seconds_on_both("prw_compare", split.data.frame(values, group)))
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
run_studies(studies, arguments[-(1:2)])
parallel::stopCluster(builds)
