seeded_test <- function(..., permutations = 49, seed = 1) {
  set.seed(seed)
  prw_test(..., permutations = permutations)
}

test_outcome <- function(test) {
  unclass(test)[c("statistic", "p.value", "null_distribution")]
}

null_pair <- function(n = 14, m = 11, d = 4) {
  set.seed(5)
  list(x = matrix(stats::rnorm(n * d), n), y = matrix(stats::rnorm(m * d), m))
}

# The 2-Wasserstein distance on the line, from the quantile functions.
line_distance <- function(x, y, weights_x = rep(1, length(x)), weights_y = rep(1, length(y))) {
  steps_x <- cumsum(weights_x[order(x)]) / sum(weights_x)
  steps_y <- cumsum(weights_y[order(y)]) / sum(weights_y)
  steps <- sort(c(0, steps_x, steps_y))
  middles <- pmin((steps[-1] + steps[-length(steps)]) / 2, 1 - 1e-13)
  gaps <- sort(x)[findInterval(middles, steps_x) + 1] - sort(y)[findInterval(middles, steps_y) + 1]
  sqrt(sum(diff(steps) * gaps^2))
}

# `exact` has the statistic of every possible labelling, each as likely as the next.
expect_drawn_from <- function(drawn, exact) {
  values <- sort(unique(round(c(exact), 8)))
  nearest <- function(statistics) vapply(statistics, function(s) which.min(abs(values - s)), 1L)
  expect_equal(drawn, values[nearest(drawn)], tolerance = 1e-7)
  chances <- tabulate(nearest(exact), length(values)) / length(exact)
  counts <- tabulate(nearest(drawn), length(values))
  expect_gt(suppressWarnings(stats::chisq.test(counts, p = chances))$p.value, 1e-3)
}

holds_environment <- function(object) {
  found <- FALSE
  serialize(object, NULL, refhook = function(reference) {
    found <<- TRUE
    NULL
  })
  found
}

# The strings in a plot, with the plot's coordinates as an attribute.
plot_strings <- function(code) {
  path <- withr::local_tempfile(fileext = ".pdf")
  region <- withr::with_pdf(path, compress = FALSE, useKerning = FALSE, {
    expect_silent(code)
    graphics::par("usr")
  })
  lines <- grep(") Tj$", readLines(path, warn = FALSE), value = TRUE, useBytes = TRUE)
  structure(sub("^[^(]*\\((.*)\\) Tj$", "\\1", lines), region = region)
}

# The steps that `code` reports to a user's progress handlers.
reported_amounts <- function(code) {
  amounts <- numeric()
  record <- function(report) {
    if (report$type == "update") amounts <<- c(amounts, report$amount)
  }
  progressr::with_progress(
    withCallingHandlers(code, progression = record),
    handlers = progressr::handler_void(), enable = TRUE
  )
  amounts
}

# Each result comes with the state that it leaves the generator in.
seeded_results <- function() {
  pair <- null_pair()
  with_state <- function(result) list(result, globalenv()[[".Random.seed"]])
  list(
    with_state(seeded_test(pair$x, pair$y)),
    with_state(seeded_test(pair$x, pair$y, stop_after = 12, strata = rep_len(1:2, 25))),
    with_state(seeded_test(pair$x, pair$y, method = "split")),
    with_state(seeded_comparison(pair$x, pair$y, permutations = 49)),
    with_state(seeded_comparison(list(pair$x[1:7, ], pair$x[8:14, ], pair$y), stop_after = 12)),
    with_state(prw_pairwise(rbind(pair$x, pair$y), rep_len(1:4, 25)))
  )
}

# What a formula on `a`, `b` and `arm` should give.
by_samples <- function(frame, ...) {
  sides <- split(frame[c("a", "b")], frame$arm)
  test_outcome(seeded_test(sides$old, sides$new, ..., permutations = 29))
}

# The `values` and the `design` of two samples.
stacked_pair <- function(x, y, weights_x = NULL, weights_y = NULL, ...) {
  samples <- name_pair(x, y, weights_x, weights_y, user_call)
  study <- read_samples(samples, list(...), FALSE, user_call)
  values <- stacked_values(study)
  list(values = values, design = read_design(study, values, user_call))
}

seeded_comparison <- function(..., permutations = 99, seed = 1) {
  set.seed(seed)
  prw_compare(..., permutations = permutations)
}

# What two ways of writing one comparison must agree on.
comparison_outcome <- function(comparison) {
  unclass(comparison)[c("p.value", "statistic", "null_distribution", "views", "estimate")]
}

as_printed <- function(object, ...) {
  gsub(" +", " ", paste(utils::capture.output(print(object, ...)), collapse = " "))
}

named_variables <- function(comparison) {
  comparison$variables[comparison$variables$p.adjusted <= 0.05, ]
}

# The arguments of a comparison with some of everything that real tables have.
awkward_study <- function(seed) {
  set.seed(seed)
  pick <- function(...) c(...)[sample(...length(), 1)]
  happens <- function() stats::runif(1) < 0.25
  group <- rep(1:4, replicate(4, pick(2, 3, 8, 30)))
  group <- group[group <= pick(2, 2, 3, 4)]
  n <- length(group)
  values <- matrix(stats::rt(n * pick(1, 2, 5, 40), pick(1, 30)), n) + pick(0, 3) * group
  if (happens()) values <- round(values)
  if (happens()) values[, 1] <- pick(0, 1) * group
  if (happens()) values <- cbind(values, values[, 1])
  if (happens()) values[sample(n, 1), ] <- 1e30
  table <- data.frame(values * 10^pick(0, 0, -100, 100))
  if (happens()) table$kind <- sample(letters[1:pick(1, 2, 9)], n, TRUE)
  if (happens()) table$grade <- factor(sample(3, n, TRUE), ordered = TRUE)
  if (happens()) table$day <- as.Date("2020-01-01") + sample(pick(2, 90), n, TRUE)
  table[] <- lapply(table, function(column) {
    replace(column, sample(n, happens() * pick(1, 1, n %/% 2, n - 1)), NA)
  })
  list(
    . ~ group, table, permutations = 19, na.rm = happens(),
    adjust = if (happens()) ~ sin(seq_along(group)),
    strata = if (happens()) sample(pick(2, 6), n, TRUE),
    clusters = if (happens()) 10 * group + sample(pick(1, 4), n, TRUE),
    weights = if (happens()) 10^stats::runif(n, -9, 0),
    scale = if (happens()) list(TRUE, FALSE, "within")[[sample(3, 1)]]
  )
}
