# Each unit's chance of each group, given the covariates. Shuffles that follow these chances keep
# the relation between the groups and the covariates, as in Berrett and others' conditional
# permutation test. The features are also residuals on the covariates, so a false difference needs
# both this model and that of the columns to be wrong.

# Returns the units' `terms`, and their `chances` with a column for each; or NULL without terms.
covariate_model <- function(design, unit, labels, strata) {
  if (is.null(design$covariates)) {
    return(NULL)
  }
  mass <- as.vector(rowsum(design$weights / max(design$weights), unit)) / tabulate(unit)
  mass <- pmax(mass / mean(mass), 1e-8)
  terms <- unit_terms(design, unit, strata)
  if (ncol(terms) > 0) {
    basis <- fit_nuisance(mass, strata, terms)$basis
    list(terms = terms, chances = t(group_chances(basis, mass, labels, strata)))
  }
}

# A term whose means differ between clusters no more often than this by chance says nothing of them.
clustered_term_level <- 0.01

# The covariates of the units, without those that add nothing within strata.
unit_terms <- function(design, unit, strata) {
  n <- length(unit)
  count <- length(strata)
  if (is.null(design$covariates)) {
    return(matrix(0, count, 0))
  }
  terms <- block_means(design$covariates, rep(1, n), unit)
  centred <- without_rounding(less_block_means(terms, rep(1, count), strata), terms)
  if (count < n && count > max(strata)) {
    within <- colSums((design$covariates - terms[unit, , drop = FALSE])^2) / (n - count)
    between <- colSums(tabulate(unit) * centred^2) / (count - max(strata))
    limit <- stats::qf(1 - clustered_term_level, count - max(strata), n - count)
    centred[, between <= limit * within] <- 0
  }
  decomposition <- qr(centred)
  terms[, decomposition$pivot[seq_len(decomposition$rank)], drop = FALSE]
}

# A multinomial logistic regression with an intercept for each stratum. Returns units by groups.
group_chances <- function(basis, mass, labels, strata) {
  observed <- group_indicators(labels)
  counts <- stratum_counts(strata, labels)
  shares <- (counts / rowSums(counts))[strata, , drop = FALSE]
  # In these units a slope, like an intercept below, has a standard error of about 1.
  information <- sqrt(colSums(mass * shares * (1 - shares)) / sum(mass) + 1e-12)
  ridge <- slope_ridges(crossprod(basis, mass * (observed - shares)), information, basis, mass)
  slopes <- seq_len(ncol(basis) * ncol(observed))
  unit <- c(rep(information, each = ncol(basis)), sqrt(pmax(counts, 1)))
  offsets <- log(shares)
  chances_at <- function(parameters) {
    parameters <- parameters / unit
    intercepts <- matrix(parameters[-slopes], nrow(counts))[strata, , drop = FALSE]
    scores <- offsets + intercepts + basis %*% matrix(parameters[slopes], ncol(basis))
    exp(scores - log_sum_exp(t(scores)))
  }
  loss <- function(parameters) {
    own <- chances_at(parameters)[cbind(seq_along(labels), labels)]
    sum(ridge * parameters[slopes]^2) / 2 - sum(mass * log(own + 1e-300))
  }
  gradient <- function(parameters) {
    excess <- mass * (chances_at(parameters) - observed)
    c(crossprod(basis, excess), rowsum(excess, strata)) / unit +
      c(ridge * parameters[slopes], 0 * counts)
  }
  fitted <- stats::optim(
    numeric(length(unit)), loss, gradient, method = "L-BFGS-B", control = list(factr = 1e10)
  )
  with_counts(pmax(chances_at(fitted$par), 1e-12 * shares), counts, strata)
}

# Without a ridge, many terms would predict even random labels, and leave little to shuffle. Each
# term's slopes get the prior variance that their `scores` show beyond chance, which is averaged
# with that of all terms.
slope_ridges <- function(scores, information, basis, mass) {
  noise <- colSums((mass * basis)^2)
  excess <- rowMeans((scores / rep(information, each = nrow(scores)))^2) - noise
  1 / pmax((pmax(excess, 0) + max(mean(excess), 0)) / 2, least_slope_variance)
}

# In squared standard errors. It leaves a term with no sign of an effect all but out.
least_slope_variance <- 0.1

# Scales the chances so that they add up to the `counts` of each stratum, which weights would upset.
with_counts <- function(chances, counts, strata) {
  for (step in 1:30) {
    factors <- counts / pmax(rowsum(chances, strata), 1e-300)
    if (max(abs(factors[counts > 0] - 1)) < 1e-6) break
    chances <- chances * factors[strata, , drop = FALSE]
    chances <- chances / rowSums(chances)
  }
  unname(chances)
}
