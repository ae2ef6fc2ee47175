# Each group against the rest, given the blocks and covariates, with the errors of that contrast.

# Adds each row's `unit` to the model of fit_design(). A column of `contrasts` times some values is
# that group's coefficient, and is 0 if the design leaves nothing.
contrast_model <- function(design) {
  model <- fit_design(design)
  weights <- model$weights
  n <- length(weights)
  model$unit <- design_units(design)
  model$has_terms <- max(model$blocks) > 1 || !is.null(design$covariates)
  model$simple_rows <- is.null(design$clusters) && !is_weighted(design)
  information <- pmax(colSums(weights * model$groups^2), 1e-300)
  model$contrasts <- weights * model$groups / by_column(information, n)
  model$leverage <- leverages(model, model$unit, model$basis)
  # The share of each row's noise that residuals within groups keep, and each group's weight of it.
  model$kept <- pmax(1 - leverages(model, seq_len(n), cbind(model$basis, model$group_basis)), 0)
  model$left_over <- as.vector(rowsum(weights * model$kept, design$group))
  model
}

unit_means <- function(values, model) {
  if (max(model$unit) == nrow(values)) values else block_means(values, model$weights, model$unit)
}

# The share of each unit's own noise that the blocks and `basis` take up.
leverages <- function(model, unit, basis) {
  weights <- model$weights
  mass <- drop(unit_sums(weights, unit))
  meeting <- numbered(unit + as.double(max(unit)) * model$blocks)
  shared <- drop(unit_sums(weights, meeting))[meeting] / rowsum(weights, model$blocks)[model$blocks]
  (drop(unit_sums(weights * shared, unit)) + rowSums(unit_sums(weights * basis, unit)^2)) / mass
}

# Each column's coefficient for each group, in standard errors. `residuals` are what the error is
# measured on: by default the values less the design, which suits a comparison of evidence. The
# values must be of about size 1.
contrast_scores <- function(model, values, residuals = less_nuisance(model, values)) {
  variances <- colSums(unit_means(residuals, model)^2) / max(sum(1 - model$leverage), 1)
  errors <- sqrt(outer(variances, colSums(unit_sums(model$contrasts, model$unit)^2)))
  crossprod(values, model$contrasts) / pmax(errors, 1e-12)
}

# The `difference` of one group from the rest in each column of `left`, which is from
# less_nuisance(), with its standard error `se` and `df`. `steps` is the gap between a column's two
# values if it has only two, and otherwise 0. With weights there is no familiar interval to
# match, so the error also allows for the skewness of the coefficient.
contrast_errors <- function(model, left, group, steps) {
  contrast <- model$contrasts[, group]
  difference <- drop(crossprod(contrast, left))
  if (all(contrast == 0)) {
    return(data.frame(difference = difference + NA, se = NA_real_, df = NA_real_))
  }
  residuals <- left - tcrossprod(model$groups[, group], difference)
  errors <- both_errors(model, residuals, group)
  reach <- function(error) stats::qt(0.975, error$df) * sqrt(error$variance)
  own <- if (model$has_terms && model$simple_rows) "pooled" else "separate"
  other <- setdiff(c("pooled", "separate"), own)
  doubted <- is_doubtful(model, errors, residuals, steps > 0)
  chosen <- errors[[own]]
  # A share near 0 or 1 hides its variance. As in Agresti and Caffo's interval, each side gets that
  # of two more rows, of the weight that its effective size gives each.
  sides <- rowsum(cbind(contrast^2, abs(contrast)), model$group == group)
  chosen$variance <- chosen$variance + 2 * steps^2 * sum((sides[, 1] / pmax(sides[, 2], 1e-300))^2)
  wider <- doubted & reach(errors[[other]]) > reach(chosen)
  chosen[wider, ] <- errors[[other]][wider, ]
  skewed <- is_weighted(model) & steps == 0
  chosen$variance <- chosen$variance * (1 + skewed * skew_allowance * errors$skewness)^2
  se <- if (errors$pooled$df[1] > least_df) sqrt(chosen$variance) else Inf
  data.frame(difference, se, df = chosen$df)
}

# By Edgeworth's expansion, a 95% t interval is too short on one side by this share for each unit of
# its estimate's skewness.
skew_allowance <- 0.75

# With fewer degrees of freedom than this, nothing is known of the noise.
least_df <- 0.5

# The coefficient's `variance` and `df` in two ways: `pooled` over all units, as lm() has it, and
# from each unit's `separate` residual, which for two plain groups is Welch's.
both_errors <- function(model, residuals, group) {
  unit <- model$unit
  shares <- drop(unit_sums(model$contrasts[, group], unit))
  left <- noise_left(model, shares, group)
  df <- max(sum(left), least_df)
  pooled <- sum(shares^2) * colSums(unit_means(residuals, model)^2) / df

  inside <- (model$group == group)[!duplicated(unit)]
  influence <- unit_sums(model$contrasts[, group] * residuals, unit) / sqrt(left)
  squares <- influence^2
  parts <- rowsum(squares, inside)
  sizes <- drop(rowsum(shares^2, inside)^2 / pmax(rowsum(shares^4, inside), 1e-300))
  separate <- colSums(parts)
  portions <- parts / rep(pmax(separate, 1e-300), each = 2)
  welch <- 1 / colSums(portions^2 / pmax(sizes - 1, 1))
  list(
    pooled = data.frame(variance = pooled, df), smallest = min(sizes),
    separate = data.frame(variance = separate, df = pmin(welch, df)),
    skewness = abs(colSums(squares * influence)) / pmax(separate^1.5, 1e-300),
    one_sided = pmin(portions[1, ], portions[2, ]) < 1e-12
  )
}

# The share of each unit's noise that is left in its residual. `shares` are the units' contrasts.
noise_left <- function(model, shares, group) {
  fitted <- shares * drop(unit_means(model$groups[, group, drop = FALSE], model))
  pmax(1 - model$leverage - fitted, 1e-6)
}

# Cochran's rule: a t interval needs this many rows for each unit of squared skewness.
rows_per_skewness <- 25
# lm()'s error stands unless the separate one exceeds it by more than it would this often by chance.
unequal_variance_level <- 0.2

# Whether the usual error for the design may be too small, so that the other must be looked at.
is_doubtful <- function(model, errors, residuals, two_valued) {
  if (!model$simple_rows) {
    return(TRUE)
  }
  if (model$has_terms) {
    df <- errors$separate$df
    limit <- stats::qchisq(unequal_variance_level, df, lower.tail = FALSE) / df
    return(errors$separate$variance > limit * errors$pooled$variance)
  }
  squares <- residuals^2
  skewness <- colMeans(squares * residuals)^2 / pmax(colMeans(squares)^3, 1e-300)
  # Normal residuals have a squared skewness of 6 / n on average, and seldom over three times that.
  skewed <- errors$smallest < rows_per_skewness * (skewness - 18 / nrow(residuals))
  !two_valued & (skewed | errors$one_sided)
}
