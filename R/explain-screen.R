# The leading variable of one comparison in a screen.

# `input` has the comparison's two groups, and `test` is from test_in_views(). Returns the
# `variable` and its `change`.
leading_change <- function(input, test, options, call) {
  leanings <- column_leanings(test$seen)
  if (test$exceedances > naming_level * test$shuffles) {
    return(leading_location(input, leanings$location[, 2]))
  }
  verdict <- leading_verdict(test$seen, input$observations$coding)
  found <- leading_columns(
    list(leanings = leanings, variables = verdict), input$observations$coding
  )
  found <- describe_variables(
    found[found$q.value == 0, ], input, reported_values(input), leanings, options, call
  )$variables
  list(variable = found$variable, change = found$change)
}

# Where the groups do not seem to differ, a description would take longer than the test.
leading_location <- function(input, scores) {
  coding <- input$observations$coding
  column <- which.max(abs(scores))
  owner <- coding$owner[column]
  change <- change_sentences(
    "location", scores[column] > 0, coding$level[column], time_forms(coding)[owner],
    group_phrases(input$groups)[2]
  )
  list(variable = coding$variables[owner], change = if (scores[column] == 0) "none" else change)
}

# As variable_significance(), with a q-value of 0 for the leading variable. A change in one variable
# also changes its relations, so those lead only if no variable stands out by itself.
leading_verdict <- function(seen, coding) {
  count <- length(seen$scores)
  verdict <- variable_verdicts(seen$scores, 1, 1)
  leader <- coding$owner[which.max(seen$scores[coding$owner])]
  terms <- relation_terms(seen$relations, seen, count)
  if (seen$scores[leader] < min(log(count / naming_level), max(terms$term, -Inf))) {
    worst <- worst_relation(terms, seen$scores[coding$owner])
    leader <- coding$owner[worst$column]
    verdict[leader, c("kind", "column", "partner")] <- worst[c("kind", "column", "partner")]
  }
  verdict$q.value[leader] <- 0
  verdict
}
