# Ways to draw comparisons from real data: real groups, and faults planted in one random half.
# Each *_problem() returns a function that draws a list of samples.

draw_rows <- function(x, n) {
  unname(data.matrix(x[sample(nrow(x), n), , drop = FALSE])) + 0
}

groups_problem <- function(x, labels, chosen, n) {
  n <- rep_len(n, length(chosen))
  function() lapply(seq_along(chosen), function(g) draw_rows(x[which(labels == chosen[g]), ], n[g]))
}

fault_problem <- function(x, fault, n, m = n) {
  function() {
    rows <- draw_rows(x, n + m)
    list(rows[seq_len(n), ], fault(rows[-seq_len(n), ]))
  }
}

# `change` gets the values of one column in a random `share` of the rows.
in_columns <- function(columns, change, share = 1) {
  function(y) {
    rows <- sample(nrow(y), round(share * nrow(y)))
    for (j in columns) y[rows, j] <- change(y[rows, j], y[, j])
    y
  }
}

shifted <- function(columns, sds, ...) in_columns(columns, function(v, all) v + sds * sd(all), ...)

multiplied <- function(columns, gain, ...) in_columns(columns, function(v, all) gain * v, ...)

stretched <- function(columns, gain) {
  in_columns(columns, function(v, all) mean(all) + gain * (v - mean(all)))
}

noisy <- function(columns, sds, ...) {
  in_columns(columns, function(v, all) v + rnorm(length(v), sd = sds * sd(all)), ...)
}

rounded <- function(columns, step, ...) {
  in_columns(columns, function(v, all) step * round(v / step), ...)
}

mismatched <- function(columns, ...) in_columns(columns, function(v, all) sample(v), ...)

imputed <- function(columns, share) in_columns(columns, function(v, all) median(all), share)

capped <- function(columns, level) {
  in_columns(columns, function(v, all) pmin(v, quantile(all, level)))
}

swapped <- function(pair, share) {
  function(y) {
    rows <- sample(nrow(y), round(share * nrow(y)))
    y[rows, pair] <- y[rows, rev(pair)]
    y
  }
}

mixed_with <- function(others, share) {
  function(y) {
    count <- round(share * nrow(y))
    rbind(y[-seq_len(count), ], draw_rows(others, count))
  }
}
