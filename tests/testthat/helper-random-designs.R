# Studies drawn at random, whose truth is known by construction. The tests draw a few, and
# bench/level.R and bench/random_claims.R draw thousands.

one_of <- function(...) {
  chances <- c(...)
  sample(names(chances), 1, prob = chances)
}

# A whole number from a range such as "5-9", evenly on a log scale.
within_range <- function(range, count = 1) {
  ends <- range(as.numeric(strsplit(range, "-")[[1]]))
  floor(exp(stats::runif(count, log(ends[1]), log(ends[2] + 1))))
}

exact_designs <- c("none", "pairs", "batches", "clusters", "clusters in batches", "factors")

# The value of each factor for one study. Arguments fix some of them.
random_factors <- function(...) {
  factors <- utils::modifyList(list(
    rows = one_of("3-4" = 2, "5-9" = 3, "10-29" = 4, "30-99" = 3, "100-2000" = 1.2),
    sizes = one_of(equal = 1, unequal = 1),
    groups = one_of("2" = 6, "3-5" = 3, "6-30" = 1.2),
    columns = one_of("1" = 2, "2-9" = 4, "10-99" = 3, "100-2000" = 1.2),
    relation = one_of(independent = 1, correlated = 1),
    type = one_of(
      normal = 1.5, skewed = 1, heavy = 1, counts = 1, likert = 1, flags = 1, "few levels" = 0.8,
      "many levels" = 0.8, mixed = 1.2
    ),
    design = one_of(
      none = 1.5, pairs = 1, batches = 1, clusters = 1, "clusters in batches" = 1, factors = 1,
      "uneven clusters" = 1, covariates = 3.5, "covariates in blocks" = 1.4,
      "covariates of clusters" = 1.4, "covariates and weights" = 1.4, "chance weights" = 1,
      "balancing weights" = 1.5
    ),
    covariates = one_of("1" = 1, "2-5" = 1, "6-15" = 1),
    confounding = one_of(none = 1, linear = 1, curved = 1, spread = 1),
    gaps = one_of(none = 3, "at random" = 1, "by another column" = 1),
    change = "none"
  ), list(...))
  if (!startsWith(factors$design, "covariates")) factors[c("covariates", "confounding")] <- NA
  factors
}

# Returns the `factors`, the `arguments` of prw_compare(), and the `model` that they were drawn
# from.
random_study <- function(factors = random_factors(), most_cells = 6e4) {
  count <- within_range(factors$groups)
  sizes <- rep_len(within_range(factors$rows), count)
  if (factors$sizes == "unequal") sizes <- round(sizes * c(1, 8^stats::runif(count - 1)))
  sizes <- sample(pmin(sizes, 2000, max(most_cells %/% (10 * count), 100)))
  rows <- random_layout(factors, sizes)
  n <- length(rows$group)
  d <- min(within_range(factors$columns), max(most_cells %/% n, lowest_of(factors$columns)))
  types <- rep(factors$type, d)
  if (factors$type == "mixed") types <- sample(names(column_types), d, TRUE)
  # Hundreds of factors with hundreds of levels each would be most of a study's time.
  types[types == "many levels" & cumsum(types == "many levels") > 2] <- "likert"
  shared <- if (factors$relation == "correlated") stats::runif(1, 0.2, 0.8) else 0
  change <- planted_change(factors$change, types, count)
  model <- list(
    rows = rows, types = types, change = change, shared = shared,
    signs = sample(c(-1, 1), d, TRUE), levels = sample(c(100, 300), 1),
    effects = matrix(stats::rnorm(ncol(rows$sources) * d), ncol = d) * rows$strength
  )
  table <- with_random_gaps(draw_table(model, rows$group == change$group), factors$gaps, model)
  data <- data.frame(table, group = sprintf("g%02d", rows$group))
  if (!is.null(rows$covariates)) data <- cbind(data, rows$covariates)
  arguments <- list(
    . ~ group, data, strata = rows$strata, clusters = rows$clusters, weights = rows$weights,
    adjust = if (!is.null(rows$covariates)) stats::reformulate(names(rows$covariates))
  )
  list(factors = factors, arguments = Filter(Negate(is.null), arguments), model = model)
}

# Up to 40% of the values of some columns go missing. They can do so where another column is high,
# but not the one that is changed.
with_random_gaps <- function(table, gaps, model) {
  if (gaps == "none") {
    return(table)
  }
  share <- stats::runif(1, 0.02, 0.4)
  alike <- setdiff(seq_along(table), model$change$column)
  key <- if (gaps == "by another column" && length(table) > 1) alike[1]
  chances <- share * if (is.null(key)) 1 else 2 * rank(xtfrm(table[[key]])) / (nrow(table) + 1)
  for (j in utils::head(setdiff(sample(length(table)), key), 30)) {
    table[[j]][stats::runif(nrow(table)) < chances] <- NA
  }
  table
}

lowest_of <- function(range) {
  as.numeric(sub("-.*", "", range))
}

# Each turns a normal score into a recorded value. `centre` is the part that the design explains.
column_types <- list(
  normal = function(centre, noise, levels) centre + noise,
  skewed = function(centre, noise, levels) exp(0.5 * centre + 0.8 * noise),
  heavy = function(centre, noise, levels) {
    centre + noise / sqrt(stats::rchisq(length(noise), 3) / 3)
  },
  counts = function(centre, noise, levels) floor(exp(0.5 * centre + 1.2 * noise - 0.3)),
  likert = function(centre, noise, levels) pmin(pmax(round(3.3 + centre + noise), 1), 5),
  flags = function(centre, noise, levels) as.numeric(centre + noise > 1.5),
  "few levels" = function(centre, noise, levels) {
    factor(findInterval(centre + noise, c(-0.3, 0.5, 1.3)), 0:3, c("b", "d", "a", "c"))
  },
  "many levels" = function(centre, noise, levels) {
    factor(ceiling(levels * stats::plogis(centre + noise)^4), seq_len(levels))
  }
)

# The columns of the `rows` of a study, with its change in those that are `changed`.
draw_table <- function(model, changed, rows = seq_along(changed),
                       columns = seq_along(model$types)) {
  n <- length(rows)
  common <- stats::rnorm(n)
  centres <- model$rows$sources[rows, , drop = FALSE] %*% model$effects[, columns, drop = FALSE]
  table <- lapply(seq_along(columns), function(at) {
    j <- columns[at]
    noise <- sqrt(model$shared) * model$signs[j] * common + sqrt(1 - model$shared) * stats::rnorm(n)
    record <- function(centre, noise) {
      column_types[[model$types[j]]](centre, model$rows$spread[rows] * noise, model$levels)
    }
    if (j != model$change$column) {
      return(record(centres[, at], noise))
    }
    changed_column(model$change, record, centres[, at], noise, changed)
  })
  list2DF(stats::setNames(table, paste0("y", columns)))
}

# The `kind` of change, its `column` and `group` (0 for none), its `direction` and its `size`.
planted_change <- function(kind, types, groups) {
  if (kind == "none") {
    return(list(kind = kind, column = 0, group = 0))
  }
  column <- sample(length(types), 1)
  continuous <- types[column] %in% c("normal", "skewed", "heavy")
  if (!types[column] %in% c("normal", "heavy")) kind <- "location"
  list(
    kind = kind, column = column, group = sample(groups, 1), direction = sample(c(-1, 1), 1),
    size = 0.5 * 8^stats::runif(1), continuous = continuous
  )
}

changed_column <- function(change, record, centre, noise, changed) {
  step <- change$direction * change$size * changed
  switch(change$kind,
    location = if (change$continuous) {
      record(centre, noise) + step
    } else {
      record(centre + step, noise)
    },
    spread = record(centre, noise * (1 + change$size)^(change$direction * changed)),
    # Two modes, with the mean and the variance as they were.
    shape = record(centre, ifelse(changed, 0.96 * sign(noise) + 0.28 * sample(noise), noise))
  )
}
