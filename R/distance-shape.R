# The part of a distance that is not a shift: that between the groups once each is centred.

# Shuffles that measure the noise: more for few rows, where they are cheap and it varies most.
shape_shuffles <- function(rows) {
  min(max(8000 %/% rows, 3), 20)
}

# The distance between the groups' centred `scores`, as `shape`, with its standard error. `noise` is
# the root mean square of that distance between groups that do not differ, and `noise_sd` the root
# of the standard deviation of its square. `gap` is what one more row would add if it had to cross
# the widest gap between the scores, and `link` is the correlation between the errors of the shape
# and the shift.
shape_part <- function(placed, design, settings, call) {
  scores <- placed$scores
  # Each side gets the blocks in the same shares, as blocks can differ in spread.
  blocks <- numbered(design$blocks, nrow(scores))
  weigh <- function(group) {
    share <- block_means(cbind(group == 2), design$weights, blocks)[blocks]
    pmax(design$weights / max(design$weights) * abs((group == 2) - share), 1e-12)
  }
  weights <- weigh(design$group)
  centred <- less_block_means(scores, weights, design$group)
  observed <- shape_cost(centred, weights, design$group, settings, call)

  aligned <- with_one_spread(centred, weights, design$group)
  shuffling <- new_shuffling(design)
  shuffle <- label_shuffler(shuffling)
  sides <- join_chunks(lapply(seq_len(shape_shuffles(nrow(scores))), function(draw) {
    group <- shuffle()[shuffling$unit]
    weights <- weigh(group)
    list(x = cbind(normalise(weights * (group == 1))), y = cbind(normalise(weights * (group == 2))))
  }))
  costs <- native(.Call(C_prw_solve_labellings, aligned, sides$x, sides$y, settings), call)$cost
  costs <- pmax(costs - colSums(crossprod(aligned, sides$x - sides$y)^2), 0)
  piece <- fold_pieces(design)
  shares <- weights / stats::ave(weights, design$group, FUN = sum)
  signs <- 2 * design$group - 3
  along <- signs * less_block_means(placed$along[, 1, drop = FALSE], weights, design$group)
  influence <- rowsum(shares * cbind(observed$potentials, along), piece)
  variance <- sum(influence[, 1]^2)
  skewness <- abs(sum(influence[, 1]^3)) / max(variance^1.5, 1e-300)
  widest <- max(apply(centred, 2, function(axis) max(diff(sort(axis)))))
  list(
    shape = sqrt(observed$cost), link = abs(safe_cor(influence[, 1], influence[, 2])),
    shape_se = sqrt(variance / max(4 * observed$cost, 1e-300)) * (1 + skew_allowance * skewness),
    gap = widest * sqrt(max(rowsum(shares^2, design$group))),
    noise = sqrt(mean(costs)), noise_sd = sqrt(stats::sd(costs) * sqrt(1 + 1 / length(costs)))
  )
}

# Noise is measured between groups that no longer differ: on each axis both get the geometric mean
# of their spreads. Shuffling the groups as they are would count their difference as noise.
with_one_spread <- function(centred, weights, group) {
  spreads <- sqrt(block_means(centred^2, weights, group))
  factors <- sqrt(spreads[2:1, , drop = FALSE] / spreads)
  unname(centred * replace(factors, !is.finite(factors), 0)[group, , drop = FALSE])
}

# The exact `cost` between the groups, and each row's centred potential, which is its influence on
# that.
shape_cost <- function(centred, weights, group, settings, call) {
  sides <- lapply(1:2, function(g) which(group == g))
  points <- lapply(sides, function(rows) unname(centred[rows, , drop = FALSE]))
  shares <- lapply(sides, function(rows) normalise(weights[rows]))
  solved <- native(
    .Call(C_prw_exact_points, points[[1]], points[[2]], shares[[1]], shares[[2]], settings), call
  )
  potentials <- c(solved$potentials_x, solved$potentials_y)[order(unlist(sides))]
  list(cost = max(solved$cost, 0), potentials = less_block_means(cbind(potentials), weights, group))
}
