# The designs of helper-random-designs.R. A layout has each row's `group`, the `strata`, `clusters`,
# `weights` and `covariates` that the analyst is told of, and what they do to the columns: each
# column is a random sum of the `sources`, times `strength`, and its noise is times `spread`.

random_layout <- function(factors, sizes) {
  count <- length(sizes)
  plain <- function(sizes) {
    n <- sum(sizes)
    list(
      group = rep(seq_len(count), sizes), sources = matrix(0, n, 0), spread = rep(1, n),
      strength = stats::runif(1, 0.3, 1.5)
    )
  }
  paired <- function() {
    rows <- plain(rep(min(sizes), count))
    rows$strata <- rep(seq_len(min(sizes)), count)
    with_effects_of(rows, rows$strata)
  }
  # The sizes count clusters, where there are any.
  few <- plain(pmin(sizes, max(300 %/% count, min(sizes, 100))))
  switch(factors$design,
    none = plain(sizes),
    pairs = paired(),
    batches = in_batches(plain(sizes)),
    clusters = in_clusters(few),
    "clusters in batches" = in_clusters(in_batches(few)),
    "uneven clusters" = in_clusters(few, by_group = TRUE),
    factors = as_covariates(if (stats::runif(1) < 0.5) paired() else in_batches(plain(sizes))),
    covariates = add_covariates(plain(sizes), factors),
    "covariates in blocks" = add_covariates(
      if (stats::runif(1) < 0.5) paired() else in_batches(plain(sizes)), factors
    ),
    "covariates of clusters" = in_clusters(add_covariates(few, factors)),
    "covariates and weights" = with_chance_weights(add_covariates(plain(sizes), factors)),
    "chance weights" = with_chance_weights(plain(sizes)),
    "balancing weights" = with_balancing_weights(plain(sizes))
  )
}

# Each block gets an effect of its own on every column.
with_effects_of <- function(rows, blocks, size = 1) {
  rows$sources <- cbind(rows$sources, size * outer(blocks, unique(blocks), "=="))
  rows
}

# Batches differ in mean and spread, and hold the groups in uneven shares. The first holds them all.
in_batches <- function(rows) {
  count <- sample(2:max(min(8, min(tabulate(rows$group)) %/% 2), 2), 1)
  batches <- lapply(tabulate(rows$group), function(n) {
    c(1, sample(count, n - 1, TRUE, prob = stats::rexp(count) + 0.2))
  })
  rows$strata <- unlist(batches)
  rows$spread <- rows$spread * exp(stats::rnorm(count, sd = 0.4))[rows$strata]
  with_effects_of(rows, rows$strata)
}

# Every row becomes a cluster. Their sizes are alike in all groups, unless they go `by_group`.
in_clusters <- function(rows, by_group = FALSE) {
  most <- rep(sample(c(3, 8, 20), 1), length(rows$group))
  if (by_group) most <- sample(rep_len(c(3, 20), max(rows$group)))[rows$group]
  cluster <- rep(seq_along(rows$group), ceiling(stats::runif(length(most), 0.2, 1) * most))
  for (field in intersect(c("group", "strata", "spread"), names(rows))) {
    rows[[field]] <- rows[[field]][cluster]
  }
  for (field in intersect(c("sources", "covariates"), names(rows))) {
    rows[[field]] <- rows[[field]][cluster, , drop = FALSE]
  }
  rows$clusters <- cluster
  with_effects_of(rows, cluster, stats::runif(1))
}

# The blocks, written as a factor in `adjust`.
as_covariates <- function(rows) {
  rows$covariates <- data.frame(block = factor(rows$strata))
  rows$strata <- NULL
  rows
}

# Without confounding the covariates act on the columns alone. With it, their sum also decides the
# group: by a shift between the groups, or by cutting a noisy score, which is no logistic model.
add_covariates <- function(rows, factors) {
  n <- length(rows$group)
  units <- n - length(unique(rows$strata))
  count <- min(within_range(factors$covariates), max(units %/% 3, lowest_of(factors$covariates)))
  normal <- matrix(stats::rnorm(n * count), n)
  leading <- seq_len(sample(min(count, 3), 1))
  if (factors$confounding != "none") {
    normal[, leading] <- confounded(normal[, leading, drop = FALSE], rows)
  }
  kinds <- c("normal", sample(c("normal", "skewed", "flag", "factor"), count - 1, TRUE, 4:1))
  covariates <- lapply(seq_len(count), function(j) {
    z <- normal[, j]
    switch(kinds[j], normal = 50 + 10 * z, skewed = exp(z / 2), flag = as.numeric(z > 0.3),
           factor = cut(z, c(-Inf, -0.5, 0.5, Inf)))
  })
  rows$covariates <- list2DF(stats::setNames(covariates, paste0("z", seq_len(count))))
  linear <- scale(data.matrix(rows$covariates))
  linear[is.na(linear)] <- 0
  sources <- linear * rep(ifelse(seq_len(count) %in% leading, 1, 0.3), each = n)
  z <- normal[, 1]
  if (factors$confounding == "curved") sources <- cbind(sources, 0.4 * exp(z / 2) + sin(2 * z) / 3)
  if (factors$confounding == "spread") rows$spread <- rows$spread * exp(z / 4)
  rows$sources <- cbind(rows$sources, sources / sqrt(length(leading)))
  rows
}

confounded <- function(normal, rows) {
  count <- max(rows$group)
  strength <- stats::runif(1, 0.5, 1.5) / sqrt(ncol(normal))
  if (stats::runif(1) < 0.5) {
    return(normal + strength * sample(seq(-0.5, 0.5, length.out = count))[rows$group])
  }
  score <- strength * rowSums(normal) + stats::rnorm(nrow(normal), sd = 1.5)
  blocks <- if (is.null(rows$strata)) rep(1, length(score)) else rows$strata
  normal[order(blocks, rows$group), ] <- normal[order(blocks, score), ]
  normal
}

with_chance_weights <- function(rows) {
  rows$weights <- exp(stats::rnorm(length(rows$group), sd = stats::runif(1, 0.2, 1)))
  rows
}

# A cause of every column differs between the groups, and the weights make it alike: as in the first
# group, or as in all groups together.
with_balancing_weights <- function(rows) {
  count <- max(rows$group)
  means <- stats::runif(1, 0.4, 1.2) * sample(seq(-0.5, 0.5, length.out = count))
  cause <- stats::rnorm(length(rows$group), means[rows$group])
  shares <- if (stats::runif(1) < 0.5) seq_len(count) == 1 else tabulate(rows$group)
  target <- drop(stats::dnorm(outer(cause, means, "-")) %*% shares)
  rows$weights <- target / stats::dnorm(cause - means[rows$group])
  rows$sources <- cbind(cause)
  rows
}
