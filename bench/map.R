# How well predict(type = "moved") recovers a known change, beside POT's maps and a plain smoother.
# bench/pot.R and bench/real_tables.R say what they need. From the repository root:
#
#   Rscript bench/map.R path/to/data [design unseen directions rows million]
library(prw)
source("bench/timing.R")
source("bench/real_tables.R")
source("bench/pot.R")

folder <- commandArgs(TRUE)[1]

components <- function(values, count) {
  stats::prcomp(values, rank. = count)$x
}

standardised <- function(table) {
  numbers <- Filter(is.numeric, table$rows)
  scale(data.matrix(if (length(numbers) > 5) numbers else table$rows))
}

# The map was designed on these. The first three are the ones that are reported.
design_populations <- function() {
  tables <- design_tables()[c("soils", "cell_images", "letters", "diamonds", "answers", "houses")]
  images <- do.call(rbind, readRDS(file.path(folder, "mnist_features.rds")))
  c(
    list(
      hypercube = matrix(stats::runif(4000 * 50, -1, 1), 4000),
      blood = as.matrix(readRDS(file.path(folder, "blood_cells.rds"))[-(1:2)]),
      images = components(images, 30)
    ),
    lapply(tables, standardised)
  )
}

# These played no part in that.
unseen_populations <- function() {
  lapply(unseen_tables()[c("loans", "trains", "patients", "developers", "mortgages")], standardised)
}

# Each is the gradient of a convex function less that of |s|^2 / 2, so the change is the optimal
# map.
bends <- list(
  split = function(s) 1.5 * tanh(2 * s),
  swell = function(s) 2 * s / sqrt(1 + rowSums(s^2)) + 0.5,
  ramp = function(s) log1p(exp(2 * pmin(s, 100))) + stats::plogis(rowSums(s))
)

# A curved change within a random space of the population's leading axes. The hypercube has its own.
draw_change <- function(population, name, draw, directions) {
  if (name == "hypercube") {
    return(function(rows) rows + 2 * sign(rows) * (col(rows) <= directions))
  }
  leading <- stats::prcomp(population, rank. = min(ncol(population), directions + 3))$rotation
  axes <- leading %*% qr.Q(qr(matrix(stats::rnorm(ncol(leading) * directions), ncol(leading))))
  centre <- colMeans(population)
  unit <- sqrt(mean(apply(population %*% axes, 2, stats::var)))
  bend <- bends[[draw %% length(bends) + 1]]
  function(rows) rows + unit * tcrossprod(bend(sweep(rows, 2, centre) %*% axes / unit), axes)
}

draw_problem <- function(population, name, draw, n = 500, directions = 2) {
  change <- draw_change(population, name, draw, directions)
  rows <- sample(nrow(population), min(2 * n + 1000, nrow(population)))
  new <- population[rows[-seq_len(2 * n)], ]
  list(
    x = population[rows[seq_len(n)], ], y = change(population[rows[n + seq_len(n)], ]), new = new,
    truth = change(new)
  )
}

share_left <- function(moved, problem) {
  sum((moved - problem$truth)^2) / sum((problem$new - problem$truth)^2)
}

# The mean move in the plan of the root of n nearest fitted rows.
moved_as_neighbours <- function(fit, new) {
  from <- fit$scores$x
  moves <- nrow(from) * as.matrix(ot_exact(from, fit$scores$y)) %*% fit$scores$y - from
  smoothed <- apply(predict(fit, new), 1, function(score) {
    nearest <- order(colSums((t(from) - score)^2))[seq_len(sqrt(nrow(from)))]
    colMeans(moves[nearest, , drop = FALSE])
  })
  new + t(fit$projection %*% matrix(smoothed, fit$k))
}

own_errors <- function(problem, k = 2) {
  fit <- prw_distance(problem$x, problem$y, k)
  c(
    prw = share_left(predict(fit, problem$new, type = "moved"), problem),
    neighbours = share_left(moved_as_neighbours(fit, problem$new), problem)
  )
}

pot_errors <- function(problem, shares = c(0.003, 0.01, 0.03, 0.1)) {
  moved <- run_pot("move", problem[c("x", "y", "new")], shares)[-1]
  errors <- apply(matrix(moved, length(problem$new)), 2, function(values) {
    rows <- matrix(values, nrow(problem$new), byrow = TRUE)
    # Where POT overflows at a far row, that row stays where it was.
    share_left(ifelse(is.finite(rows), rows, problem$new), problem)
  })
  c(emd = errors[1], sinkhorn = min(errors[-1]))
}

tabulate_errors <- function(populations, errors_of, draws = 6) {
  table <- t(sapply(names(populations), function(name) {
    rowMeans(sapply(seq_len(draws), function(draw) errors_of(populations[[name]], name, draw)))
  }))
  print(signif(rbind(table, "geometric mean" = apply(table, 2, geometric_mean)), 3))
}

beside_pot <- function(populations) {
  tabulate_errors(populations, function(...) {
    problem <- draw_problem(...)
    c(own_errors(problem), pot_errors(problem))
  })
}

# The change has five directions.
too_few_axes <- function() {
  tabulate_errors(c(design_populations()[1:3], unseen_populations()[1:2]), function(...) {
    problem <- draw_problem(..., directions = 5)
    ks <- c(k2 = 2, k3 = 3, k5 = 5, k8 = 8)
    c(vapply(ks, function(k) own_errors(problem, k)[[1]], 0), pot_errors(problem))
  }, 3)
}

more_rows <- function() {
  populations <- design_populations()[c("blood", "images", "diamonds")]
  tabulate_errors(populations, function(...) {
    sizes <- c(n30 = 30, n100 = 100, n500 = 500, n3000 = 3000)
    vapply(sizes, function(n) own_errors(draw_problem(..., n = n))[[1]], 0)
  })
}

many_new_rows <- function() {
  population <- design_populations()$images
  problem <- draw_problem(population, "images", 1)
  fit <- prw_distance(problem$x, problem$y)
  for (count in c(1e5, 1e6)) {
    new <- unname(population[sample(nrow(population), count, TRUE), ])
    invisible(gc(reset = TRUE))
    before <- sum(gc()[, 2])
    ours <- seconds(predict(fit, new, type = "moved"))
    cat(sprintf(
      "%g rows of %.0f MB: %.2f s and %.0f MB more; POT %.2f s\n", count, 8e-6 * length(new), ours,
      sum(gc()[, 6]) - before, run_pot("move", list(problem$x, problem$y, new))[1]
    ))
  }
}

run_studies(list(
  design = function() beside_pot(design_populations()[1:3]),
  unseen = function() beside_pot(unseen_populations()),
  directions = too_few_axes, rows = more_rows, million = many_new_rows
), commandArgs(TRUE)[-1])
