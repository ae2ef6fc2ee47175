# One small call into each C routine, and each way out of one. For valgrind, and with the argument
# "gctorture" for a garbage collection at every allocation.
library(prw)
torture <- "gctorture" %in% commandArgs()
set.seed(1)
x <- matrix(rnorm(120), 30)
y <- matrix(rt(100, 3), 25)
internal <- asNamespace("prw")
settings <- internal$solver_settings(prw_control(threads = 1), 2L, "realm", list(), 4, NULL)
verbose <- utils::modifyList(settings, list(verbose = TRUE, starts = 1))
entropic <- c(list(eta = 1, max_iterations = 50, dense = TRUE), settings)
knots <- list(points = x, weights = rep(1, 30), softening = rep(1, 30), order = 2)
earth <- list(x = x, y = y, p = 1)
cost <- abs(tcrossprod(x, y))
weights <- c(rep(1 / 25, 25), rep(1 / 30, 30))
labels <- rep(c(0, 1), 15)
design <- list(group = rep(1:2, 15), weights = rep(1, 30), strata = rep(1L, 30))
views_of <- function(design, pair_rows = NULL) {
  observations <- internal$new_observations(x, internal$plan_coding(x, NULL, NULL, NULL))
  options <- list(permutations = 9, settings = settings)
  study <- internal$blind_study(observations, design, options, NULL, pair_rows)
  internal$study_views(study, if (is.null(pair_rows)) internal$cell_windows(study$blinded))
}
views <- views_of(design)
views$family <- internal$rank_family(views$family, c(1, 3, 2, 0))
layout <- views$layout
modelled <- views_of(c(design[-2], list(covariates = y[c(1:25, 1:5), 1:2], weights = 1:30)))
by_chances <- list(
  labels = design$group, members = 0:29, ends = 30L, chances = modelled$layout$model$chances
)
shuffles <- list(labels = as.integer(c(labels, rev(labels))))
pair_views <- views_of(design, 30)
pair <- list(units = 0:29, labels = design$group - 1L, stratum = integer(30), strata = 1, seed = 1)
tails <- rep(1, nrow(pair_views$parts))
pairs <- list(
  pairs = list(pair), first = 0, counts = 30, clear_level = 0.1, edge = tails, unit = tails
)
terms <- list(members = 0:29, ends = c(10L, 30L), set = 1L, first = 0L, second = 2L, bend = 0.5)
features <- .Call(internal$C_prw_features, x, list(kinds = 0:12), layout, settings)
packed <- list(blocks = list(features), values = 0L)
request <- internal$estimate_request(1:2, prw_control(), projections = TRUE)
in_pieces <- c(request, list(sampling = list(
  piece = 0:54 %/% 5L, stratum = integer(11), errors = x[1:11, ], shift = x[12, ]
)))
masses <- list(1:30 / 30, rep(1, 25))
calls <- alist(
  .Call(internal$C_prw_estimate, list(x, y), masses, 1:2, request, settings),
  .Call(internal$C_prw_estimate, list(x, y), masses, 1:2, in_pieces, settings),
  .Call(internal$C_prw_relax, x, y, NULL, NULL, c(list(max_iterations = 9), settings)),
  .Call(internal$C_prw_product, x, NULL, settings),
  .Call(internal$C_prw_column_scores, x, layout, settings),
  .Call(internal$C_prw_features, round(x), list(kinds = 0:12), layout, settings),
  .Call(internal$C_prw_pack_features, packed, layout, settings),
  .Call(internal$C_prw_pack_features, packed, modelled$layout, settings),
  .Call(internal$C_prw_view_statistics, modelled, shuffles, settings),
  .Call(internal$C_prw_shuffle, by_chances, 1L),
  .Call(internal$C_prw_observe_pairs, pair_views, replace(pairs, "counts", 1), settings),
  .Call(internal$C_prw_shuffle_pairs, pair_views, pairs, settings),
  .Call(internal$C_prw_step_down, list(thresholds = x[, 1], null = x)),
  .Call(internal$C_prw_part_evidence, x, x, views$parts, settings),
  .Call(internal$C_prw_terms, x, terms, modelled$layout, settings),
  .Call(internal$C_prw_nearest_centres, x, y, settings),
  .Call(internal$C_prw_eigen, tcrossprod(rbind(x, y, y)), settings),
  .Call(internal$C_prw_column_peaks, x),
  internal$centre_columns(x),
  internal$sd_within_blocks(x, rep(1, 30), rep(1:2, 15)),
  .Call(internal$C_prw_less_block_means, x, list(count = 2, block = rep(0:1, 15), share = labels)),
  .Call(internal$C_prw_features, x, list(kinds = 2L, gaps = rep(0:1, 60)), layout, settings),
  .Call(internal$C_prw_neighbours, x, list(count = 4, unit = 1:30), settings),
  .Call(internal$C_prw_average_links, list(values = x, squared = TRUE), views$scan, settings),
  .Call(internal$C_prw_clusters, list(scores = 3 * x[, 1]), views$scan),
  .Call(internal$C_prw_view_statistics, views, shuffles, settings),
  .Call(internal$C_prw_feature_evidence, views, shuffles, settings),
  .Call(internal$C_prw_column_transport, x, labels / 15, (1 - labels) / 15, settings),
  .Call(internal$C_prw_shuffle, list(labels = 1:5, members = 0:4, ends = c(2L, 5L)), 1L),
  .Call(internal$C_prw_solve, x, y, NULL, NULL, settings),
  tryCatch(.Call(internal$C_prw_solve, x, y, NULL, NULL, verbose), message = conditionMessage),
  .Call(internal$C_prw_solve, x * 1e200, y, NULL, NULL, settings)$failure,
  .Call(internal$C_prw_solve_pairs, list(x, y), list(NULL, NULL), 1:2, settings),
  .Call(internal$C_prw_solve_labellings, x, labels, 1 - labels, settings),
  .Call(internal$C_prw_exact_points, list(x = x, y = y, p = 2), labels, NULL, settings),
  .Call(internal$C_prw_exact_matrix, cost, weights, NULL, settings),
  .Call(internal$C_prw_sinkhorn, cost, weights, entropic),
  .Call(internal$C_prw_sinkhorn, replace(earth, "p", 2), weights, replace(entropic, "dense", 0)),
  .Call(internal$C_prw_exact_points, earth, labels, NULL, settings),
  .Call(internal$C_prw_shepard, knots, x, y, settings),
  .Call(internal$C_prw_cost_matrix, earth, settings),
  .Call(internal$C_prw_cost_range, earth, settings),
  .Call(internal$C_prw_mean_cost, earth, weights, Inf, settings),
  .Call(internal$C_prw_span, t(x), settings),
  .Call(internal$C_prw_machine)
)
for (call in calls) {
  expected <- eval(call)
  gctorture(torture)
  again <- eval(call)
  gctorture(FALSE)
  stopifnot(identical(again, expected))
}
if (!torture) {
  wide <- matrix(rnorm(2000), 10)
  print(prw_distance(wide[1:4, ], wide[5:10, ], debias = TRUE)$estimate)
  large <- fragmented_hypercube(450, 3)
  print(prw_distance(large$x, large$y, control = prw_control(cells = 32, threads = 2))$cost)
  print(ot_exact(x = matrix(rnorm(4800), 1600), y = matrix(rnorm(4530), 1510))$cost)
  groups <- list(a = x, b = y, c = x + 9)
  print(prw_screen(groups, reference = "a", clusters = c(1:55, rep(56, 30)))$p.value)
  print(prw_screen(lapply(groups, rep, 3), reference = "a")$p.value)
  print(prw_screen(groups[1:2], adjust = ~weights)$p.value)
  brief <- prw_control("paper", start = "random", max_iterations = 5)
  for (method in internal$solver_methods) {
    print(suppressWarnings(prw_distance(x, y, method = method, control = brief))$cost)
  }
}
