# Reads one table whose rows are labelled by group.

# The pairs of groups grow as the square of their number. A screen has no such limit.
group_limits <- c(distance = 10000, comparison = 2000)

check_group_limit <- function(count, most, name, call) {
  if (count > most) {
    abort(c(
      sprintf("`%s` has %s, and the limit is", name, count_of(count, "group")),
      paste0(format_count(most), "."), "`prw_screen()` compares any number with one reference."
    ), c("prw_error_limit", "prw_error_groups", "prw_error_argument"), call)
  }
}

# As prepare_sample_list(), for the groups among the rows `chosen` of the double matrix `values`.
# Row numbers, in messages and in the result, are those of `values`. `names` are what messages call
# it and `groups`.
prepare_groups <- function(values, groups, weights, scale, na.rm, call, names = c("x", "groups"),
                           chosen = seq_len(nrow(values)), levels = NULL, gaps = FALSE,
                           most_groups = group_limits[["distance"]]) {
  na.rm <- check_flag(na.rm, "na.rm", call)
  n <- nrow(values)
  refuse_if_transposed(NROW(groups), dim(values), names[1], call)
  warn_if_reordered(base::names(groups), rownames(values), names[2], call)
  warn_if_distances(list(values), names[1], call)
  groups <- check_labels(groups, n, names[2], call, chosen, na.rm || gaps)
  check_group_limit(nlevels(groups), most_groups, names[2], call)
  warn_if_alike(base::levels(groups), backtick(names[2]), call)
  chosen <- chosen[!is.na(groups)]
  groups <- groups[!is.na(groups)]
  if (length(chosen) == 0) {
    abort(sprintf("`%s` has no rows left to compare.", names[1]), "prw_error_empty", call)
  }
  if (!all_finite(values)) {
    # Rows that were left out may hold anything.
    values[-chosen, ] <- 0
  }
  complete <- chosen %in% usable_rows(values, na.rm, names[1], call, gaps)
  chosen <- chosen[complete]
  members <- split(seq_along(chosen), groups[complete], drop = TRUE)
  rows <- lapply(members, function(at) chosen[at])
  warn_if_blank(unlist(rows[is_blank(base::names(rows))]), names[2], call)
  weights <- check_weights(weights, n, "weights", call, chosen, rownames(values))

  within <- sprintf("[%s == %s", names[2], quote_text(base::names(members)))
  data <- prepare_sample_list(
    lapply(rows, function(at) values[at, , drop = FALSE]),
    lapply(members, function(at) weights[at]), scale, FALSE, call,
    names = paste0(names[1], within, ", ]"), weight_names = paste0("weights", within, "]"),
    levels = levels, gaps = gaps
  )
  data$rows <- rows
  data$n[] <- n
  data$row_names <- lapply(rows, function(at) rownames(values))
  data
}
