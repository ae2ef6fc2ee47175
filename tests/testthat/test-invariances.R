# Each test draws tables and designs at random, and checks that two ways of asking agree.

# Two to four groups with some of every type of column, and the `design` that the table can bear.
random_table <- function(seed) {
  set.seed(seed)
  sizes <- sample(8:40, sample(2:4, 1), TRUE)
  n <- sum(sizes)
  arm <- sample(rep(seq_along(sizes), sizes))
  rows <- data.frame(
    a = stats::rt(n, 5) + 0.5 * arm, b = stats::rpois(n, 3) * 10^sample(-3:3, 1),
    kind = sample(c("p", "q", "r"), n, TRUE), arm, site = sample(3, n, TRUE),
    age = stats::rnorm(n), w = stats::runif(n, 0.5, 2)
  )
  if (stats::runif(1) < 0.3) rows$a[sample(n, 3)] <- NA
  design <- list(strata = quote(site), adjust = ~age, weights = quote(w))
  design <- design[stats::runif(3) < 0.4]
  list(rows = rows[c("a", "b", "kind", "arm", unlist(lapply(design, all.vars)))], design = design)
}

numbers_of <- function(formula, rows, design) {
  set.seed(1)
  found <- do.call(prw_compare, c(list(formula, rows, permutations = 19), design))
  c(found$null_distribution, found$statistic, found$variables$effect, found$estimate,
    found$pairs$estimate)
}

test_that("the way of writing a formula changes nothing", {
  for (seed in 1:8) {
    study <- random_table(seed)
    rows <- study$rows
    label <- rows$arm
    expected <- numbers_of(a + b + kind ~ arm, rows, study$design)
    formulas <- c(
      . ~ arm, . ~ rows$arm, . ~ rows[["arm"]], . ~ factor(arm), . ~ (label),
      cbind(a, b, kind) ~ arm, rows[1:3] ~ arm, (a + b) + kind ~ I(arm)
    )
    # The design can be written the long way too.
    long <- lapply(study$design, function(part) if (is.name(part)) call("$", rows, part) else part)
    for (formula in sample(formulas, 4)) {
      design <- if (stats::runif(1) < 0.5) long else study$design
      expect_equal(numbers_of(formula, rows, design), expected, info = deparse(formula))
    }
  }
})

test_that("labels in another type or encoding change nothing", {
  words <- c("A\u00e9", "B\u00fc", "C\u00e5", "D\u00f1")
  recodings <- list(
    function(codes) words[codes], function(codes) iconv(words, "UTF-8", "latin1")[codes],
    function(codes) {
      ifelse(seq_along(codes) %% 2, words[codes], iconv(words, "UTF-8", "latin1")[codes])
    },
    factor, ordered, function(codes) 1e15 + codes, function(codes) codes / 3,
    function(codes) as.Date("2024-01-01") + codes,
    function(codes) as.POSIXct("2024-11-03", "America/New_York") + 3600 * (codes - 1)
  )
  for (seed in 1:8) {
    study <- random_table(seed)
    expected <- numbers_of(. ~ arm, study$rows, study$design)
    labels <- intersect(c("arm", "site"), names(study$rows))
    for (recode in sample(recodings, 4)) {
      rows <- replace(study$rows, labels, lapply(study$rows[labels], recode))
      expect_equal(numbers_of(. ~ arm, rows, study$design), expected, info = class(rows$arm)[1])
    }
  }
})

# An odd group: far off, very wide, or with one far value.
odd_rows <- function(rows, ...) {
  rows <- rows[sample(nrow(rows), 30, TRUE), ]
  rows$a <- list(rows$a + 50, rows$a * 100, replace(rows$a, 1, 1e6))[[sample(3, 1)]]
  replace(rows, names(list(...)), list(...))
}

test_that("a stratum of one group changes nothing", {
  for (seed in 1:8) {
    study <- random_table(seed)
    study$rows$site <- study$rows$site %||% rep_len(1:2, nrow(study$rows))
    study$design$strata <- quote(site)
    more <- rbind(study$rows, odd_rows(study$rows, arm = 1, site = 9))
    # The added stratum can hold most of the rows.
    found <- suppressWarnings(numbers_of(. ~ arm, more, study$design), "prw_warning_strata")
    expect_equal(found, numbers_of(. ~ arm, study$rows, study$design))
  }
})

test_that("a further group in a screen changes no other estimate beyond its noise", {
  for (seed in 1:8) {
    study <- random_table(seed)
    screen <- function(rows) {
      found <- do.call(prw_screen, c(list(. ~ arm, rows, reference = 1), study$design))
      found[match(2:max(study$rows$arm), found$group), ]
    }
    before <- screen(study$rows)
    after <- screen(rbind(study$rows, odd_rows(study$rows, arm = 9)))
    expect_identical(attr(after, "scale"), attr(before, "scale"))
    widths <- before$conf.high - before$conf.low
    expect_lt(max(abs(after$estimate - before$estimate) / widths), 0.2)
  }
})

test_that("a table is at distance 0 from its CSV copy", {
  path <- withr::local_tempfile()
  for (seed in 1:20) {
    set.seed(seed)
    d <- sample(6, 1)
    x <- data.frame(
      normal_rows(sample(2:60, 1), d, 10^stats::runif(d, -8, 8)) + sample(c(0, 1e3), 1)
    )
    utils::write.csv(x, path, row.names = FALSE)
    copy <- utils::read.csv(path)
    scale <- sample(c(TRUE, FALSE), 1)
    distances <- c(
      prw_distance(x, copy, scale = scale)$distance, prw_pairwise(list(x, copy), scale = scale),
      srw_distance(x, copy, scale = scale)$distance, ot_exact(x, copy)$distance,
      prw_profile(x, copy, scale = scale)$distance
    )
    expect_identical(max(distances), 0, info = paste("seed", seed))
  }
})
