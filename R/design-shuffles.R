# The labellings that a test compares with the observed one. A unit is what gets a label: a row, or
# a cluster of rows. Labels move among the units of a stratum.

# Has the `unit` of each row of `design`, and each unit's `labels` and `strata`. With at most `most`
# other labellings, `others` has them all as columns. `least_p` is the smallest p-value that any
# number of permutations could give. With covariates, labels are drawn by the `model` of
# covariate_model(), and are never listed.
new_shuffling <- function(design, most = 0) {
  unit <- design_units(design)
  first <- !duplicated(unit)
  strata <- numbered(design$strata[first])
  labels <- design$group[first]
  counts <- stratum_counts(strata, labels)
  log_count <- sum(lfactorial(rowSums(counts))) - sum(lfactorial(counts))
  # Groups with the same counts can swap their names, which changes no statistic.
  mixed <- rowSums(counts > 0) > 1
  twins <- table(apply(counts[mixed, , drop = FALSE], 2, paste, collapse = " "))
  log_ties <- if (all(mixed)) sum(lfactorial(twins)) else 0
  model <- covariate_model(design, unit, labels, strata)
  list(
    unit = unit, labels = labels, strata = strata, model = model,
    others = if (is.null(model) && log_count < log(most + 1.5)) other_labellings(labels, strata),
    least_p = exp(log_ties - log_count)
  )
}

other_labellings <- function(labels, strata) {
  all <- matrix(labels)
  for (units in split(seq_along(labels), strata)) {
    orders <- arrangements(labels[units])
    all <- all[, rep(seq_len(ncol(all)), each = ncol(orders)), drop = FALSE]
    all[units, ] <- orders
  }
  all[, colSums(all != labels) > 0, drop = FALSE]
}

# Every distinct order of `labels`, as columns.
arrangements <- function(labels) {
  n <- length(labels)
  rarest <- as.integer(names(which.min(table(labels))))
  if (all(labels == rarest)) {
    return(matrix(labels))
  }
  rest <- arrangements(labels[labels != rarest])
  places <- utils::combn(n, sum(labels == rarest), simplify = FALSE)
  do.call(cbind, lapply(places, function(at) `[<-`(matrix(rarest, n, ncol(rest)), -at, , rest)))
}

# A ticket stands for one labelling: its column of `others`, or its own seed. With a seed for each,
# it makes no difference where or whether the others are drawn.
draw_tickets <- function(shuffling, count) {
  if (is.null(shuffling$others)) {
    return(draw_seeds(count))
  }
  seq_len(ncol(shuffling$others))
}

# Returns `use(labelling)`, where `labelling(ticket)` gives the units' labels, or whatever `draw()`
# makes of a ticket's seed.
with_labellings <- function(shuffling, use, draw = label_shuffler(shuffling)) {
  if (!is.null(shuffling$others)) {
    return(use(function(ticket) shuffling$others[, ticket]))
  }
  force(draw)
  with_own_generator(use(function(ticket) {
    set.seed(ticket)
    draw()
  }))
}

# Returns a function that draws labels, with as many units of each group in each stratum as now.
label_shuffler <- function(shuffling) {
  labels <- shuffling$labels
  strata <- shuffling$strata
  n <- length(labels)
  if (n > 10000 || !is.null(shuffling$model)) {
    plan <- list(
      labels = labels, members = order(strata) - 1L, ends = cumsum(tabulate(strata)),
      chances = shuffling$model$chances
    )
    return(function() .Call(C_prw_shuffle, plan, sample.int(.Machine$integer.max, 1)))
  }
  if (max(strata) == 1) {
    sizes <- tabulate(labels)
    largest <- max(which(sizes == max(sizes)))
    placed <- sort(labels[labels != largest])
    return(function() replace(rep(largest, n), sample.int(n, length(placed)), placed))
  }
  by_stratum <- labels[order(strata, -labels)]
  function() {
    units <- sample.int(n)
    replace(labels, units[order(strata[units], method = "radix")], by_stratum)
  }
}
