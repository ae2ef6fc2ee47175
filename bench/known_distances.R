# Pairs of populations whose PRW distance is known, drawn at random. A pair has `draw(n, side)`,
# which gives n rows of its first or second population, and `cost(k)`, their squared distance. Needs
# studies.R and tests/testthat/helper-random-designs.R.
source("bench/real_tables.R")

largest_sum <- function(costs, k) {
  sum(utils::head(sort(costs, decreasing = TRUE), k))
}

# Independent normal columns with these `sds`, which `edit` changes in the second population.
normal_pair <- function(sds, edit, cost) {
  draw <- function(n, side) {
    rows <- normal(n, length(sds)) * rep(sds, each = n)
    if (side == 2) edit(rows) else rows
  }
  list(draw = draw, cost = cost)
}

# A `share` of a standard normal variable moves by `move`.
mixture_cost <- function(share, move) {
  grid <- seq(-7, 7 + move, length.out = 20001)
  levels <- (1 - share) * stats::pnorm(grid) + share * stats::pnorm(grid - move)
  sum(diff(levels) * (grid[-1] - stats::qnorm(pmin(levels[-1], 1 - 1e-15)))^2)
}

# Each change is about as long as `size`, where it can be.
normal_change <- function(change, sds, size, k) {
  d <- length(sds)
  few <- some_of(seq_len(min(d, 5)), some_of(c(1, 1, k)))
  stretching <- function(factors) {
    costs <- (sds * (factors - 1))^2
    normal_pair(sds, function(rows) rows * rep(factors, each = nrow(rows)), function(k) {
      largest_sum(costs, k)
    })
  }
  switch(change,
    none = stretching(1),
    shift = {
      shift <- stats::rnorm(d) * if (stats::runif(1) < 0.5) sds else seq_len(d) %in% few
      shift <- size * shift / sqrt(sum(shift^2))
      normal_pair(sds, function(rows) rows + rep(shift, each = nrow(rows)), function(k) size^2)
    },
    "few spreads" = stretching(1 + size / sqrt(length(few)) * seq_len(d) %in% few / sds),
    "all spreads" = stretching(1 + size / sqrt(largest_sum(sds^2, k))),
    correlation = {
      # The first columns get one correlation, and so a longer diagonal.
      count <- min(d, max(ceiling((1 + size)^2 / 0.8), 2))
      rho <- min(((1 + size)^2 - 1) / (count - 1), 0.9)
      costs <- (sqrt(c(1 + (count - 1) * rho, rep(1 - rho, count - 1))) - 1)^2
      normal_pair(rep(1, d), function(rows) {
        rows[, 1:count] <- sqrt(1 - rho) * rows[, 1:count] + sqrt(rho) * stats::rnorm(nrow(rows))
        rows
      }, function(k) largest_sum(costs, k))
    },
    mixture = {
      share <- stats::runif(1, 0.1, 0.5)
      excess <- function(move) mixture_cost(share, move) - size^2
      move <- stats::uniroot(excess, c(0, 5 * size), extendInt = "yes")$root
      normal_pair(rep(1, d), function(rows) {
        rows[, 1] <- rows[, 1] + move * (stats::runif(nrow(rows)) < share)
        rows
      }, function(k) size^2)
    },
    hypercube = {
      k_star <- some_of(seq_len(min(5, d)))
      list(draw = function(n, side) fragmented_hypercube(n, d, k_star)[[side]], cost = function(k) {
        4 * min(k, k_star)
      })
    }
  )
}

# The numeric columns of some of a table's rows, standardised, and the `kind` of each row.
real_population <- function(table, columns) {
  kept <- some_of(seq_len(nrow(table$rows)), 1500)
  values <- as.matrix(some_of(Filter(is.numeric, table$rows[kept, ]), columns))
  values <- scale(values[, apply(values, 2, stats::sd) > 0, drop = FALSE])
  list(values = unname(values), kind = table$kind[kept])
}

# Two tables with weights are two populations. Their cost is fitted unless it is `known`.
weighted_pair <- function(x, y, weights_x = NULL, weights_y = NULL, known = NULL) {
  list(
    draw = function(n, side) {
      rows <- sample.int(nrow(x), n, TRUE, list(weights_x, weights_y)[[side]])
      list(x, y)[[side]][rows, , drop = FALSE]
    },
    cost = function(k) {
      if (!is.null(known)) return(known)
      prw_distance(x, y, k, weights_x, weights_y, control = prw_control(starts = 8))$cost
    }
  )
}

real_change <- function(change, population, size, k) {
  x <- population$values
  variances <- svd(x, 0, 0)$d^2 / nrow(x)
  switch(change,
    none = weighted_pair(x, x, known = 0),
    shift = {
      shift <- stats::rnorm(ncol(x))
      shift <- size * shift / sqrt(sum(shift^2))
      weighted_pair(x, x + rep(shift, each = nrow(x)), known = size^2)
    },
    "all spreads" = weighted_pair(
      x, x * (1 + size / sqrt(largest_sum(variances, k))), known = size^2
    ),
    "few spreads" = weighted_pair(x, cbind(x[, 1] * (1 + size), x[, -1])),
    correlation = {
      # Half of the columns are joined to the wrong rows.
      moved <- seq_len(ncol(x) %/% 2)
      weighted_pair(x, cbind(x[sample(nrow(x)), moved], x[, -moved]))
    },
    mixture = {
      inside <- population$kind == some_of(population$kind)
      odds <- function(share) ifelse(inside, share / sum(inside), (1 - share) / sum(!inside))
      weighted_pair(x, x, odds(some_of(c(0, 0.1, 0.3))), odds(stats::runif(1, 0.5, 1)))
    },
    tilt = {
      scores <- normal_scores(x[, some_of(seq_len(ncol(x)), 3), drop = FALSE])
      score <- c(scale(scores %*% stats::rnorm(ncol(scores)))) * stats::runif(1, 0.2, 0.7)
      weighted_pair(x, x, exp(-score), exp(score))
    }
  )
}

# The fitted distance between two samples of the first population.
fitted_noise <- function(pair, sizes, k) {
  brief <- prw_control(starts = 1, tolerance = 1e-2, max_iterations = 20)
  sqrt(mean(replicate(if (sum(sizes) < 500) 4 else 1, {
    samples <- lapply(sizes, pair$draw, 1)
    fit <- suppressWarnings(
      prw_distance(samples[[1]], samples[[2]], k, control = brief), "prw_warning_convergence"
    )
    fit$cost
  })))
}

# Returns the `factors`, the `pair`, the `sizes` and `k`, and the `truth` and `noise` as distances.
# A problem has at most `most_entries` in a sample.
known_problem <- function(tables, most_entries = 3e5) {
  source <- one_of(normal = 3, "normal, unequal columns" = 1, real = 5)
  change <- one_of(
    none = 1.5, shift = 1.5, "few spreads" = 1.5, "all spreads" = 0.7, correlation = 1,
    mixture = 1.5, hypercube = if (source == "real") 0 else 1,
    tilt = if (source == "real") 1.5 else 0
  )
  repeat {
    rows <- round(10 * 500^stats::runif(1))
    d <- round(2 * 1000^stats::runif(1)^1.3)
    if (rows * d <= most_entries) break
  }
  sizes <- sample(c(rows, min(rows * some_of(c(1, 1, 2, 5)), 5000)))
  table <- if (source == "real") some_of(names(tables)) else "none"
  population <- if (source == "real") real_population(tables[[table]], d)
  if (source == "real") d <- ncol(population$values)
  k <- min(some_of(c(1, 2, 2, 3, 4, 5)), d)
  changed <- function(change, size) {
    if (source == "real") {
      return(real_change(change, population, size, k))
    }
    normal_change(change, if (source == "normal") rep(1, d) else 1 / sqrt(1:d), size, k)
  }
  pair <- changed(change, fitted_noise(changed("none", 1), sizes, k) * 0.3 * 12^stats::runif(1))
  factors <- list(
    source = source, table = table, change = change, k = k,
    rows = cut(rows, c(9, 30, 100, 500, 5000), dig.lab = 4),
    columns = cut(d, c(1, 5, 30, 200, 2000), dig.lab = 4),
    sizes = if (sizes[1] == sizes[2]) "equal" else "unequal"
  )
  list(
    factors = factors, pair = pair, sizes = sizes, k = k, truth = sqrt(pair$cost(k)),
    noise = fitted_noise(pair, sizes, k)
  )
}
