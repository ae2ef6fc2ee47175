# The features that count for each variable.

# How much each kind of relation counts towards the family, on the scale of one variable.
relation_priors <- c(offset = 0.08, misfit = 0.12, pair = 0.1)

# For the variables' adjusted p-values: see src/statistics/variables.h. Also has the numbers of the
# features of the `columns`, and the `relations`.
variable_family <- function(blinded) {
  coding <- blinded$observations$coding
  columns <- column_features(blinded)$numbers
  # The relations among a few of the columns cannot be laid to any one.
  relations <- if (is_dense(blinded$observations)) relation_features(blinded)
  count <- length(coding$variables)
  prior <- outer(1 / sibling_counts(coding), feature_priors[colnames(columns)])
  # A variable has one of each of these, however many columns it has.
  prior[, c("missing", "levels")] <- prior[, c("missing", "levels")] * sibling_counts(coding)
  varies <- columns > 0
  list(
    count = count, feature = c(columns[varies], relations$feature, 0L),
    owner = c(coding$owner[row(columns)[varies]], rep(count + 1L, NROW(relations) + 1)) - 1L,
    log_prior = c(log(prior[varies]), relation_log_priors(relations, count), -600),
    columns = columns, relations = relations
  )
}

relation_log_priors <- function(relations, count) {
  log(count * relations$prior * unname(relation_priors[as.character(relations$kind)]))
}
