# The experiments of section 5 of Jiang and Liu (2023), for the vignettes and bench/paper_tables.R.
# A case is a named function that returns two samples. A method is a named list of settings.

# Cases ------------------------------------------------------------------------------------------

# The four series of Figure 1 and Table 3.
hypercube_sizes <- data.frame(
  series = rep(c("n = 100", "d = 50", "n = d", "n = 10 d"), each = 4),
  n = c(100, 100, 100, 100, 100, 250, 500, 1000, 20, 50, 250, 500, 100, 200, 1000, 2500),
  d = c(20, 100, 250, 500, 50, 50, 50, 50, 20, 50, 250, 500, 10, 20, 100, 250)
)
hypercube_sizes$case <- paste0(hypercube_sizes$n, "/", hypercube_sizes$d)

# The draws of one size share a name, so they are averaged.
hypercube_cases <- function(sizes, draws) {
  sizes <- sizes[rep(seq_len(nrow(sizes)), each = draws), ]
  make_case <- function(n, d, draw) {
    function() {
      set.seed(1e7 * draw + 1000 * n + d)
      prw::fragmented_hypercube(n, d)
    }
  }
  stats::setNames(Map(make_case, sizes$n, sizes$d, seq_len(draws)), sizes$case)
}

pair_cases <- function(samples) {
  pairs <- utils::combn(names(samples), 2, simplify = FALSE)
  cases <- lapply(pairs, function(pair) function() stats::setNames(samples[pair], c("x", "y")))
  stats::setNames(cases, vapply(pairs, paste, "", collapse = "/"))
}

# `path` is the authors' folder of .mat files, or an .rds file of ten matrices named "0" to "9".
read_authors_digits <- function(path) {
  if (!dir.exists(path)) {
    return(readRDS(path))
  }
  pairs <- lapply(file.path(path, sprintf("D0_D%d.mat", 1:9)), R.matlab::readMat)
  stats::setNames(c(list(pairs[[1]]$X), lapply(pairs, `[[`, "Y")), 0:9)
}

# `path` is a CSV file of `play`, `word` and `count`, with the plays under the paper's labels.
read_play_counts <- function(path) {
  counts <- utils::read.csv(path, na.strings = character())
  split(counts, factor(counts$play, c("H5", "H", "JC", "MV", "O", "RJ")))
}

# Methods ----------------------------------------------------------------------------------------

# On data that are not the paper's, its values of eta are multiplied by these factors. For the
# digits it is about the ratio of the mean costs. For GloVe's vectors it makes iRBBS-0.1 take about
# as many sweeps on the novels as it does in the paper.
eta_units <- c(authors_mnist = 1, mnist = 1 / 6, glove = 4)

irbbs_methods <- function(thetas, eta, suffix = "") {
  methods <- lapply(thetas, function(theta) list(method = "irbbs", eta = eta, theta = theta))
  stats::setNames(methods, paste0("iRBBS-", tolower(thetas), suffix))
}

# Tables 1 and 2 at the first of `etas`, and Figure 2 at the others.
fixed_eta_methods <- function(etas, unit, rbcd_step, rabcd_step = NULL) {
  eta <- unit * etas[1]
  smaller <- lapply(etas[-1], function(e) irbbs_methods(c(Inf, 0.1), unit * e, paste(" at", e)))
  c(
    list(RBCD = list(method = "rbcd", eta = eta, step = rbcd_step)),
    if (!is.null(rabcd_step)) {
      list(RABCD = list(method = "rabcd", eta = eta, step = unit * rabcd_step))
    },
    irbbs_methods(c(Inf, 0.1, 0), eta), unlist(smaller, recursive = FALSE)
  )
}

figure1_methods <- function(d) {
  eta <- if (d < 250) 0.2 else 0.5
  rivals <- fixed_eta_methods(eta, 1, 0.001, 0.001)[c("RBCD", "RABCD")]
  c(rivals, irbbs_methods(c(Inf, 10, 1, 0.1, 0), eta))
}

table1_methods <- function(unit) fixed_eta_methods(c(0.1, 0.07, 0.05), unit, 0.1, 0.0025)

table2_methods <- function(unit) fixed_eta_methods(c(8, 5, 3), unit, 0.004)

# The penalty method, which ends at `eta_mins[1]`, and then ReALM with multiplier updates.
realm_methods <- function(eta, eta_mins, eta_factor, unit = 1) {
  progress <- c(0, 0.9)
  methods <- lapply(1:2, function(i) {
    list(
      method = "realm", eta = unit * eta, eta_min = unit * eta_mins[i], eta_factor = eta_factor,
      progress_factor = progress[i]
    )
  })
  stats::setNames(methods, sprintf("ReALM-(%g, %g)", eta_mins, progress))
}

table3_methods <- function() realm_methods(1, c(0.02, 0.055), 0.5)

table4_word_methods <- function(unit) realm_methods(20, c(0.0035, 0.007), 0.25, unit)

table4_digit_methods <- function(unit) realm_methods(200, c(1, 3), 0.25, unit)

# Running ----------------------------------------------------------------------------------------

# One thread, so that times compare. A run that does not converge is counted, not warned of.
run_method <- function(pair, settings, seed) {
  common <- list(preset = "paper", start = "random", seed = seed, threads = 1)
  control <- do.call(prw::prw_control, c(common, settings[names(settings) != "method"]))
  began <- Sys.time()
  fit <- suppressWarnings(
    prw::prw_distance(pair$x, pair$y, method = settings$method, control = control),
    classes = "prw_warning_convergence"
  )
  seconds <- as.numeric(Sys.time() - began, units = "secs")
  c(cost = fit$cost, fit$counts, seconds = seconds, unconverged = !fit$converged)
}

# Returns the means for each case and method. `methods` can be a function of the number of columns.
run_cases <- function(cases, methods, starts = 1, map = lapply) {
  run_case <- function(index) {
    pair <- cases[[index]]()
    chosen <- if (is.function(methods)) methods(ncol(pair$x)) else methods
    grid <- expand.grid(method = names(chosen), seed = seq_len(starts), stringsAsFactors = FALSE)
    values <- Map(run_method, list(pair), chosen[grid$method], grid$seed)
    data.frame(case = names(cases)[index], index, method = grid$method, do.call(rbind, values))
  }
  runs <- do.call(rbind, map(seq_along(cases), run_case))
  by_group(runs, c("case", "method"), function(group) {
    draws <- tapply(group$cost, group$index, mean)
    c(draws = length(draws), starts = starts, cost_sd = stats::sd(draws), colMeans(group[measures]))
  })
}

measures <- c("cost", "gradients", "sweeps", "outer", "updates", "seconds", "unconverged")

# Groups keep their order of first appearance.
by_group <- function(table, columns, summarise) {
  key <- do.call(paste, table[columns])
  values <- lapply(split(table, factor(key, unique(key))), summarise)
  data.frame(table[!duplicated(key), columns, drop = FALSE], do.call(rbind, values),
             row.names = NULL)
}

mean_over_cases <- function(results) {
  by_group(results, "method", function(group) colMeans(group[measures]))
}
