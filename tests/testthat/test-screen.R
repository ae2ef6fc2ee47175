seeded_screen <- function(...) {
  set.seed(1)
  prw_screen(...)
}

planted <- function(values, i) {
  if (i == 1) values[, 2] <- values[, 2] + 3
  if (i == 2) values[, 3] <- 5 * values[, 3]
  values
}

test_that("a screen finds, ranks and describes the groups that changed", {
  set.seed(1)
  found <- seeded_screen(. ~ drug, screen_table(15, 40, change = planted), reference = "control")
  expect_s3_class(found, c("prw_screen", "data.frame"), exact = TRUE)
  expect_identical(attr(found, "format_version"), 2L)
  expect_identical(found$group[found$p.adjusted <= 0.05], c("d2", "d1"))
  expect_identical(found$variable[1:2], c("v3", "v2"))
  expect_identical(found$change[1:2], c("spread: wider in d2", "location: higher in d1"))
  expect_true(all(found$conf.low[1:2] < c(4, 3) & found$conf.high[1:2] > c(4, 3)))
  expect_identical(c(found$n, found$n.reference), rep(c(40L, 100L), each = 15))
  expect_false(is.unsorted(found$p.value))
  expect_equal(found$p.adjusted, stats::p.adjust(found$p.value, "holm"))
  expect_equal(found$q.value, stats::p.adjust(found$p.value, "BH"))
})

test_that("each subset has a reference of its own", {
  set.seed(1)
  cells <- rbind(
    cbind(screen_table(1, 40, change = planted), type = "T"),
    cbind(screen_table(1, 40), type = "B"), cbind(screen_table(1), type = "NK")[1:100, ],
    cbind(screen_table(1), type = "mono")[-(1:99), ]
  )
  cells[cells$type == "B", 1:4] <- cells[cells$type == "B", 1:4] + 10
  cells$type[1] <- NA
  found <- seeded_screen(. ~ drug, cells, by = type)
  expect_identical(found$by, c("T", "B", sort(c("NK", "mono"))))
  expect_identical(found$p.adjusted[1:2] <= 0.05, c(TRUE, FALSE))
  expect_identical(found$n.reference[1:2], c(99L, 100L))
  expect_setequal(found$note[3:4], pair_notes[c("small", "unmatched")])
  expect_match(as_printed(found), "Subsets: type Rows dropped .*: 1\\..*d1 in NK")
})

test_that("a group that cannot be compared gets a note, and stops nothing", {
  set.seed(1)
  table <- screen_table(4, c(20, 1, 20, 2), control = 4, change = planted)
  table$plate <- ifelse(table$drug == "d3", 2, 1)
  expect_silent(found <- seeded_screen(. ~ drug, table, reference = "control", strata = plate))
  notes <- found$note[match(paste0("d", 1:4), found$group)]
  expect_identical(notes, unname(c(NA, pair_notes[c("small", "apart", "few")])))
  expect_identical(is.na(found$p.value), c(FALSE, FALSE, TRUE, TRUE))
  expect_match(as_printed(found), "1 group has no shared stratum, so it may well differ: d3")
  flat <- data.frame(y = c(1:20, numeric(20)), g = gl(2, 1, 40), part = gl(2, 20))
  expect_identical(seeded_screen(y ~ g, flat, by = part)$note, c(NA, pair_notes[["constant"]]))
})

test_that("few labellings are all tried, and give the exact p-value", {
  samples <- list(a = 1:8 + 0.5, b = c(20.5, 22.5), c = c(30.5, 31.5, 33.5))
  found <- seeded_screen(samples, reference = "a")
  expect_equal(found$p.value, 1 / choose(c(11, 10), 3:2))
  expect_identical(found$permutations, c(164L, 44L))
})

test_that("one hit among many is significant, by the bound or by long runs", {
  skip_simulation()
  set.seed(1)
  shifted <- function(values, i) values + 3 * (i <= 2)
  table <- screen_table(300, c(40, 4, 10), control = 200, d = 3, change = shifted)
  found <- seeded_screen(. ~ drug, table, reference = "control")
  hits <- found[found$p.adjusted <= 0.05, ]
  expect_identical(hits$group, c("d1", "d2"))
  expect_identical(hits$permutations[1], 0L)
  expect_gt(hits$permutations[2], 20 * 300)
  expect_lt(stats::median(found$permutations), 100)
})

test_that("the bound keeps its level", {
  skip_simulation()
  set.seed(1)
  group <- c(rep(1L, 60), rep(2:201, each = 10))
  n <- length(group)
  design <- plain_design(group, strata = rep(1:2, n / 2))
  values <- cbind(stats::rexp(n)^3, stats::rnorm(n) > 2)
  options <- check_screen(NULL, 0.95, prw_control(), FALSE, user_call)
  effort <- list(pilots = 1, shuffles = 1, stop_after = 1, clear_level = 0.1)
  cleared <- function(values) {
    input <- list(observations = plain_observations(values), design = design)
    tests <- test_input_pairs(input, rbind(1L, 2:201), effort, options, user_call)
    mean(vapply(tests, `[[`, 0, "shuffles") == 0)
  }
  expect_lte(cleared(values), 0.1)
  expect_gt(cleared(cbind(values[, 1], group > 1)), 0.9)
})

test_that("with plates and wells, p-values are valid and the errors are controlled", {
  skip_simulation()
  runs <- lapply(1:20, function(seed) {
    set.seed(seed)
    table <- plate_table(8, noise = function(n) stats::rt(n, 3))
    prw_screen(. ~ drug, table, reference = "control", strata = plate, clusters = well)
  })
  expect_lte(mean(unlist(lapply(runs, `[[`, "p.value")) <= 0.05), 0.09)
  expect_lte(sum(vapply(runs, function(found) any(found$q.value <= 0.05), NA)), 3)
})

test_that("covariates and weights are allowed for", {
  set.seed(1)
  table <- screen_table(3, 60, change = function(values, i) values + 2 * (i == 1))
  table$age <- stats::rnorm(280) + (table$drug == "d2")
  table$v1 <- table$v1 + 3 * table$age
  table$weight <- stats::runif(280, 0.5, 2)
  hits <- function(...) {
    found <- seeded_screen(v1 + v2 ~ drug, table, reference = "control", ...)
    sort(found$group[found$p.adjusted <= 0.05])
  }
  expect_identical(hits(weights = weight), c("d1", "d2"))
  expect_identical(hits(adjust = ~age), "d1")
})

test_that("mixed tables with gaps, counts and sparse matrices are taken", {
  set.seed(1)
  table <- screen_table(3, 60)
  table$kind <- sample(c("a", "b", "c"), 280, TRUE)
  table$kind[table$drug == "d1"][1:40] <- "c"
  table$v1[table$drug == "d2"][1:30] <- NA
  found <- seeded_screen(. ~ drug, table, reference = "control")
  expect_setequal(found$change[1:2], c("location: more \"c\" in d1", "missing: more often in d2"))

  group <- rep(c("control", "deep", "changed"), each = 40)
  means <- outer(ifelse(group == "deep", 4, 1), 3 * 1:10)
  means[group == "changed", 4] <- 36
  counts <- matrix(stats::rpois(1200, means), 120)
  found <- seeded_screen(counts ~ group, reference = "control", composition = TRUE)
  expect_identical(found$p.adjusted <= 0.05, c(TRUE, FALSE))
  expect_identical(found$change[1], "location: higher in changed")

  skip_if_not_installed("Matrix")
  group <- rep(c("control", "a", "b"), each = 400)
  genes <- Matrix::rsparsematrix(1200, 3400, 0.01, rand.x = function(n) 1 + stats::rexp(n))
  genes[group == "b", 3000] <- stats::runif(400) / 10
  found <- seeded_screen(genes ~ group, reference = "control")
  expect_identical(c(found$group[1], found$variable[1]), c("b", "V3000"))
})

test_that("a broken relation is named", {
  set.seed(1)
  table <- screen_table(3, 60)
  table$v2 <- 0.95 * ifelse(table$drug == "d3", sample(table$v1), table$v1) + 0.3 * table$v2
  found <- seeded_screen(. ~ drug, table, reference = "control")
  expect_match(found$change[1], "^dependence: weaker with v[12] in d3$")
})

test_that("the reference is checked, and can be several groups", {
  set.seed(1)
  table <- screen_table(3)
  refuses <- function(pattern, ...) {
    expect_error(prw_screen(. ~ drug, table, ...), pattern, class = "prw_error_argument")
  }
  refuses("Give the `reference`")
  refuses("\"Control\", which is no group", reference = "Control")
  refuses("every group", reference = unique(table$drug))
  refuses("`reference` must be", reference = NA)
  refuses("`by` has 1 label", reference = "d1", by = "type")
  refuses("No group can be compared", reference = "d1", strata = drug)
  expect_error(prw_screen(table), "formula", class = "prw_error_argument")
  pooled <- seeded_screen(. ~ drug, table, reference = c("control", "d1"))
  expect_identical(pooled$n.reference, c(120L, 120L))
})

test_that("one seed gives one result at any number of threads, and under a plan", {
  set.seed(1)
  table <- cbind(screen_table(12, 30, change = planted), type = 1:2)
  screen <- function(...) seeded_screen(. ~ drug, table, reference = "control", by = type, ...)
  expected <- screen(control = prw_control(threads = 1))
  following <- stats::runif(1)
  expect_identical(screen(control = prw_control(threads = 2)), expected)
  skip_simulation()
  skip_if_not_installed("future.apply")
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  expect_identical(screen(), expected)
  expect_identical(stats::runif(1), following)
})

test_that("every kind of screen prints and plots", {
  withr::local_pdf(NULL)
  set.seed(1)
  table <- cbind(screen_table(22, 12, change = planted), type = 1:2)
  table$week <- as.Date("2024-01-01") + 7 * match(table$drug, unique(table$drug))
  screens <- list(
    lines = seeded_screen(v1 + v2 ~ drug, table, reference = "control"),
    ranks = seeded_screen(v1 + v2 ~ drug, table, reference = "control", by = type),
    dated = seeded_screen(v1 + v2 ~ week, table, reference = min(table$week)),
    panels = seeded_screen(v1 + v2 ~ ordered(drug), table, reference = "control", by = type)
  )
  expect_s3_class(screens$dated$group, "Date")
  before <- graphics::par("mai", "mfrow")
  for (found in screens) {
    expect_silent(plot(found))
    expect_identical(graphics::par("mai", "mfrow"), before)
    expect_match(as_printed(found), "comparisons with .* v2: higher .*and \\d+ more")
  }
  expect_output(print(screens$lines[c("group", "n")]), "group +n")
  expect_identical(class(tidy.prw_screen(screens$lines)), "data.frame")
  expect_error(plot(screens$lines[1:2]), "all its columns", class = "prw_error_argument")
})
