# What a comparison keeps for its plot and its table.

plotted_variables <- 6

# The `loadings` of the two axes, the `group` and the `scores` of some rows, and the leading
# `variables`: see plotted_variable(). As two variables can have one name, `variable_rows` has the
# place in `variables` of each row of `by_group`.
comparison_display <- function(input, adjusted, described, located, shown, axes) {
  axes$scores <- axes$scores[shown$place, , drop = FALSE]
  leading <- lapply(seq_len(min(nrow(described$variables), plotted_variables)), function(row) {
    plotted_variable(described$variables[row, ], described$by_group, input, adjusted, shown$place)
  })
  c(axes, list(
    group = shown$design$group, variables = leading, regions = located$panels,
    variable_rows = match(described$by_group$owner, described$variables$owner)
  ))
}

drawn_rows <- function(shown) {
  design <- shown$design
  members <- split(seq_along(design$group), design$group)
  rows <- lapply(members, function(at) at[thin_by_mass(design$weights[at], plotted_rows)])
  shown_rows(shown, unlist(rows, use.names = FALSE))
}

# The `loadings` of the two axes, and the `scores` of all `adjusted` rows. Without a `fit`, the axes
# are found from the `drawn` ones.
comparison_axes <- function(adjusted, fit, drawn, coding, options, call) {
  fit <- fit %||% common_axes(drawn, coding, options, call)
  values <- apply_geometry(adjusted, fit$geometry)
  scores <- project_rows(values, fit$center, fit$scale, fit$projection)
  list(loadings = fit$projection, scores = unname(scores))
}

# A category or a flag has the `group_shares` of its levels, and the `level` that its change names.
# A number has the `values` of the rows that are `drawn` and the `quartiles` of all, or the values
# of a `partner` too if their relation has changed. Either is `adjusted` if the design's effects are
# removed from it.
plotted_variable <- function(found, by_group, input, adjusted, drawn) {
  observations <- input$observations
  design <- input$design
  coding <- observations$coding
  plotted <- list(
    name = found$variable, change = found$change, p.adjusted = found$p.adjusted,
    q.value = found$q.value, adjusted = !is.null(by_group$adjusted), weighted = is_weighted(design)
  )
  shares <- plotted_shares(found, by_group[by_group$owner == found$owner, ], input)
  if (!is.null(shares)) {
    plotted$adjusted <- plotted$adjusted && found$kind != "missing"
    level <- if (is.na(found$level)) colnames(shares)[2] else found$level
    return(c(plotted, list(group_shares = shares, level = level)))
  }
  values <- function(column) {
    recorded <- observed_columns(observations, column)
    if (is_dense(observations)) {
      replace(adjusted[, column], is.na(recorded), NA)
    } else {
      drop(adjusted_values(recorded, tested_design(design)))
    }
  }
  own <- values(found$column)
  plotted$values <- own[drawn]
  plotted$quartiles <- group_quartiles(own, design)
  plotted$form <- time_forms(coding)[[found$owner]]
  if (found$kind == "relation" && !is.na(found$partner)) {
    plotted$partner <- coding$name[found$partner]
    plotted$partner_values <- values(found$partner)[drawn]
  }
  plotted
}

# A column for each group, of the `values` that are not missing.
group_quartiles <- function(values, design) {
  vapply(unname(split(seq_along(values), design$group)), function(rows) {
    rows <- rows[!is.na(values[rows])]
    own <- if (length(rows) > 0) summarise_rows(cbind(values[rows]), design$weights[rows])
    c(own$q1, own$median, own$q3, NA_real_, NA_real_, NA_real_)[1:3]
  }, numeric(3))
}

# Groups by levels, from a variable's `own` rows of `by_group`; or NULL for a number.
plotted_shares <- function(found, own, input) {
  count <- length(input$groups)
  coding <- input$observations$coding
  first <- own[seq_len(count), ]
  two_levels <- function(upper, names) {
    matrix(c(1 - upper, upper), count, dimnames = list(NULL, names))
  }
  shares <- if (found$kind == "missing") {
    gaps <- is.na(observed_columns(input$observations, match(found$owner, coding$owner)))
    missing <- block_means(gaps, input$design$weights, input$design$group)
    two_levels(missing, c("recorded", found$level))
  } else if (coding$nominal[found$column] && nrow(own) > 0) {
    matrix(adjusted_or(own, "share"), count, dimnames = list(NULL, unique(own$level)))
  } else if (found$step > 0 && found$kind != "relation" && is.na(found$unit)) {
    ends <- found$least + c(0, found$step)
    names <- coding$levels[[found$owner]][ends] %||% format(ends, digits = 4, trim = TRUE)
    two_levels((adjusted_or(first, "mean") - found$least) / found$step, names)
  }
  if (!is.null(shares)) replace(shares, is.na(shares), 0)
}

adjusted_or <- function(rows, field) {
  if (is.null(rows$adjusted)) {
    rows[[field]]
  } else {
    ifelse(is.na(rows$adjusted), rows[[field]], rows$adjusted)
  }
}

# For three or more groups: the plane that is closest to the axes which set each apart from the
# rest, as a fit would have it.
common_axes <- function(shown, coding, options, call) {
  fitted <- in_geometry(shown, list(limits = outer_limits(shown$adjusted)), coding, call)
  in_x <- group_indicators(shown$design$group) > 0
  found <- quick_projections(
    fitted$values, array(shown$design$weights, dim(in_x)), in_x,
    neutral_settings(options$control, 1L, call), call
  )
  weights <- sqrt(found$cost / max(found$cost, 1e-300) * colMeans(in_x)) + 1e-6
  d <- ncol(shown$adjusted)
  loadings <- svd(do.call(cbind, found$axes) * rep(weights, each = d), nu = min(2, d), nv = 0)$u
  loadings <- with_positive_peaks(loadings)
  dimnames(loadings) <- list(coding$name, paste0("PRW", seq_len(ncol(loadings))))
  list(
    projection = loadings, center = colMeans(fitted$values) * (fitted$divisors %||% 1),
    scale = fitted$divisors
  )
}
