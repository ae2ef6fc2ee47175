# Two-sample problems that are drawn at random from real tables. A problem has a table, a kind of
# change, its columns and the numbers of rows. bench/real_problems.csv has the size of each change,
# from write_problem_sizes(). Needs studies.R.
source("bench/real_tables.R")

# Each value becomes a neighbouring one that the column has, so that a change makes no new digits.
snapped <- function(values, column) {
  steps <- sort(unique(column))
  below <- pmin(pmax(findInterval(values, steps), 1), length(steps) - 1)
  share <- (values - steps[below]) / (steps[below + 1] - steps[below])
  steps[below + (stats::runif(length(values)) < share)]
}

# The second sample has `edit(values, column, size, rows)` of some `columns`.
editing <- function(table, columns, edit) {
  function(rows, size) {
    second <- table$rows[rows, ]
    for (j in columns) second[[j]] <- edit(second[[j]], table$rows[[j]], size, rows)
    second
  }
}

# The second sample moves by `sign`, which has a value for each row, times the size.
moving <- function(table, columns, sign = rep(1, nrow(table$rows))) {
  editing(table, columns, function(values, column, size, rows) {
    snapped(values + 2 * size * sign[rows] * stats::sd(column[sign != 0]), column)
  })
}

stretching <- function(table, columns) {
  editing(table, columns, function(values, column, size, rows) {
    centre <- stats::median(column)
    snapped(centre + (values - centre) * exp(2 * size), column)
  })
}

# A share of the second sample's values become `fault(values, column)`.
spoiling <- function(table, column, fault) {
  editing(table, column, function(values, column, size, rows) {
    spoilt <- stats::runif(length(values)) < size
    replace(values, spoilt, fault(values, column)[spoilt])
  })
}

# The rows are real, and the second sample has more of those with a high `score`.
tilting <- function(score) {
  structure(function(size) exp(3 * size * pmin(pmax(c(scale(score)), -3), 3)), class = "odds")
}

# A share of the second sample is of one kind, which makes up `usual` of the first.
mixing <- function(inside, usual) {
  odds <- function(share) ifelse(inside, share / sum(inside), (1 - share) / sum(!inside))
  structure(function(size) odds(usual + min(size, 1) * (1 - usual)), first = odds(usual),
            class = "odds")
}

# Rows that have a level, lie above a quantile, or are in one cluster.
random_subgroup <- function(table) {
  column <- some_of(table$rows)[[1]]
  inside <- if (stats::runif(1) < 0.4) {
    cell <- stats::kmeans(normal_scores(some_of(table$rows, 30)), 6, iter.max = 100,
                          algorithm = "MacQueen")$cluster
    cell == 1
  } else if (is.factor(column)) {
    column == some_of(column)
  } else {
    column > stats::quantile(column, stats::runif(1, 0.5, 0.85))
  }
  if (mean(inside) > 0.05 && mean(inside) < 0.6) inside else random_subgroup(table)
}

random_change <- function(change, table) {
  numbers <- names(Filter(function(column) {
    is.numeric(column) && length(unique(column)) > 4
  }, table$rows))
  one <- some_of(numbers)
  scores <- function(count) normal_scores(some_of(table$rows, count))
  kind <- function() table$kind == some_of(names(which(table(table$kind) >= 30)))
  switch(change,
    real_groups = mixing(kind(), 0),
    kind_grows = mixing(kind(), 0.05),
    one_shift = moving(table, one),
    few_shifts = moving(table, some_of(numbers, 4)),
    all_shift = moving(table, numbers),
    one_spread = stretching(table, one),
    all_spread = stretching(table, numbers),
    noise = editing(table, some_of(numbers, 2), function(values, column, size, rows) {
      snapped(values + stats::rnorm(length(values), sd = 2 * size * stats::sd(column)), column)
    }),
    bad_join = spoiling(table, one, function(values, column) sample(column, length(values), TRUE)),
    imputed = spoiling(table, one, function(values, column) 0 * values + stats::median(column)),
    rounded = spoiling(table, one, function(values, column) signif(values, 1)),
    units = spoiling(table, one, function(values, column) snapped(2.2 * values, column)),
    selection = tilting(scores(3) %*% stats::rnorm(3)),
    interaction = tilting(apply(scores(2), 1, prod)),
    subgroup_grows = tilting(random_subgroup(table)),
    subgroup_moves = moving(table, some_of(numbers, 3), random_subgroup(table)),
    opposite_moves = {
      inside <- random_subgroup(table)
      moving(table, one, inside - mean(inside))
    }
  )
}

change_kinds <- c(
  "real_groups", "real_groups", "real_groups", "kind_grows", "one_shift", "few_shifts", "all_shift",
  "one_spread", "all_spread", "noise", "bad_join", "imputed", "rounded", "units", "selection",
  "interaction", "subgroup_grows", "subgroup_moves", "subgroup_moves", "opposite_moves"
)

# Returns a function from a size to two samples.
random_problem <- function(table, change) {
  height <- nrow(table$rows)
  most <- min(700, height / 5)
  least <- if (grepl("subgroup|opposite|interaction", change)) most / 6 else 15
  sizes <- round(least * (most / least)^stats::runif(1) * c(1, some_of(c(1, 1, 1, 0.4))))
  changed <- random_change(change, table)
  function(size) {
    # Weighted draws from many rows are slow, so they come from some.
    offered <- sample.int(height, min(height, 6000))
    draw <- function(count, odds) {
      taken <- sample.int(length(offered), count, prob = if (!is.null(odds)) odds[offered] + 1e-12)
      on.exit(offered <<- offered[-taken])
      offered[taken]
    }
    second <- if (inherits(changed, "odds")) {
      table$rows[draw(sizes[2], changed(size)), ]
    } else {
      changed(draw(sizes[2], NULL), size)
    }
    list(table$rows[draw(sizes[1], attr(changed, "first")), ], second)
  }
}

# Eight problems for each of the `tables`, named by table and change.
random_problems <- function(tables, seed) {
  set.seed(seed)
  do.call(c, lapply(tables, function(table) {
    changes <- sample(change_kinds, 8)
    stats::setNames(lapply(changes, random_problem, table = table), make.unique(changes, "_"))
  }))
}

# A `set` is "design" or "unseen".
problems_of <- function(set) {
  if (set == "design") random_problems(design_tables(), 1) else random_problems(unseen_tables(), 2)
}

# Each draws two samples.
sized_problems <- function(set) {
  sizes <- utils::read.csv("bench/real_problems.csv", row.names = 1)
  problems <- problems_of(set)
  Map(function(draw, size) function() draw(size), problems, sizes[names(problems), "size"])
}

# Robbins and Monro's search for the size, of at most 1, that is found two times in three.
found_size <- function(draw) {
  size <- 0.25
  for (step in 1:16) {
    pair <- draw(size)
    found <- compared_p_value(pair[[1]], pair[[2]], permutations = 39) <= 0.05
    size <- min(size * exp(3 * (2 / 3 - found) / step^0.7), 1)
  }
  size
}

write_problem_sizes <- function() {
  problems <- c(problems_of("design"), problems_of("unseen"))
  sizes <- parallel::mclapply(problems, function(draw) {
    set.seed(0)
    signif(suppressWarnings(found_size(draw)), 2)
  }, mc.cores = parallel::detectCores())
  utils::write.csv(data.frame(size = unlist(sizes)), "bench/real_problems.csv")
}
