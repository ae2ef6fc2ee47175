# Studies with no difference, made from real tables. The rows are real, and only their labels are
# drawn, by a rule that the call is told of. Needs tests/testthat/helper-random-designs.R.
source("bench/real_tables.R")

null_factors <- function(tables, ...) {
  factors <- utils::modifyList(list(
    table = some_of(names(tables)),
    design = one_of(
      none = 1, strata = 1, pairs = 1, clusters = 1, adjust = 2, "adjust in strata" = 1,
      "adjust and weights" = 1, "weights to the treated" = 1.5, "weights to all rows" = 1.5,
      "overlap weights" = 1, "survey weights" = 1, "weights in strata" = 1
    ),
    rows = one_of("12-59" = 1, "60-249" = 2, "250-1000" = 2),
    groups = one_of("2" = 4, "3-4" = 1),
    columns = one_of("1-3" = 1, "4-12" = 2, "13-60" = 1),
    propensity = one_of(mild = 1, strong = 1, "near 0 and 1" = 1),
    gaps = one_of(none = 2, "by another column" = 1),
    scale = one_of(default = 2, within = 1)
  ), list(...))
  if (factors$design %in% c("none", "pairs", "clusters")) factors$propensity <- NA
  factors
}

# The standard deviation of the log odds.
propensity_spreads <- c(mild = 0.7, strong = 1.5, "near 0 and 1" = 2.5)

# A standardised score of the `confounders`, as a logistic regression of a real kind of row has it.
fitted_score <- function(confounders, kind) {
  terms <- stats::model.matrix(~., confounders)
  fitted <- suppressWarnings(
    stats::glm.fit(terms, kind == some_of(kind), family = stats::binomial())
  )
  ends <- stats::quantile(fitted$linear.predictors, c(0.02, 0.98))
  # Where a kind is separated from the rest, the fit runs off, and a linear one stands in.
  score <- if (diff(ends) < 12) fitted$linear.predictors else terms %*% stats::rnorm(ncol(terms)) /
    max(stats::sd(terms), 1)
  c(score - mean(score)) / max(stats::sd(score), 1e-9)
}

# Up to four columns, of which up to two are factors of a few levels.
pick_confounders <- function(rows) {
  factors <- names(Filter(function(column) is.factor(column) && nlevels(column) <= 6, rows))
  numbers <- names(Filter(is.numeric, rows))
  c(some_of(factors, 2), some_of(numbers, 4))[seq_len(min(some_of(c(1, 2, 4, 4)), length(numbers)))]
}

# Rows by groups.
group_chances <- function(score, count, spread) {
  slopes <- spread * sample(seq(-0.5, 0.5, length.out = count))
  odds <- exp(outer(score, slopes) + rep(stats::runif(count, 0, 1.2), each = length(score)))
  odds / rowSums(odds)
}

draw_groups <- function(chances) {
  1 + rowSums(t(apply(chances, 1, cumsum)) < stats::runif(nrow(chances)))
}

# Blocks of rows that are alike in a real column.
real_blocks <- function(rows, count) {
  ceiling(count * rank(xtfrm(some_of(rows)[[1]]), ties.method = "random") / nrow(rows))
}

# The `group` of each row, with its `strata`, `clusters` and `weights`.
null_labels <- function(factors, rows, score) {
  n <- nrow(rows)
  count <- within_range(factors$groups)
  by_score <- function(score) group_chances(score, count, propensity_spreads[[factors$propensity]])
  design <- factors$design
  if (design == "none") {
    return(list(group = draw_groups(group_chances(numeric(n), count, 0))))
  }
  if (design == "pairs") {
    strata <- real_blocks(rows, n %/% count)
    deal <- function(at) sample(rep_len(seq_len(count), length(at)))
    return(list(strata = strata, group = stats::ave(strata, strata, FUN = deal)))
  }
  if (design == "clusters") {
    clusters <- real_blocks(rows, min(count * sample(4:15, 1), n))
    return(list(clusters = clusters, group = sample(rep_len(1:count, max(clusters)))[clusters]))
  }
  strata <- if (grepl("strata", design)) real_blocks(rows, sample(2:5, 1))
  if (design == "strata") score <- stats::rnorm(5)[strata]
  if (design == "adjust in strata") score <- score + stats::rnorm(5, sd = 0.5)[strata]
  chances <- by_score(if (design == "survey weights") 0 * score else score)
  group <- draw_groups(chances)
  own <- chances[cbind(seq_len(n), group)]
  weights <- switch(design,
    "weights to the treated" = chances[, which.min(colSums(chances))] / own,
    "weights to all rows" = 1 / own,
    "overlap weights" = , "weights in strata" = 1 / rowSums(1 / chances) / own,
    "survey weights" = exp(propensity_spreads[[factors$propensity]] / 2 * pmin(score, 3)),
    "adjust and weights" = exp(0.6 * normal_scores(some_of(rows))[, 1])
  )
  list(group = group, strata = strata, weights = weights)
}

# Returns the `factors`, and the `arguments` of prw_compare().
real_null <- function(factors, tables) {
  table <- tables[[factors$table]]
  drawn <- some_of(seq_len(nrow(table$rows)), within_range(factors$rows))
  varies <- function(column) length(unique(column)) > 1
  rows <- Filter(varies, droplevels(some_of(table$rows[drawn, ], 70)))
  confounders <- pick_confounders(rows)
  labels <- null_labels(factors, rows, fitted_score(rows[confounders], table$kind[drawn]))
  adjusted <- startsWith(factors$design, "adjust")
  others <- sample(setdiff(names(rows), confounders))
  offered <- c(if (!adjusted) confounders, others)
  compared <- rows[utils::head(offered, within_range(factors$columns))]
  if (factors$gaps != "none") {
    chances <- stats::runif(1, 0.1, 0.6) * rank(xtfrm(some_of(rows)[[1]])) / nrow(rows)
    for (j in some_of(seq_along(compared), 3)) compared[stats::runif(nrow(rows)) < chances, j] <- NA
  }
  data <- data.frame(compared, rows[if (adjusted) confounders], .group = labels$group)
  arguments <- list(
    . ~ .group, data, strata = labels$strata, clusters = labels$clusters, weights = labels$weights,
    adjust = if (adjusted) stats::reformulate(sprintf("`%s`", make.names(confounders))),
    scale = if (factors$scale == "within") "within"
  )
  list(factors = factors, arguments = Filter(Negate(is.null), arguments))
}
