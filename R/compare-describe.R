# The third stage of a comparison: how each variable differs. The test has decided whether it does.
# Here it is described by plain summaries within the design, which the result also holds.

# Above this q-value, only a variable's mean is described.
described_level <- 0.5

# `input` is from read_comparison() and `tested` from test_comparison(). Returns
#   `variables`  strongest first, with all that the later stages need of each
#   `by_group`   from by_group_table(), with the number of each row's variable in `owner`
describe_comparison <- function(input, tested, options, call) {
  pool <- input$pool
  coding <- input$coding
  model <- contrast_model(pool)
  shown <- as_shown(pool)
  layout <- plain_layout(length(pool$group))
  context <- list(layout = layout, settings = run_settings(options$control, call), call = call)
  summaries <- column_summaries_by_group(pool, model)

  found <- leading_columns(tested, coding)
  found <- cbind(found, value_steps(pool$values)[found$column, ])
  examined <- which(found$q.value <= described_level & found$step == 0)
  for (rows in lapply(index_blocks(length(examined), 4 * nrow(shown$values)), function(at) examined[at])) {
    columns <- found$column[rows]
    found[rows, c("kind", "group", "score", "stretch")] <- change_kinds(
      pool$values[, columns, drop = FALSE], shown$values[, columns, drop = FALSE],
      tested$leanings$repeats[columns, , drop = FALSE], model, context
    )
  }
  related <- which(!is.na(found$relation) & abs(found$score) < own_change_score)
  relations <- lapply(related, function(row) relation_change(found[row, ], shown, coding, input$groups))
  found$group[related] <- vapply(relations, `[[`, 1L, "group")

  found <- cbind(found, measure_differences(found, pool, coding, summaries, model))
  found <- word_changes(with_sizes(found, shown, coding, context), coding, input$groups)
  for (field in c("change", "size", "effect")) {
    found[[field]][related] <- unlist(lapply(relations, `[[`, field))
  }
  found$kind[related] <- "relation"
  found <- found[order(found$p.adjusted, -found$evidence), ]
  list(
    variables = `rownames<-`(found, NULL), by_group = by_group_table(input, summaries, model)
  )
}

# A row for each variable that has columns: the test's verdict, and the `column` and `group` whose
# location has the most evidence, with that `score`. So a factor is described by its clearest level.
leading_columns <- function(tested, coding) {
  scores <- tested$leanings$location
  group <- if (ncol(scores) == 2) rep(2L, nrow(scores)) else max.col(abs(scores), "first")
  score <- scores[cbind(seq_along(group), group)]
  ranked <- order(coding$owner, -abs(score))
  verdict <- tested$variables
  column <- ranked[match(seq_along(coding$variables), coding$owner[ranked])]
  column <- ifelse(is.na(verdict$kind), column, verdict$column)
  data.frame(
    variable = coding$variables, evidence = verdict$score, verdict[c("p.adjusted", "q.value", "partner")],
    relation = verdict$kind, column, kind = "location", group = group[column], score = score[column],
    stretch = 0
  )[!is.na(column), ]
}

# For each column that has just two values, the `least` and the `step` to the other. Otherwise both are 0.
value_steps <- function(values) {
  blocks <- lapply(index_blocks(ncol(values), nrow(values)), function(columns) {
    block <- values[, columns, drop = FALSE]
    unlike <- block != rep(block[1, ], each = nrow(block))
    other <- block[cbind(max.col(t(unlike), "first"), seq_along(columns))]
    two <- colSums(unlike & block != rep(other, each = nrow(block))) == 0
    list(least = two * pmin(other, block[1, ]), step = two * abs(other - block[1, ]))
  })
  list2DF(join_chunks(blocks))
}

# Adds the `change` in words, and puts the `effect` of a change in spread or shape in place.
word_changes <- function(found, coding, groups) {
  higher <- ifelse(found$q.value <= described_level & found$step == 0, found$score, found$difference) > 0
  words <- change_words[cbind(match(found$kind, rownames(change_words)), 1 + higher)]
  nominal <- coding$nominal[found$column]
  found$level <- ifelse(nominal, coding$level[found$column], NA_character_)
  words[nominal] <- paste("location:", ifelse(higher, "more", "less"), quote_text(found$level))[nominal]
  found$change <- paste(words, "in", group_phrases(groups)[found$group])
  found$change[found$kind == "location" & found$effect == 0 | is.na(higher)] <- "none"
  # The rest of the transport, beyond what moves the mean and the spread.
  reshaped <- !found$kind %in% c("location", "spread")
  found$effect[reshaped] <- found$size[reshaped]
  found$effect[found$kind == "spread"] <- abs(found$stretch[found$kind == "spread"])
  found
}
