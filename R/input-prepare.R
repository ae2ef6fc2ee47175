# From the user's samples to matrices with their weights. ?prw_input has the rules.

prepare_samples <- function(x, y, weights_x = NULL, weights_y = NULL, scale = FALSE,
                            na.rm = FALSE, call, names = c("x", "y")) {
  as_given <- is.null(weights_x) && is.null(weights_y) && isFALSE(scale) && isFALSE(na.rm)
  if (as_given && are_plain_samples(x, y)) {
    return(plain_pair(x, y, names, call))
  }
  refuse_labels_as_sample(x, y, call)
  as_pair(prepare_sample_list(
    list(x, y), list(weights_x, weights_y), scale, na.rm, call, names,
    weight_names = c("weights_x", "weights_y")
  ))
}

# Finite matrices with the same columns need no conversion, which would take longer than the
# transport between a few dozen rows does.
are_plain_samples <- function(x, y) {
  is_plain_sample(x) && is_plain_sample(y) && dim(x)[2] == dim(y)[2] &&
    identical(dimnames(x)[[2]], dimnames(y)[[2]])
}

is_plain_sample <- function(x) {
  is.double(x) && is.matrix(x) && length(attributes(x)) == 1 + !is.null(dimnames(x)) &&
    length(x) > 0 && is.finite(sum(x))
}

plain_pair <- function(x, y, names, call) {
  warn_if_distances(list(x, y), names, call)
  samples <- with_exact_copies(list(x, y))
  variables <- variable_names(dimnames(x)[[2]])
  warn_if_identifiers(samples, variables, NULL, FALSE, call)
  n <- c(dim(x)[1], dim(y)[1])
  as_pair(list(
    samples = samples, weights = list(rep(1, n[1]), rep(1, n[2])),
    rows = list(seq_len(n[1]), seq_len(n[2])), n = n, variables = variables,
    row_names = list(dimnames(x)[[1]], dimnames(y)[[1]])
  ))
}

# Two samples from prepare_sample_list(), with the fields of each apart.
as_pair <- function(data) {
  list(
    x = data$samples[[1]], y = data$samples[[2]],
    weights_x = data$weights[[1]], weights_y = data$weights[[2]],
    rows_x = data$rows[[1]], rows_y = data$rows[[2]],
    n_x = data$n[[1]], n_y = data$n[[2]],
    variables = data$variables, scale = data$scale, groups = names(data$rows),
    row_names_x = data$row_names[[1]], row_names_y = data$row_names[[2]]
  )
}

# `names` and `weight_names` are what messages call each sample and its weights. The result has,
# for each sample: `samples` (finite double matrices with the same columns), `weights` (not
# normalised), `rows` (the user's numbers of the kept rows), `n` and `row_names` (of all the user's
# rows), and `called` (its entry of `names`). `variables` and `scale` (the divisors applied) are
# shared, and can be NULL.
# `unwanted` flags further rows of each sample to drop. `levels` are from code_categories().
# With `gaps`, missing values are kept unless `na.rm`, and columns with no values are marked as
# `empty`. `lost` counts each column's missing values in the rows that were dropped.
prepare_sample_list <- function(samples, weights = NULL, scale = FALSE, na.rm = FALSE, call,
                                names = sprintf("x[[%d]]", seq_along(samples)),
                                weight_names = sprintf("weights[[%d]]", seq_along(samples)),
                                unwanted = NULL, levels = NULL, gaps = FALSE) {
  scale <- check_scale(scale, call)
  na.rm <- check_flag(na.rm, "na.rm", call)
  if (length(samples) == 0) {
    abort("There are no samples.", "prw_error_empty", call)
  }
  if (!is.null(weights) && (!is.list(weights) || length(weights) != length(samples))) {
    expected <- sprintf("a list with one entry for each of the %d samples", length(samples))
    abort_argument(weights, "weights", expected, call, "prw_error_weights")
  }
  each <- function(f) lapply(stats::setNames(seq_along(samples), base::names(samples)), f)

  counted <- each(function(i) read_counts(samples[[i]], weights[[i]], names[i], call))
  weights <- lapply(counted, `[[`, "weights")
  full <- each(function(i) as_sample(counted[[i]]$sample, names[i], call))
  warn_if_distances(full, names, call)
  aligned <- align_columns(full, names, call)
  full <- aligned$samples
  empty <- if (gaps) empty_columns(full, call)
  if (length(empty) > 0) full <- lapply(full, `[<-`, , empty, 0)
  rows <- each(function(i) {
    if (any(unwanted[[i]])) full[[i]][unwanted[[i]], ] <- NA
    usable <- usable_rows(full[[i]], na.rm, names[i], call, gaps)
    if (any(unwanted[[i]])) usable[!unwanted[[i]][usable]] else usable
  })
  kept_weights <- each(function(i) {
    sample <- full[[i]]
    check_weights(weights[[i]], nrow(sample), weight_names[i], call, rows[[i]], rownames(sample))
  })
  kept <- with_exact_copies(each(function(i) take_rows(full[[i]], rows[[i]])))
  warn_if_identifiers(kept, aligned$variables, levels, gaps, call)
  warn_if_counts_unused(samples, weights, names, call)

  data <- list(
    samples = kept, weights = kept_weights, rows = rows, n = vapply(full, nrow, integer(1)),
    row_names = lapply(full, rownames), variables = aligned$variables, scale = NULL,
    called = names, empty = empty, lost = Reduce(`+`, Map(gaps_outside, full, rows))
  )
  scale_samples(data, scale, call)
}

# Divides the columns of unscaled `data` from prepare_sample_list(). Standard deviations are those
# of the samples that are numbered in `from`.
scale_samples <- function(data, scale, call, from = seq_along(data$samples)) {
  if (isFALSE(scale)) {
    return(data)
  }
  divisors <- if (is.numeric(scale)) {
    given_divisors(scale, data$variables, ncol(data$samples[[1]]), call)
  } else {
    within <- if (scale == "within") rep(seq_along(from), lengths(data$rows[from]))
    pooled_sd(data$samples[from], data$weights[from], within)
  }
  data$scale <- stats::setNames(divisors, data$variables)
  divide <- function(x, name) scale_sample(x, divisors, name, call)
  data$samples[] <- Map(divide, data$samples, data$called)
  data
}

# Only a row of negligible weight can lie far enough from the rest to overflow.
scale_sample <- function(x, divisors, name, call) {
  if (is.null(divisors)) {
    return(x)
  }
  x <- divide_columns(x, unname(divisors))
  if (!all_finite(x)) {
    message <- sprintf("`%s` has values too large to divide by their `scale`.", name)
    abort(message, "prw_error_range", call)
  }
  x
}
