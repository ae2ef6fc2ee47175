# A probe measures one place's kind of difference in any rows: an excess of its group, or a move of
# that group in one direction.

most_direction_rows <- 20000

# `own` are the place's rows, and `rows` is from place_rows(). The probe's `residuals` say how much
# more each row is of the place's group than it would be by chance, among the rows that are not
# `taken`. Its `rows` are those of the place that are not.
new_probe <- function(place, own, rows, taken) {
  inside <- rows$group == place$group
  chances <- rows$chances[, place$group]
  probe <- list(
    place = place, weights = rows$weights, inside = inside, chances = chances,
    residuals = inside - chances, rows = own[!taken[own]]
  )
  if (place$moved) {
    fitted <- own[spread_over(length(own), most_direction_rows)]
    probe$along <- drop(rows$columns %*% direction_of_move(
      rows$columns[fitted, , drop = FALSE], rows$weights[fitted] * probe$residuals[fitted]
    ))
  }
  probe$first_score <- probe_sums(probe, own)[["score"]]
  if (any(taken)) {
    probe$chances <- with_share(chances, inside, rows$weights * !taken)
    probe$residuals <- inside - probe$chances
  }
  probe
}

# The chances, with their odds scaled so that they add up to the rows that are `inside`.
with_share <- function(chances, inside, weights) {
  odds <- function(flags) max(sum(weights * flags), 1e-9) / max(sum(weights * (1 - flags)), 1e-9)
  scaled <- chances * odds(inside) / odds(chances)
  scaled / (scaled + 1 - chances)
}

# The direction in which `values` go most clearly with the `residuals` of a group.
direction_of_move <- function(values, residuals) {
  values <- centre_columns(values)
  covariance <- crossprod(values) / nrow(values)
  ridge <- (0.1 + ncol(values) / nrow(values)) * mean(diag(covariance)) + 1e-12
  solve(covariance + diag(ridge, ncol(values)), crossprod(values, residuals))
}

# The `slope` of the group's log odds in some rows, and its `score` in standard errors.
probe_sums <- function(probe, rows) {
  weights <- probe$weights[rows]
  chances <- probe$chances[rows]
  term <- probe$place$sign
  if (probe$place$moved) {
    along <- probe$along[rows]
    term <- along - sum(weights * along) / sum(weights)
  }
  excess <- sum(weights * term * probe$residuals[rows])
  noise <- term^2 * chances * (1 - chances)
  c(
    slope = excess / max(sum(weights * noise), 1e-300),
    score = excess / sqrt(max(sum(weights^2 * noise), 1e-300))
  )
}

# The share of the place's difference that is left in its rows which are not taken.
share_left <- function(probe) {
  max(probe_sums(probe, probe$rows)[["score"]], 0) / max(probe$first_score, 1e-9)
}

# Whether the place would have been found with that share `left`. The test's own evidence is scaled,
# as only that allows for the design.
still_differs <- function(probe, left = share_left(probe)) {
  probe$place$evidence * left^2 >= (1 - 1e-9) * probe$place$needed
}

# How clearly most of the probe's rows have moved, in standard errors. Each half is ranked along the
# direction that the other shows, so neither the choice of that nor a few far rows can make a move.
bulk_score <- function(probe, columns) {
  if (length(probe$rows) < 4) {
    return(0)
  }
  own <- probe$rows[spread_over(length(probe$rows), most_direction_rows)]
  halves <- lapply(split(own, seq_along(own) %% 2), function(half) {
    residuals <- probe$residuals[half] - mean(probe$residuals[half])
    list(values = columns[half, , drop = FALSE], residuals = probe$weights[half] * residuals)
  })
  terms <- unlist(Map(function(own, other) {
    ranks <- rank(own$values %*% direction_of_move(other$values, other$residuals))
    (ranks - mean(ranks)) * own$residuals
  }, halves, rev(halves)))
  sum(terms) / sqrt(max(sum(terms^2), 1e-300))
}
