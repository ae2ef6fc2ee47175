# The distance of a screen: that between two groups' means and spreads, over all columns.
#
# A projection that is fitted to few rows misses much of a difference, so its distance grows with
# the rows. A sum of squared differences needs no fit, and its noise can be subtracted exactly.

# In units of `unit`: the `square` of the distance; the `variance` of the differences along their
# own direction, with its `df`; and the standard deviation of the square if the groups are `alike`.
summed_parts <- c("unit", "square", "variance", "df", "alike")

# `design` has two groups. The `gaps` of the `values` are filled, and their columns are to be divided
# by `divisors`. Returns the `summed_parts`, or NULL if the design leaves no noise to measure.
summed_distance <- function(values, gaps, design, divisors, nominal, context) {
  rows <- which(!is.null(design$covariates) | in_mixed_stratum(design))
  values <- take_rows(values, rows)
  gaps <- gaps[rows, , drop = FALSE]
  model <- contrast_model(tested_design(design_rows(design, rows)))
  noise <- noise_factors(model)
  if (is.null(noise)) {
    return(NULL)
  }
  if (any(gaps)) values <- with_gaps_spread(values, gaps, model)
  # The residuals of a pair mirror each other, and would hide a change in spread.
  paired <- is_paired(model$blocks)
  kept <- if (paired) 1 - 1 / tabulate(model$group)[model$group] else model$kept
  request <- list(
    divisors = as.double(divisors), nominal = as.integer(nominal), paired = paired,
    weights = model$weights, block = model$blocks - 1L, blocks = max(model$blocks),
    basis = model$basis, group = model$group - 1L, contrast = model$contrasts[, 2],
    fitted = model$groups[, 2], stretch = sqrt(pi / 2 / pmax(kept, 0.1)), unit = model$unit - 1L,
    own = noise$own, borrowed = noise$borrowed,
    probed = utils::head(order(-signif(noise$sizes, 6)), overlap_rows) - 1L
  )
  sums <- native(.Call(C_prw_summed_differences, values, request, context$settings), context$call)
  list(
    unit = sums$unit, square = sums$square - sums$noise, df = noise$df,
    variance = sums$along / max(sums$square, 1e-300),
    alike = sums$noise * sqrt(2 * mean_overlap(sums$errors, context))
  )
}

# What turns residuals into independent errors, whose squares add up to the variance of a
# difference. A unit that is all of its group has no residual, so the others stand in for it, times
# `borrowed`. `sizes` are the factors of all those errors. NULL if there are none.
noise_factors <- function(model) {
  shares <- drop(unit_sums(model$contrasts[, 2], model$unit))
  left <- noise_left(model, shares, 2)
  lone <- left < 1e-4
  if (all(lone) || all(shares == 0)) {
    return(NULL)
  }
  own <- ifelse(lone, 0, 1 / sqrt(left))
  borrowed <- sqrt(sum(shares[lone]^2) / sum(left))
  sizes <- c(abs(shares) * own, if (borrowed > 0) borrowed * !lone)
  df <- max(sum(sizes^2)^2 / sum(sizes^4) - 1, 1)
  list(own = own, borrowed = borrowed, sizes = sizes, df = df)
}

overlap_rows <- 100

# The mean squared cosine between the `errors` that count most: about 1 over their dimension.
mean_overlap <- function(errors, context) {
  products <- gram(errors, context)
  own <- sum(diag(products)^2)
  min(max(sum(products^2) - own, 0) / max(sum(diag(products))^2 - own, 1e-300), 1)
}

# `parts` has the `summed_parts`, `p.value` and `least_p` of each comparison. The square is about a
# noncentral chi-square, whose root, once it is moved by `offset`, has one variance at any distance.
summed_intervals <- function(parts, level) {
  offset <- parts$alike^2 / pmax(4 * parts$variance, parts$alike / 100, 1e-300)
  variance <- pmax(parts$variance, parts$alike / 400)
  square <- pmax(parts$square, 0)
  root <- sqrt(square + offset + variance)
  reach <- stats::qt((1 + level) / 2, parts$df) * sqrt(variance)
  lower <- pmin(pmax(pmax(root - reach, 0)^2 - offset, 0), square)
  lower[which(!is.na(lower) & is_unproven(parts, level))] <- 0
  data.frame(
    estimate = parts$unit * sqrt(square), conf.low = parts$unit * sqrt(lower),
    conf.high = parts$unit * sqrt(pmax((root + reach)^2 - offset, square))
  )
}
