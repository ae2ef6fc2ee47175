# The features that count for each variable.

# How much each kind of feature counts towards its variable's score, and each kind of relation
# towards the family, on the scale of one variable.
feature_priors <- c(
  location = 0.5, spread = 0.2, skew = 0.04, tails = 0.05, wave_4 = 0.03, wave_6 = 0.015,
  wave_8 = 0.015, ties = 0.03, heap = 0.03, pile = 0.03, roundness = 0.03, missing = 0.2,
  levels = 0.3
)

relation_priors <- c(offset = 0.08, misfit = 0.12, pair = 0.1)

variable_family <- function(columns, relations, coding) {
  count <- length(coding$variables)
  prior <- outer(1 / sibling_counts(coding), feature_priors[colnames(columns)])
  # A variable has one of each of these, however many columns it has.
  prior[, c("missing", "levels")] <- prior[, c("missing", "levels")] * sibling_counts(coding)
  varies <- columns > 0
  list(
    count = count, feature = c(columns[varies], relations$feature, 0L),
    owner = c(coding$owner[row(columns)[varies]], rep(count + 1L, NROW(relations) + 1)) - 1L,
    log_prior = c(log(prior[varies]), relation_log_priors(relations, count), -600)
  )
}

relation_log_priors <- function(relations, count) {
  log(count * relations$prior * unname(relation_priors[as.character(relations$kind)]))
}
