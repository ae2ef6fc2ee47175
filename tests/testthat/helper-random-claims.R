# Scores what a comparison says of a study from helper-random-designs.R. Each score is TRUE for a
# true claim, and NA where no such claim is made or its truth is not known.

claim_scores <- function(found, study) {
  change <- study$model$change
  variables <- found$variables
  own <- variables[variables$variable == paste0("y", change$column), ]
  other <- variables[variables$variable != paste0("y", change$column), ]
  other <- other[sample(nrow(other), min(nrow(other), 1)), ]
  covers <- function(row, truth) c(row$conf.low <= truth & truth <= row$conf.high, NA)[1]
  truth <- if (nrow(own) == 1) true_difference(study, own)
  c(
    changed_covered = covers(own, truth), unchanged_covered = covers(other, 0),
    distance_covered = distance_covered(found, study),
    wording_scores(own, change, truth, found$groups)
  )
}

wording_scores <- function(own, change, truth, groups) {
  if (nrow(own) == 0 || own$p.adjusted > 0.05) {
    return(c(kind = NA, group = NA, direction = NA))
  }
  kind <- startsWith(own$change, change$kind)
  in_group <- own$group == groups[change$group]
  upward <- grepl("higher|wider|more \"|more peaked", own$change)
  # Of two groups, the one that is described need not be the one that was changed.
  expected <- switch(change$kind, location = truth, spread = change$direction, shape = -1) *
    if (in_group || change$kind == "location") 1 else -1
  group <- in_group || length(groups) == 2
  scored <- kind && group && !grepl("skewed|repeated|given|mix", own$change)
  c(
    kind = kind, group = if (length(groups) > 2) group else NA,
    direction = if (scored) upward == (expected > 0) else NA
  )
}

# Some rows of a study drawn again, without and with the change, from the same random numbers.
counterfactual_tables <- function(model, rows, columns = seq_along(model$types)) {
  seed <- sample.int(1e6, 1)
  lapply(c(FALSE, TRUE), function(changed) {
    withr::with_seed(seed, draw_table(model, rep(changed, length(rows)), rows, columns))
  })
}

# What the change adds to the coefficient of the described group in a linear model of the design.
true_difference <- function(study, own) {
  model <- study$model
  rows <- which(model$rows$group == model$change$group)
  repeats <- ceiling(20000 / length(rows))
  tables <- counterfactual_tables(model, rep(rows, repeats), model$change$column)
  tables <- lapply(tables, function(table) {
    if (is.na(own$level)) table[[1]] else table[[1]] == own$level
  })
  if (own$level %in% c("(rare)", "(missing)")) {
    return(if (own$level == "(missing)") 0 else NA)
  }
  added <- numeric(length(model$rows$group))
  if (model$change$kind == "location") {
    added[rows] <- rowMeans(matrix(tables[[2]] - tables[[1]], length(rows)))
  }
  terms <- data.frame(described = study$arguments[[2]]$group == own$group)
  if (length(unique(model$rows$strata)) > 1) terms$block <- factor(model$rows$strata)
  if (!is.null(model$rows$covariates)) terms <- cbind(terms, model$rows$covariates)
  seen <- !is.na(study$arguments[[2]][[own$variable]])
  terms <- Filter(function(term) length(unique(term)) > 1, terms[seen, , drop = FALSE])
  if (is.null(terms$described)) {
    return(NA)
  }
  stats::coef(stats::lm(added[seen] ~ ., terms, weights = model$rows$weights[seen]))[[2]]
}

distance_covered <- function(found, study) {
  if (!is.null(found$pairs)) {
    changed <- found$groups[study$model$change$group]
    alike <- found$pairs[!found$pairs$group1 %in% changed & !found$pairs$group2 %in% changed, ]
    return(alike$conf.low[1] == 0)
  }
  truth <- if (length(found$projections) > 0) true_distance(found, study) else NA
  c(found$conf.int[1] <= truth * (1 + 1e-9) & truth <= found$conf.int[2], NA)[1]
}

# The PRW distance between the two populations, in a comparison's units.
true_distance <- function(found, study) {
  model <- study$model
  change <- model$change
  if (change$kind == "none") {
    return(0)
  }
  column <- paste0("y", change$column)
  if (change$kind == "location" && change$continuous) {
    return(change$size / if (is.null(found$scale)) 1 else found$scale[[column]])
  }
  # Where a design's effects are removed, other changes leave no one population.
  if (!study$factors$design %in% c("none", "chance weights") || any(grepl("levels", model$types))) {
    return(NA)
  }
  # The two tables differ in one column, so their distance has little noise.
  tables <- lapply(counterfactual_tables(model, rep(1, 1500)), as.matrix)
  start <- prw_control(starts = 1, tolerance = 1e-2)
  k <- ncol(found$projections[[1]])
  scale <- if (is.null(found$scale)) FALSE else found$scale
  prw_distance(tables[[1]], tables[[2]], k, scale = scale, control = start)$distance
}
