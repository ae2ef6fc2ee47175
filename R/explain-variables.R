# How each variable differs. The test has decided whether it does.
# Here it is described by plain summaries within the design, which the result also holds.

# Above this q-value, only a variable's mean is described.
described_level <- 0.2

# `input` is from read_comparison(), `adjusted` from reported_values() and `tested` from
# test_comparison(). Returns
#   `variables`  strongest first, with all that the later stages need of each
#   `by_group`   with the number of each row's variable in `owner`
describe_comparison <- function(input, adjusted, tested, options, call) {
  found <- leading_columns(tested, input$observations$coding)
  described <- describe_variables(found, input, adjusted, tested$leanings, options, call)
  found <- described$variables
  list(
    variables = `rownames<-`(found[order(found$p.adjusted, -found$evidence, found$owner), ], NULL),
    by_group = finish_by_group(described$by_group, input)
  )
}

# The same for some rows of leading_columns(), in no order.
describe_variables <- function(found, input, adjusted, leanings, options, call) {
  coding <- input$observations$coding
  gaps <- gap_flags(input$observations)
  found <- with_relations(found, input, adjusted)
  whole <- new_describer(input$design, TRUE, options, call)
  parts <- lapply(column_parts(length(whole$rows), gaps, coding, found$owner), function(columns) {
    lacking <- gaps[, columns[1]]
    describer <- if (any(lacking)) new_describer(input$design, !lacking, options, call) else whole
    own <- found[found$owner %in% coding$owner[columns], ]
    describe_part(own, columns, describer, input, leanings)
  })
  found <- list2DF(join_chunks(lapply(parts, `[[`, "variables")))
  list(
    variables = word_changes(with_gap_changes(found, whole, input, leanings), input),
    by_group = list2DF(join_chunks(lapply(parts, `[[`, "by_group")))
  )
}

# A row for each variable that has columns: the test's verdict, and the `column` and `group` whose
# location has the most evidence, with that `score`. So a factor is described by its clearest level.
leading_columns <- function(tested, coding) {
  leading <- clearest_summary(list(location = tested$leanings$location))
  ranked <- order(coding$owner, -abs(leading$score))
  verdict <- tested$variables
  column <- ranked[match(seq_along(coding$variables), coding$owner[ranked])]
  column <- ifelse(is.na(verdict$kind), column, verdict$column)
  data.frame(
    variable = coding$variables, owner = seq_along(column), evidence = verdict$score,
    verdict[c("p.adjusted", "q.value", "partner")], relation = verdict$kind, column,
    lapply(leading, `[`, column), level = coding$level[column]
  )[!is.na(column), ]
}

# The columns of some `owners`, in sets whose `n` rows are small enough to copy, that hold whole
# variables, and that have the same `gaps`.
column_parts <- function(n, gaps, coding, owners) {
  # Small sets stay in the cache, but each has some work that grows with the rows alone.
  width <- max(2^19 %/% n, min(32, 2^22 %/% n), 1)
  columns <- which(coding$owner %in% owners)
  first <- match(coding$owner[columns], coding$owner)
  pattern <- 1L
  if (!is.null(gaps)) {
    places <- vapply(columns, function(j) paste(which(gaps[, j]), collapse = " "), "")
    pattern <- match(places, places)
  }
  part <- paste(pattern, (first - 1) %/% width)
  unname(split(columns, match(part, part)))
}

# What it takes to describe columns on some `rows`: their `design`, in which the groups that are
# `present` are numbered anew, its linear `model`, a function to `adjust` values as for a report,
# and a `context` for C.
new_describer <- function(design, rows, options, call) {
  rows <- seq_along(design$group)[rows]
  present <- sort(unique(design$group[rows]))
  design <- design_groups(design_rows(design, rows), present)
  describer <- list(
    rows = rows, present = present, design = design,
    context = list(settings = options$settings, call = call)
  )
  if (length(rows) > 0) {
    describer$model <- contrast_model(design)
    tested <- tested_design(design)
    model <- if (identical(tested, design)) describer$model else fit_design(tested)
    describer$adjust <- function(values) adjusted_values(values, tested, model)
  }
  describer
}

# `found` has the rows of the variables that own these `columns`. Returns their `variables` and
# `by_group`.
describe_part <- function(found, columns, describer, input, leanings) {
  coding <- coding_of(input$observations$coding, columns)
  read <- function(...) {
    take_rows(observed_columns(input$observations, columns, ...), describer$rows)
  }
  values <- read()
  summaries <- summaries_by_group(values, describer$model)
  by_group <- by_group_rows(values, summaries, coding, describer, length(input$groups))
  own <- data.frame(
    column = match(found$column, columns),
    group = match(found$group, describer$present, length(describer$present)),
    found[c("kind", "score")], stretch = 0, wider = NA
  )
  own <- cbind(own, value_steps(values)[own$column, ])
  if (length(describer$present) < 2) {
    own <- cbind(own, unmeasured, size = 0)
  } else {
    shown <- describer$adjust(values)
    examined <- which(found$q.value <= described_level & own$step == 0)
    if (length(examined) > 0) {
      at <- own$column[examined]
      # Counts of unequal depth would differ in their spread and their zeros.
      evened <- is_composition(input$observations)
      tested <- (if (evened) read(evened = TRUE) else values)[, at, drop = FALSE]
      own[examined, c("kind", "group", "score", "stretch")] <- change_kinds(
        tested, if (evened) describer$adjust(tested) else shown[, at, drop = FALSE],
        leanings$repeats[columns[at], describer$present, drop = FALSE], describer$model,
        describer$context
      )
    }
    related <- !is.na(found$relation) & abs(own$score) < own_change_score
    own$kind[related] <- "relation"
    own$group[related] <- match(
      found$relation_group[related], describer$present, length(describer$present)
    )
    own <- cbind(own, measure_differences(own, values, coding, summaries, describer$model))
    if (!describer$model$has_terms && length(describer$present) == 2) {
      own$wider <- summaries$sd[2, own$column] > summaries$sd[1, own$column]
    }
    own <- with_sizes(own, shown, describer$design, coding, describer$context)
    found$group <- describer$present[own$group]
  }
  fields <- setdiff(names(own), c("column", "group"))
  found[fields] <- own[fields]
  list(variables = as.list(found), by_group = by_group)
}

# A variable is described by its gaps, or by all its levels at once, where those have more evidence
# than its own values.
with_gap_changes <- function(found, whole, input, leanings) {
  first <- match(found$owner, input$observations$coding$owner)
  evident <- found$q.value <= described_level & found$kind != "relation"
  scattered <- evident & leanings$levels[first] > abs(found$score)
  found$kind[scattered] <- "levels"
  found$score[scattered] <- leanings$levels[first][scattered]
  sizes <- input$sizes[found$group]
  found$effect[scattered] <- pmax(
    found$effect, found$score * sqrt(1 / sizes + 1 / (sum(input$sizes) - sizes))
  )[scattered]

  gaps <- clearest_summary(list(missing = leanings$missing[first, , drop = FALSE]))
  rows <- which(
    gaps$score != 0 & (is.na(found$difference) | (evident & abs(gaps$score) > abs(found$score)))
  )
  if (length(rows) > 0) {
    flags <- is.na(observed_columns(input$observations, first[rows])) + 0
    own <- data.frame(
      gaps[rows, ], column = seq_along(rows), least = 0, step = 1, level = missing_level
    )
    coding <- plan_coding(flags, NULL, NULL, NULL)
    own <- cbind(
      own,
      measure_differences(own, flags, coding, summaries_by_group(flags, whole$model), whole$model)
    )
    own$size <- pmin(abs(own$difference), 1)
    fields <- setdiff(names(own), "column")
    found[rows, fields] <- own[fields]
  }
  found
}

# Adds the `change` in words and the `unit` of a time, and puts the `effect` of a change in spread
# or shape in place.
word_changes <- function(found, input) {
  higher <- ifelse(
    found$q.value <= described_level & found$step == 0, found$score, found$difference
  ) > 0
  forms <- time_forms(input$observations$coding)[found$owner]
  kind <- found$kind
  groups <- group_phrases(input$groups)[found$group]
  found$change <- change_sentences(kind, higher, found$level, forms, groups)
  # The words come from robust summaries, which far values can set at odds with the plain ones.
  plain <- ifelse(
    kind == "location", found$difference > 0, ifelse(kind == "spread", found$wider, NA)
  )
  odd <- which(plain != higher & found$difference != 0)
  found$change[odd] <- paste0(found$change[odd], ", apart from far values")
  found$change[found$kind == "location" & found$effect %in% 0 | is.na(higher)] <- "none"
  found$unit <- ifelse(kind == "missing", NA_character_, time_units(forms))
  reshaped <- kind %in% c("skew", "tails", "repeats")
  found$effect[reshaped] <- found$size[reshaped]
  found$effect[kind == "spread"] <- abs(found$stretch[kind == "spread"])
  related <- kind == "relation"
  found[related, c("change", "size", "effect")] <-
    found[related, c("relation_words", "relation_size", "relation_size")]
  found
}

# `forms` are from time_forms().
change_sentences <- function(kind, higher, level, forms, groups) {
  kind <- ifelse(kind == "location" & vapply(forms, is_moment, NA), "time", kind)
  words <- change_words[cbind(match(kind, rownames(change_words)), 1 + higher)]
  levelled <- !is.na(level) & kind == "location"
  words[levelled] <- paste("location:", ifelse(higher, "more", "less"), quote_text(level))[levelled]
  paste(words, "in", groups)
}
