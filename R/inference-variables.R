# Which variables differ: their p-values and q-values. See also src/statistics/variables.h.

# Each variable that is blamed for a relation costs a new regression of all the others.
most_blamed <- 6
# The evidence is about two columns alike if the lesser has this share of the greater's.
mutual_share <- 0.7

# Numbers the variables by their falling observed `scores`, as the step-down needs.
rank_family <- function(family, scores) {
  ranked <- order(scores, decreasing = TRUE)
  family$owner <- c(order(ranked) - 1L, length(ranked))[family$owner + 1L]
  family$observed <- tie_threshold(scores[ranked])
  family
}

# `evidence` is from test_views() on the `study`. Returns a row for each variable, in their own
# order. Those that are blamed for a relation have its `kind`, their `column`, and the `partner`
# column.
variable_significance <- function(evidence, study, p_value) {
  coding <- study$blinded$observations$coding
  count <- length(evidence$scores)
  ranked <- order(evidence$scores, decreasing = TRUE)
  shuffles <- length(evidence$highest)
  adjusted <- step_down(permutation_p_value(evidence$tallies[seq_len(count)], shuffles), ranked)
  # The number of variables that reach each score by chance, over the number that did.
  false_share <- permutation_p_value(cumsum(evidence$tallies[count + seq_len(count)]), shuffles) /
    rank(-evidence$scores[ranked], ties.method = "max")
  table <- variable_verdicts(
    evidence$scores, adjusted, rev(cummin(rev(false_share)))[order(ranked)]
  )
  table <- blame_relations(table, evidence, study)
  # Whatever the whole test finds in a lone variable is that variable's.
  if (all(coding$owner == coding$owner[1])) {
    table[coding$owner[1], c("p.adjusted", "q.value")] <- p_value
  }
  # A group's weights can leave a variable's tail unseen, which misleads the variables' own test
  # most.
  if (is_weighted(study$design)) {
    table$p.adjusted <- pmax(table$p.adjusted, p_value)
  }
  table$q.value <- pmin(table$q.value, table$p.adjusted)
  table
}

variable_verdicts <- function(score, p.adjusted, q.value) {
  data.frame(
    score, p.adjusted, q.value, kind = NA_character_, column = NA_integer_, partner = NA_integer_
  )
}

# A change in one column also changes its relation to every other. So the worst column is named and
# set aside, and the relations of the rest are found afresh, until none is left that differs.
blame_relations <- function(table, evidence, study) {
  coding <- study$blinded$observations$coding
  if (is.null(evidence$relations)) {
    return(table)
  }
  open <- which(table$p.adjusted[coding$owner] > naming_level)
  terms <- relation_terms(evidence$relations, evidence, nrow(table))
  reached <- function(terms) share_reaching(evidence$highest, max(terms$term, -Inf))
  afresh <- function(columns) relations_among(columns, study)
  if (length(open) < length(coding$owner) &&
        reached(terms[terms$column %in% open, ]) <= naming_level) {
    terms <- afresh(open)
  }
  terms <- terms[terms$column %in% open & terms$partner %in% c(open, NA), ]
  p_value <- 0
  for (step in seq_len(most_blamed)) {
    p_value <- max(p_value, reached(terms))
    if (p_value > naming_level) break
    worst <- worst_relation(terms, table$score[coding$owner])
    without <- function(column) open[coding$owner[open] != coding$owner[column]]
    blamed <- worst
    # If setting its partner aside would do as well, nothing tells which of the two changed.
    if (worst$mutual && reached(afresh(without(worst$partner))) > naming_level) {
      blamed <- rbind(
        worst, `[<-`(worst, c("column", "partner"), value = worst[c("partner", "column")])
      )
    }
    rows <- coding$owner[blamed$column]
    table[rows, c("kind", "column", "partner")] <- blamed[c("kind", "column", "partner")]
    table[rows, c("score", "p.adjusted")] <- list(worst$term, p_value)
    open <- open[!coding$owner[open] %in% rows]
    terms <- afresh(open)
  }
  table
}

relation_terms <- function(relations, seen, count) {
  relations <- relations %||% data.frame(feature = integer(), column = integer())
  relations$term <- relation_log_priors(relations, count) + seen$evidence[relations$feature + 1L]
  relations
}

relations_among <- function(columns, study) {
  whole <- study$blinded
  coding <- whole$observations$coding
  if (length(unique(coding$owner[columns])) < 2) {
    return(relation_terms(NULL, NULL, 1))
  }
  blinded <- new_blinded(
    list(dense_coding = coding_of(coding, columns)), whole$residuals[, columns], whole$layout,
    whole$context
  )
  relations <- relation_features(blinded)
  views <- list(
    layout = study$layout, table = pack_features(blinded$store, study$layout, whole$context),
    family = list(count = 1, feature = 0L, owner = 0L, log_prior = 0)
  )
  seen <- observe_features(views, study$shuffling$labels, whole$context)
  terms <- relation_terms(relations, seen, length(coding$variables))
  terms$column <- columns[terms$column]
  terms$partner <- columns[terms$partner]
  terms[is.na(terms$partner) | coding$owner[terms$column] != coding$owner[terms$partner], ]
}

# The `column` of the strongest relation, or its partner if more of the evidence is about that, with
# the `kind` and the `term`. The two are `mutual` if the evidence is about both alike.
worst_relation <- function(terms, own_scores) {
  top <- terms[which.max(terms$term), ]
  pairs <- terms[!is.na(terms$partner), ]
  about <- function(column) pairs[pairs$column == column | pairs$partner == column, ]
  partner_of <- function(column) {
    own <- about(column)
    c(own$column + own$partner - column, NA)[which.max(c(own$term, -Inf))]
  }
  weigh <- function(column) {
    own <- terms$term[terms$column == column & is.na(terms$partner)]
    max(own, 0) + sum(pmax(about(column)$term, 0)) + max(own_scores[column], 0)
  }
  suspects <- stats::na.omit(
    c(top$column, if (is.na(top$partner)) partner_of(top$column) else top$partner)
  )
  weights <- vapply(suspects, weigh, numeric(1))
  column <- suspects[which.max(weights)]
  data.frame(
    column = column, partner = c(setdiff(suspects, column), NA)[1], kind = as.character(top$kind),
    term = top$term,
    mutual = length(suspects) == 2 && top$kind != "offset" &&
      min(weights) > mutual_share * max(weights)
  )
}
