# The second sample's last `count` rows are of a new kind.
with_new_kind <- function(n = 400, count = 40) {
  samples <- replicate(2, normal_rows(n, 5), simplify = FALSE)
  kind <- n - count + seq_len(count)
  samples[[2]][kind, ] <- samples[[2]][kind, ] / 2 + rep(c(0, 4, 0, -4, 0), each = count)
  stats::setNames(lapply(samples, `colnames<-`, letters[1:5]), c("old", "new"))
}

regional <- function(...) {
  set.seed(1)
  prw_compare(..., permutations = 99, control = list(starts = 1, max_iterations = 1))
}

overlap <- function(found, truth) {
  inside <- !is.na(found$rows$.region)
  sum(inside & truth) / sum(inside | truth)
}

test_that("a new kind of row is one region, with a rule that holds its rows", {
  set.seed(1)
  samples <- with_new_kind()
  found <- regional(samples)
  expect_identical(c(found$regions$group, found$regions$moved), c("new", NA))
  expect_gt(found$regions$ratio, 10)
  expect_false(found$throughout)
  expect_gt(overlap(found, 1:800 > 760), 0.85)
  expect_identical(found$regions$rows, sum(found$rows$.region %in% 1))
  rule <- str2lang(gsub(" and ", " & ", found$regions$description))
  passes <- eval(rule, data.frame(do.call(rbind, samples)))
  inside <- found$rows$.region %in% 1
  expect_equal(found$regions$agreement, 2 * sum(passes & inside) / sum(passes, inside))
  expect_gt(found$regions$agreement, 0.85)
  expect_gt(mean(found$rows$.excess[761:800]), 2)
  expect_lt(abs(mean(found$rows$.excess[1:760])), 0.3)
  expect_match(as_printed(found), "differ in 1 region.* times as common in new as in old")
})

test_that("subgroups that move opposite ways are found, as strata and as a factor", {
  set.seed(1)
  people <- data.frame(normal_rows(160, 4), sex = c("F", "M"), arm = rep(c("a", "b"), each = 80))
  people$X2 <- people$X2 + 2 * (people$arm == "b") * ifelse(people$sex == "F", 1, -1)
  for (found in list(regional(. ~ arm, people, strata = sex), regional(. ~ arm, people))) {
    regions <- found$regions[order(found$regions$description), ]
    expect_identical(regions$description, c("sex = F", "sex = M"))
    expect_identical(regions$moved, c("X2 higher in b", "X2 lower in b"))
    expect_identical(regions$rows, c(80L, 80L))
    expect_false(found$negligible)
  }
})

test_that("a kind of row that moves is said to, and in which variables", {
  set.seed(1)
  type <- rep(1:5, 200)
  values <- 3 * normal_rows(5, 10)[type, ] + normal_rows(1000, 10)
  group <- rep(1:2, each = 500)
  values[, 3:4] <- values[, 3:4] - 1.2 * (type == 2 & group == 2)
  found <- regional(values ~ group)
  expect_match(found$regions$moved, "^V[34] lower and V[34] lower in group 2$")
  expect_gt(overlap(found, type == 2), 0.8)
})

test_that("a difference in the whole sample has no regions, nor has no difference", {
  set.seed(1)
  x <- normal_rows(500, 4)
  for (y in list(normal_rows(500, 4) + 0.5, 1.6 * normal_rows(500, 4), normal_rows(500, 4) + 9)) {
    found <- regional(x, y)
    expect_true(found$throughout)
    expect_identical(found$regions, no_regions)
  }
  expect_match(as_printed(found), "runs through the whole sample, and no region")
  same <- regional(x, normal_rows(500, 4))
  expect_identical(same$regions, no_regions)
  expect_true(all(is.na(same$rows$.region)) && !same$throughout)
})

test_that("a kind that winds between other rows is found whole", {
  set.seed(1)
  # Twenty tilted rings around one centre, of which the last is new.
  ring <- c(sample(rep(1:19, 60)), rep(20, 60))
  angle <- stats::runif(1200, 0, 2 * pi)
  tilts <- replicate(20, qr.Q(qr(normal_rows(6, 2))), simplify = FALSE)
  values <- t(mapply(function(own, at) tilts[[own]] %*% c(cos(at), sin(at)), ring, angle))
  values <- values + 0.02 * normal_rows(1200, 6)
  found <- regional(values[1:600, ], values[-(1:600), ])
  expect_gt(overlap(found, ring == 20), 0.7)
  expect_identical(unique(found$regions$group), found$groups[2])
})

test_that("a kind that is lost and one that appears are two regions", {
  set.seed(1)
  samples <- with_new_kind()
  samples$old[1:40, ] <- samples$old[1:40, ] / 2 + rep(c(4, 0, 0, 0, 4), each = 40)
  found <- regional(samples)
  expect_identical(nrow(found$regions), 2L)
  region <- found$rows$.region
  expect_identical(found$regions$group[region[c(1:40, 761:800)]], rep(c("old", "new"), each = 40))
  expect_lt(mean(!is.na(region[41:760])), 0.06)
})

test_that("a stretch of real rows with many modes is of the whole sample", {
  set.seed(1)
  digits <- do.call(rbind, prw_example_data("mnist"))
  rows <- scale(digits[sample(nrow(digits), 1000), ], scale = FALSE)
  expect_true(regional(rows[1:500, ], 1.15 * rows[-(1:500), ])$throughout)
})

test_that("regions work with clusters, strata, gaps, covariates and many groups", {
  set.seed(1)
  table <- data.frame(do.call(rbind, c(with_new_kind(360, 36), list(normal_rows(360, 5)))))
  truth <- 1:1080 %in% 685:720
  table$group <- rep(c("p", "q", "r"), each = 360)
  donor <- paste(table$group, 1:12)
  batch <- rep(1:2, 540)
  age <- stats::rnorm(1080)
  table$b <- table$b + 3 * batch
  table$a <- replace(table$a + age, sample(1080, 100), NA)
  for (found in list(
    regional(. ~ group, table, strata = batch, clusters = donor, pairs = FALSE),
    regional(. ~ group, table, adjust = ~ age + batch, pairs = FALSE)
  )) {
    expect_identical(found$regions$group, "q")
    expect_gt(overlap(found, truth), 0.7)
  }
})

test_that("rows that the test left out get the region of their neighbours", {
  set.seed(1)
  samples <- with_new_kind(600, 60)
  donor <- c(rep(1:30, 20), 30 + rep(1:10, 60))
  found <- regional(samples, clusters = donor)
  expect_gt(found$design$trimmed, 300)
  expect_gt(overlap(found, 1:1200 > 1140), 0.8)
})

test_that("a rule has levels, dates and ordered levels in their own words", {
  set.seed(1)
  table <- data.frame(
    day = as.Date("2024-01-01") + 0:599, colour = c("red", "green", "blue"), flag = c(0, 0, 1, 1),
    size = ordered(sample(c("S", "M", "L"), 600, TRUE), c("S", "M", "L")), g = sample(2, 600, TRUE)
  )
  study <- read_formula(. ~ g, table, list(), NULL, FALSE, user_call, mixed = TRUE)
  input <- read_comparison(study, FALSE, user_call)
  rule <- function(inside) describe_region(rule_columns(input), inside[input$source])$description
  expect_identical(rule(table$colour == "red"), "colour = red")
  expect_identical(rule(table$colour != "red"), "colour != red")
  expect_identical(rule(table$size >= "M"), "size >= M")
  both <- rule(table$flag == 0 & table$size == "M")
  expect_setequal(strsplit(both, " and ")[[1]], c("flag = 0", "size = M"))
  expect_match(rule(table$day >= "2025-01-01"), "^day >= 202(4-12-2.|5-01-0.)$")
})

test_that("augment() follows the input's order, and has the fit's coordinates", {
  set.seed(1)
  flowers <- droplevels(iris[sample(51:150), ])
  flowers$Species[3] <- NA
  found <- regional(. ~ Species, flowers, subset = -5)
  rows <- augment.prw_comparison(found, flowers)
  expect_named(rows, c(names(iris), ".row", ".group", ".region", ".excess", ".PRW1", ".PRW2"))
  expect_identical(rows$.row, c(1:2, 4L, 6:100))
  expect_identical(rows$.group, rows$Species)
  expect_equal(as.matrix(rows[c(".PRW1", ".PRW2")]), predict(found$fit, rows), ignore_attr = TRUE)
  expect_gt(stats::cor(rows$.excess, rows$Species == "virginica"), 0.7)
  expect_identical(augment.prw_comparison(regional(1:5, 3:9))$.row, 1:12)
  expect_error(augment.prw_comparison(found, iris), "100 rows", class = "prw_error_argument")
  skip_if_not_installed("generics")
  expect_identical(generics::augment(found), found$rows)
})

test_that("results of an earlier release are told to run again", {
  old <- readRDS(test_path("fixtures", "release-713217e.rds"))$comparison
  expect_error(augment.prw_comparison(old), "earlier release", class = "prw_error_format")
  expect_error(plot(old, "regions"), "earlier release", class = "prw_error_format")
})

test_that("regions are drawn, and so is their absence", {
  set.seed(1)
  samples <- with_new_kind()
  for (found in list(regional(samples), regional(lapply(samples, `[`, , 2)))) {
    strings <- plot_strings(plot(found, "regions"))
    expect_true(
      all(c(paste("Region 1:", found$regions$description), "new", "outside") %in% strings)
    )
    expect_match(strings, paste(found$regions$rows, "rows; .* times as common in new"), all = FALSE)
  }
  whole <- regional(samples$old, samples$old + 1)
  expect_match(paste(plot_strings(plot(whole, "regions")), collapse = " "), "the whole sample")
  expect_identical(plot_strings(plot(whole, "re")), plot_strings(plot(whole, "report")))
})

test_that("regions hardly depend on the seed, and never part equal rows", {
  set.seed(1)
  samples <- lapply(with_new_kind(), function(rows) round(rows[, 2:4]))
  found <- lapply(1:3, function(seed) seeded_comparison(samples, permutations = 199, seed = seed))
  regions <- lapply(found, function(one) one$rows$.region)
  expect_gt(min(vapply(found, overlap, 0, truth = !is.na(regions[[1]]))), 0.8)
  key <- do.call(paste, data.frame(do.call(rbind, samples)))
  for (region in regions) expect_identical(region, region[match(key, key)])
})

test_that("among many rows, two that nearly coincide each keep their place in the scan", {
  skip_on_cran()
  set.seed(1)
  rows <- normal_rows(2500, 2)[rep(1:2500, 2), ] * (1 + 1e-13 * stats::runif(5000))
  group <- sample(2, 5000, TRUE)
  expect_lte(prw_compare(I(rows + group) ~ group, permutations = 19)$p.value, 0.05)
  expect_gt(prw_compare(rows ~ group, permutations = 19)$p.value, 0.05)
})
