test_that("a feature's evidence is half of the analysis of variance's chi-square", {
  set.seed(1)
  group <- rep(1:2, 350)
  values <- normal_rows(700, 70) + 0.2 * group
  context <- view_context(group)
  chi_square <- 699 * drop(stats::cor(values, group))^2
  for (set in instruction_sets()) {
    context$settings$instruction_set <- match(set, instruction_sets()) - 1L
    views <- bare_views(context, values)
    evidence <- observe_features(views, group, context)$evidence[views$numbers + 1]
    expect_equal(2 * evidence, chi_square, tolerance = 0.01)
  }
})

test_that("over all labellings, evidence has the mean of its chi-square", {
  set.seed(1)
  group <- c(1L, 2L, 1L, 2L, 1L, 2L, 1L, 2L, 2L, 1L)
  strata <- rep(1:2, c(6, 4))
  context <- view_context(group, strata = strata)
  views <- bare_views(context, stats::rexp(10) + 9 * strata)
  every <- cbind(group, other_labellings(group, strata))
  evidence <- apply(every, 2, function(labels) observe_features(views, labels, context)$evidence[2])
  expect_equal(mean(evidence), 1 / 2)
})

test_that("one rare value in a small group is weak evidence", {
  group <- rep(1:2, c(10, 990))
  context <- view_context(group)
  views <- bare_views(context, replace(numeric(1000), 1, 1))
  # Its chance is 1 in 100, and its chi-square of 99 would claim 1 in 1e22.
  expect_lt(observe_features(views, group, context)$evidence[2], 2 * log(100))
})

test_that("scores are normal scores, and a far value does not flatten the rest", {
  values <- cbind(c(3, 1, 1, 7, 5, 2, 8, 6, 4, 1e300), 0.3 + c(0, 5e-17))
  scores <- column_scores(values, FALSE, view_context(rep(1:2, 5)))
  expected <- stats::qnorm((rank(values[, 1]) - 0.5) / 10)
  expect_equal(scores$normal[, 1], expected - mean(expected))
  expect_equal(stats::cor(scores$winsorised[-10, 1], values[-10, 1]), 1)
  expect_gt(stats::sd(scores$winsorised[-10, 1]), 0.5)
  expect_equal(c(scores$normal[, 2], scores$winsorised[, 2]), numeric(20))
})

test_that("principal axes are those of prcomp() in every shape", {
  set.seed(1)
  for (shape in list(c(40, 6), c(8, 30), c(6, 1100))) {
    values <- centre_columns(normal_rows(shape[1], shape[2]))
    axes <- principal_axes(values, view_context(1:2))
    expected <- stats::prcomp(values)$x[, seq_len(min(shape - 1:0))]
    expect_equal(abs(axis_coordinates(axes)), abs(unname(expected)))
  }
})

test_that("residuals are those of a regression on the other columns", {
  set.seed(1)
  values <- centre_columns(normal_rows(50, 4) %*% matrix(stats::runif(16), 4))
  context <- view_context(1:2)
  residuals <- column_residuals(principal_axes(values, context), 0, context)
  expected <- stats::residuals(stats::lm(values[, 2] ~ values[, -2]))
  expect_equal(stats::cor(residuals[, 2], expected), 1)
})

test_that("neighbours are the nearest rows of other clusters", {
  set.seed(1)
  points <- centre_columns(normal_rows(300, 3))
  clusters <- rep(1:100, each = 3)
  distances <- unname(as.matrix(stats::dist(points))) + 100 * outer(clusters, clusters, "==")
  nearest <- apply(distances, 2, order)[1:4, ]
  found <- find_neighbours(points, 4, clusters, view_context(1:2))
  expect_identical(found$row + 1L, c(nearest))
  expect_equal(found$squared_distance, apply(distances, 2, sort)[1:4, ]^2, tolerance = 1e-6)
})

test_that("a projection's statistic is exact on a line, and at most the distance elsewhere", {
  pair <- named_pair()
  group <- rep(1:2, c(30, 25))
  context <- view_context(group)
  distance <- function(columns) {
    points <- rbind(pair$x, pair$y)[, columns, drop = FALSE]
    views <- bare_views(context, projection = list(projection_geometry(points, rep(1, 55))))
    labelled_statistics(views, group, context$settings, user_call)$statistics[1] / sqrt(
      30 * 25 / 55
    )
  }
  expect_equal(distance("d"), line_distance(pair$x[, "d"], pair$y[, "d"]))
  share <- distance(1:4)^2 / prw_distance(pair$x, pair$y, 1)$cost_upper
  expect_true(share > 0.9 && share <= 1 + 1e-9)
})

test_that("many rows become cells that keep their mean and their outermost rows", {
  set.seed(1)
  points <- normal_rows(3000, 5)
  space <- projection_geometry(points, rep(1, 3000))
  expect_identical(nrow(space$points), 640L)
  expect_equal(colMeans(space$points[space$point + 1, ]), colMeans(points))
  expect_equal(space$points[1, ], points[which.max(rowSums(points^2)), ])
})

test_that("the step-down counts are Westfall and Young's", {
  set.seed(1)
  group <- rep(1:2, 10)
  context <- view_context(group)
  views <- bare_views(context, normal_rows(20, 6) + outer(group, c(1, 0, 0.6, 0, 0, 0.3)))
  views$family <- list(count = 6, feature = 1:6, owner = 0:5, log_prior = numeric(6))
  shuffles <- replicate(50, sample(group))
  scores_of <- function(labels) observe_features(views, labels, context)$scores
  observed <- scores_of(group)
  null <- apply(shuffles, 2, scores_of)
  ranked <- order(observed, decreasing = TRUE)
  reaching <- vapply(1:6, function(step) {
    sum(apply(null[ranked[step:6], , drop = FALSE], 2, max) >= observed[ranked[step]])
  }, 0)
  views$family <- rank_family(views$family, observed)
  tallies <- labelled_statistics(views, shuffles, context$settings, user_call)$tallies
  expect_equal(tallies[1:6], reaching)
  expect_equal(max_t_p_values(observed, null)[ranked], cummax((1 + reaching) / 51))
  expect_equal(
    cumsum(tallies[7:12]), vapply(observed[ranked], function(score) sum(null >= score), 0)
  )
})

test_that("a group's stretch is the largest eigenvalue of its excess second moment", {
  set.seed(1)
  group <- rep(1:2, c(90, 30))
  points <- centre_columns(normal_rows(120, 20) * (1 + 4 * outer(group == 2, 1:20 == 3)))
  context <- view_context(group)
  excess <- crossprod(points[group == 2, ]) - crossprod(points) / 4
  expected <- max(abs(eigen(excess)$values)) / sqrt(30 * 3 / 4)
  for (set in instruction_sets()) {
    context$settings$instruction_set <- match(set, instruction_sets()) - 1L
    views <- bare_views(context, stretch = list(list(points = points, point = 0:119)))
    found <- labelled_statistics(views, group, context$settings, user_call)$statistics
    expect_equal(found[1], expected, tolerance = 1e-4)
  }
})

test_that("a term within a set is the feature of a column that is 0 elsewhere", {
  set.seed(1)
  group <- rep(1:2, each = 30)
  context <- view_context(
    group, strata = rep(1:2, each = 3, length.out = 60), clusters = rep(1:20, each = 3)
  )
  rows <- sample(60, 25)
  values <- normal_rows(25, 2)
  product <- values[, 1] * values[, 2] - 0.2 * rowSums(values^2)
  stores <- replicate(2, feature_store(context$layout, context), simplify = FALSE)
  stores[[1]]$add(replace(numeric(60), rows, product), "plain")
  stores[[2]]$add_terms(values, list(rows), list(set = 1, first = 1, second = 2, bend = 0.2))
  tables <- lapply(stores, pack_features, context$layout, context)
  expect_identical(tables[[2]], tables[[1]])
})

test_that("cells are the clusters, and so are some branches of their tree", {
  set.seed(1)
  cluster <- sample(9, 900, TRUE)
  points <- centre_columns(cbind(cluster %% 3, (cluster - 1) %/% 3) + normal_rows(900, 2) / 12)
  context <- view_context(rep(1:2, 450))
  expect_identical(kmeans_cells(points, 9, context)[[1]], numbered(cluster))
  branches <- tree_branches(points, context)
  sets <- apply(branches$holds[, branches$cell] > 0, 1, which)
  expect_true(all(c(split(1:900, cluster), list(1:900)) %in% sets))
})

test_that("a pair has the same evidence in shared views as in views of its own", {
  set.seed(1)
  group <- rep(1:3, 40)
  strata <- rep(1:2, each = 60)
  values <- matrix(sample(c(0, 1), 360, TRUE, 2:1), 120)
  parts <- data.frame(row = 0L, log_weight = 0)
  shared <- bare_views(view_context(group, strata = strata), values, parts = parts)
  shared$summary <- list(strongest_of(shared$numbers))
  kept <- which(group != 2)
  pair <- list(
    units = kept - 1L, labels = (group[kept] == 3) + 0L, stratum = strata[kept] - 1L,
    strata = 2, seed = 1
  )
  context <- view_context(pair$labels + 1L, strata = strata[kept])
  found <- observe_pairs(shared, list(pair), 20, 0, context)
  own <- observe_features(bare_views(context, values[kept, ]), pair$labels + 1L, context)
  expect_equal(c(found$evidence), own$evidence, tolerance = 0.01)
})

test_that("the scan averages over its links twice, and adds up connected nodes beyond 2", {
  graph <- two_way_links(c(1L, 2L, 3L, 4L, 1L), c(2L, 3L, 4L, 5L, 2L), c(1, 2, 3, 4, 5))
  links <- matrix(0, 5, 5)
  links[cbind(1:4, 2:5)] <- c(6, 2, 3, 4)
  step <- prop.table(links + t(links), 1)
  context <- view_context(1:2)
  values <- c(3, -1, 4, 1, -5)
  expect_equal(average_links(values, graph, context), step %*% step %*% values)
  expect_equal(average_links(values, graph, context, TRUE), (step %*% step)^2 %*% values)
  found <- .Call(C_prw_clusters, list(scores = c(2.5, 4, -3, 1, 2.25)), graph)
  expect_equal(found$cluster, c(1, 1, 2, 0, 3))
  expect_equal(found$mass[1:3], c(2.5, 1, 0.25))
})

test_that("no statistic depends on the labels", {
  set.seed(1)
  values <- normal_rows(200, 4)
  strata <- rep(1:2, each = 100)
  options <- check_comparison(19, Inf, TRUE, 0.95, FALSE, prw_control(), user_call)
  views_for <- function(group) {
    design <- plain_design(group, strata = strata, blocks = strata)
    study <- blind_study(plain_observations(values), design, options, user_call)
    views <- study_views(study, cell_windows(study$blinded))
    views[names(views) != "shuffling"]
  }
  expect_identical(views_for(rep(1:2, 100)), views_for(c(replicate(2, sample(rep(1:2, 50))))))
})

test_that("a statistic is one builder and one row of the table", {
  set.seed(1)
  options <- check_comparison(19, Inf, NULL, 0.95, FALSE, prw_control(), user_call)
  design <- plain_design(rep(1:2, 30))
  study <- blind_study(plain_observations(normal_rows(60, 3)), design, options, user_call)
  largest <- function(blinded) {
    strongest_of(blinded$store$add(apply(column_form(blinded, "normal"), 1, max), "location"))
  }
  table <- c(statistic_table(), list(largest = statistic_row("largest value", 1, largest)))
  built <- build_statistics(study$blinded, table)
  expect_identical(built$views[["largest"]], "largest value")
  expect_equal(sum(built$weights), 1)
})

test_that("a statistic that is constant but for rounding costs no power", {
  # The residuals of a pair mirror each other, so one column has the same stretch in any labelling.
  p_values <- vapply(1:12, function(seed) {
    seeded_comparison(extra ~ group, sleep, strata = ID, permutations = 999, seed = seed)$p.value
  }, 0)
  expect_lt(max(p_values), 0.02)
})
