# The views of prw_compare(): the ways in which it looks for a difference.

view_part <- function(view, ...) {
  weights <- c(...)
  data.frame(view = view, part = names(weights), weight = unname(weights))
}

local_view_names <- c(
  "shares of neighbourhoods", "within a stratum or a level", "within a kind of row"
)

# Each view has one or more statistics. Their weights were chosen for power on the problems in
# bench/ that are not marked as unseen. Any weights would give an exact level.
view_parts <- rbind(
  view_part("location of a few variables", some_locations = 2),
  view_part("location of many variables", all_locations = 6, given_locations = 2, shares = 25),
  view_part("distribution of one variable", one_transport = 1.5, one_shape = 0.3, many_levels = 1),
  view_part("missing values", one_gap = 1, all_gaps = 0.4),
  view_part("repeated or rounded values", repeats = 2),
  view_part("all variables up or down", common_shift = 0.5),
  view_part("overall spread", radius = 0.7, remoteness = 0.4),
  view_part("means, allowing for correlation", fine_means = 1.6, rank_means = 1),
  view_part("one variable given the others", offset = 0.45, misfit = 1.5),
  view_part("correlation of two variables", pair = 0.65),
  view_part("nearest neighbours", near_whitened = 2),
  view_part("projection of whitened data", whitened_means = 2.2),
  view_part("largest stretch", whitened_stretch = 3.2),
  view_part(local_view_names[1], cell_share = 1, cluster_mass = 3),
  view_part(local_view_names[2], level_mean = 7),
  view_part(local_view_names[3], cell_mean = 1, cell_means = 1.3, cell_relations = 1.5)
)

# All that C needs to compute every statistic under any labelling: see src/inference/views.h. It
# also has the `parts` that these data allow, with the `row` of each among C's statistics, and the
# numbers of the features of `columns` and `relations`, and the `places` that regions are made from.
#
# `pool` has its nuisance effects removed, and `recorded` has its values from before that.
build_views <- function(pool, recorded, coding, context) {
  store <- feature_store(context)
  given <- as_given(pool$values)
  variances <- colSums(given^2)
  own <- own_features(pool, recorded, coding, variances, store)
  columns <- own$columns
  prior <- 1 / sibling_counts(coding)
  summaries <- c(column_summaries(columns, prior, variance_prior(own$variances)), own$summaries)
  given <- principal_axes(given, context)
  summaries <- c(summaries, spread_out_summaries(pool, own, prior, given, context, store))
  given <- axis_coordinates(given, most = local_axes)
  core <- core_coding(coding, pool)
  scored <- scored_views(pool$values, core$nominal, store, context)
  families <- cell_families(
    scored$coordinates$tamed, scored$columns, factor_cells(pool, recorded, core), store, context
  )
  # The relations among a few of the columns cannot be laid to any one.
  if (!is.null(pool$sparse)) scored[c("relations", "means")] <- NULL
  summaries <- c(
    summaries, scored$summaries, cell_summaries(families, length(context$layout$sizes))
  )
  summaries <- Filter(Negate(is.null), summaries)
  # A design can leave nothing that varies, and then every labelling ties.
  if (length(summaries) == 0) {
    summaries$some_locations <- list(feature = 0L, factor = 1, weight = 0, sparse = TRUE)
  }
  located <- is.null(context$pair_rows)
  windows <- if (located) cell_windows(families)
  scan <- if (located) {
    second <- if (share_a_unit(variances, core$nominal)) given else scored$coordinates$tamed
    scan_graph(list(scored$coordinates$whitened, second), scored$original, context)
  }
  of_spaces <- function(name) Filter(Negate(is.null), lapply(scored$spaces, `[[`, name))
  statistics <- c(
    names(summaries), rep("window", length(windows)), sprintf("near_%s", names(of_spaces("graph"))),
    sprintf("%s_stretch", names(of_spaces("stretched"))),
    sprintf("%s_means", names(of_spaces("geometry"))),
    if (located) if (is_exact(context$layout) && nrow(given) >= 100) "cluster_mass" else "scan"
  )
  list(
    summaries = c(summaries, lapply(windows, `[[`, "summary")), graphs = of_spaces("graph"),
    stretched = of_spaces("stretched"), scan = scan, statistics = statistics,
    geometries = of_spaces("geometry"), layout = context$layout,
    table = c(
      with_separations(store$pack(), columns[, "location"], scored$means, context$layout), own$sums
    ),
    columns = columns, relations = scored$relations, 
    places = list(windows = windows, columns = scored$columns, original = scored$original),
    family = variable_family(columns, scored$relations, coding),
    parts = available_parts(statistics, pool, context)
  )
}

# Sums over all columns, for where the projections are left out or see only a part of the columns,
# and for shares. The last is the statistic of a PERMANOVA of Hellinger's distances, from their
# `axes`.
spread_out_summaries <- function(pool, own, prior, axes, context, store) {
  if (!has_projections(context) || !is.null(pool$evened %||% pool$sparse)) {
    list(
      all_locations = sum_of(own$columns[, "location"], prior),
      given_locations = sum_of(own$columns[, "location"], own$variances),
      shares = if (!is.null(pool$evened)) sum_of(store$add(axes$scores, "plain"), axes$variances)
    )
  }
}

# The `points` of one space, for projections and for stretches.
space_views <- function(points, context) {
  list(
    geometry = if (has_projections(context)) projection_geometry(points, context$layout$weights),
    stretched = list(points = points, point = seq_len(nrow(points)) - 1L)
  )
}

# The views of the columns' normal scores and tamed values.
scored_views <- function(values, nominal, store, context) {
  release_memory(context)
  scores <- column_scores(values, nominal, context)
  axes <- lapply(scores, principal_axes, context)
  means <- mean_features(scores$tamed, store, context$layout)
  columns <- if (looks_at_columns(ncol(values), context)) scores$tamed
  scores$tamed <- NULL
  relations <- relation_features(scores$normal, axes, store, context)
  views <- list(relations = relations, means = means, summaries = c(
    relation_summaries(relations), row_summaries(scores$normal, store), axis_summaries(axes, store)
  ))
  views$original <- first_equal_rows(scores$normal)
  scores <- NULL
  space <- function(geometry, ridge = NULL, most = 64) {
    release_memory(context)
    own <- axes[[geometry]]
    variances <- if (is.null(ridge)) own$variances else whitened_variances(own, ridge)
    axis_coordinates(own, variances, most)
  }
  views$coordinates <- list(
    tamed = space("tamed", most = local_axes), whitened = space("tamed", 0.3, local_axes)
  )
  views$columns <- columns %||% views$coordinates$tamed
  if (is_exact(context$layout)) {
    whitened <- space("tamed", 0.3)
    axes$tamed <- NULL
    views$spaces <- list(
      whitened = c(space_views(whitened, context), nearest_rows(whitened, context))
    )
    views$summaries$remoteness <- strongest_of(store$add(views$spaces$whitened$remote, "location"))
  }
  views
}

# With many more columns than rows, noise swamps the views that look at all columns at once. And a
# study with blocks or covariates is nearly always about means. Both give the views of location more
# weight. Among thousands of columns, such as genes, a real difference is usually shared by many.
available_parts <- function(statistics, pool, context) {
  parts <- view_parts
  parts$row <- match(parts$part, statistics) - 1L
  d <- max(ncol(pool$values), length(pool$sparse$names))
  width <- d / tested_rows(context)
  emphasis <- max(min(width / 1.5, 5), if (is.null(pool$blocks %||% pool$covariates)) 1 else 9)
  reweigh <- function(factor, ...) {
    chosen <- parts$part %in% c(...)
    parts$weight[chosen] <<- factor * parts$weight[chosen]
  }
  reweigh(emphasis, "some_locations", "all_locations", "given_locations")
  # Without projections, it falls to other views to find a small shift of many columns.
  if (!is_exact(context$layout)) {
    reweigh(4, "all_locations")
  } else if (!has_projections(context) && is.null(pool$evened %||% pool$sparse)) {
    reweigh(2.5, "fine_means", "rank_means")
    reweigh(0.4, "all_locations", "given_locations")
  }
  if (d > full_rank_limit) reweigh(5, "some_locations", "rank_means")
  parts <- parts[!is.na(parts$row), ]
  parts$log_weight <- log(normalise(parts$weight))
  parts
}

column_summaries <- function(columns, prior, variance_prior) {
  of <- function(...) columns[, c(...), drop = FALSE]
  list(
    some_locations = strongest_of(of("location"), prior * variance_prior, 0.4),
    one_transport = strongest_of(of(feature_classes$transport), prior, c(0.8, 0.8, 0.4, 0.4)),
    one_shape = strongest_of(of(feature_classes$shape), prior, rep(0.7, 5)),
    repeats = strongest_of(of(feature_classes$repeats), prior),
    one_gap = strongest_of(of("missing")), many_levels = strongest_of(of("levels"))
  )
}

# Thousands of columns are nearly always of one kind, such as genes, and those that vary most in the
# pool are then the likeliest to differ.
variance_prior <- function(variances) {
  if (length(variances) <= full_rank_limit) {
    return(1)
  }
  (rank(variances) / length(variances))^6
}

relation_summaries <- function(relations) {
  lapply(split(seq_len(NROW(relations)), as.character(relations$kind)), function(at) {
    strongest_of(relations$feature[at], relations$prior[at])
  })
}

row_summaries <- function(normal, store) {
  list(
    common_shift = strongest_of(store$add(rowSums(normal), "plain")),
    radius = strongest_of(store$add(rowSums(normal^2), "location"))
  )
}

# Hotelling's statistic with a ridge.
axis_summaries <- function(axes, store) {
  means <- lapply(axes, function(own) store$add(own$scores, "plain"))
  list(
    fine_means = sum_of(means$tamed, whitened_variances(axes$tamed, 0.003)),
    rank_means = sum_of(means$normal, whitened_variances(axes$normal, 0.3))
  )
}
