# One permutation test over all the views.
#
# Separate pilot shuffles put the statistics on one scale. The combined statistic is then a fixed
# function of a labelling, so its p-value is exact, and the test can stop early.

pilot_shuffles <- 200

# Returns the result of permutation_test(), with the `shuffling`, the number of `rows` that it used,
# the table of `views`, and the `evidence` on the variables if they are to be `explained`.
test_views <- function(pool, coding, options, tick, call, explained = FALSE) {
  # Roots give the rare shares of a composition a say, as in Hellinger's distance.
  if (!is.null(pool$evened)) pool$values <- sqrt(pool$evened)
  # Ties among distances are broken by the order of the rows, so it must be random.
  pool <- pool_rows(pool, value_order(pool)[sample.int(length(pool$group))])
  pool <- as_tested(with_even_clusters(without_idle_rows(pool)))
  shuffling <- new_shuffling(pool, options$permutations)
  # The bits of an optimised BLAS depend on its number of threads, and could move a p-value.
  settings <- utils::modifyList(run_settings(options$control, call), list(fast_blas = FALSE))
  recorded <- pool$values
  scaled <- !is.null(options$scale) && !isFALSE(options$scale)
  nominal <- core_coding(coding, pool)$nominal
  pool <- scale_pool(tested_residuals(pool, nominal), scaled, call, nominal)
  context <- list(layout = view_layout(pool, shuffling), settings = settings, call = call)
  views <- c(build_views(pool, recorded, coding, context), list(shuffling = shuffling))
  recorded <- NULL
  release_memory(context)
  observed <- labelled_statistics(as_observed(views), shuffling$labels, settings, call)$statistics

  solver <- function(tick) {
    labelling_solver(shuffled_views, views, settings, options$control, tick, call)
  }
  pilots <- solver(if (is.null(shuffling$others)) tick)(draw_tickets(shuffling, pilot_shuffles))
  scales <- calibrate(
    cbind(if (!is.null(shuffling$others)) observed, pilots$statistics), views$parts
  )
  evidence <- if (explained) observe_features(views, shuffling$labels, context)
  views$family <- rank_family(views$family, evidence$scores)

  rounds <- list()
  solve <- function(tickets) {
    rounds[[length(rounds) + 1]] <<- solved <- solver(tick)(tickets)
    combine_views(view_evidence(solved$statistics, scales))
  }
  seen <- view_evidence(observed, scales)
  result <- permutation_test(combine_views(seen), solve, shuffling, options)
  null <- join_chunks(rounds)
  c(result, list(
    shuffling = shuffling, rows = length(pool$group),
    views = view_table(seen, view_evidence(null$statistics, scales), result$p_value),
    evidence = if (explained) c(evidence, list(
      columns = views$columns, relations = views$relations, tallies = null$tallies,
      highest = null$statistics[nrow(null$statistics), ], values = pool$values, context = context,
      labels = shuffling$labels
    ))
  ))
}

as_observed <- function(views) {
  views$table$weight <- views$table$observed_weight %||% views$table$weight
  views
}

labelled_statistics <- function(views, labels, settings, call) {
  solved <- native(.Call(C_prw_view_statistics, views, list(labels = labels - 1L), settings), call)
  solved[c("statistics", "tallies")]
}

shuffled_views <- function(tickets, views, settings, call) {
  units <- length(views$shuffling$labels)
  blocks <- index_blocks(length(tickets), min(units / 8, 2^14 / settings$threads))
  join_chunks(with_labellings(views$shuffling, function(labelling) {
    lapply(blocks, function(block) {
      labelled_statistics(views, vapply(tickets[block], labelling, integer(units)), settings, call)
    })
  }))
}

# Each statistic's tail is taken to be exponential beyond its upper `tail_share`. Ranks alone would
# make every view's best labelling tie, and with a dozen views that would cost most of the power.
tail_share <- 0.15

calibrate <- function(pilots, parts) {
  cbind(parts, t(apply(pilots[parts$row, , drop = FALSE], 1, exponential_tail)))
}

# Where the tail of some statistics begins, and its mean length.
exponential_tail <- function(values) {
  ranked <- sort(values, decreasing = TRUE)
  count <- max(round(tail_share * length(values)), 1)
  edge <- ranked[min(count + 1, length(values))]
  least <- max(stats::sd(values) / 4, 1e-7 * abs(edge), 1e-12, na.rm = TRUE)
  c(edge = edge, unit = max(mean(ranked[seq_len(count)]) - edge, least))
}

# Minus the logarithm of the chance of lying so many units `beyond` the edge.
tail_surprise <- function(beyond) {
  odds <- beyond + log(1 / tail_share - 1)
  pmax(odds, 0) + log1p(exp(-abs(odds)))
}

# For each view (rows) and labelling: the logarithm of the weighted sum of its parts' 1 / p. A power
# a little below 1 lets several views with some evidence each add up.
view_evidence <- function(statistics, scales) {
  beyond <- (statistics[scales$row, , drop = FALSE] - scales$edge) / scales$unit
  terms <- 0.85 * tail_surprise(beyond) + log(scales$weight)
  rows <- split(seq_len(nrow(scales)), factor(scales$view, unique(scales$view)))
  do.call(rbind, lapply(rows, function(at) log_sum_exp(terms[at, , drop = FALSE])))
}

combine_views <- function(evidence) {
  pmax(log_sum_exp(evidence), 0)
}

# Over each column.
log_sum_exp <- function(terms) {
  highest <- terms[cbind(max.col(t(terms), "first"), seq_len(ncol(terms)))]
  highest + log(colSums(exp(terms - rep(highest, each = nrow(terms)))))
}

# Westfall and Young's step-down p-values, strongest view first. None is below that of the whole.
view_table <- function(observed, null, p_value) {
  ranked <- order(observed, decreasing = TRUE)
  adjusted <- numeric(length(ranked))
  highest <- -Inf
  for (step in rev(seq_along(ranked))) {
    highest <- pmax(null[ranked[step], ], highest)
    adjusted[step] <- share_reaching(highest, observed[ranked[step]])
  }
  data.frame(view = rownames(observed)[ranked], p.adjusted = pmax(cummax(adjusted), p_value))
}
