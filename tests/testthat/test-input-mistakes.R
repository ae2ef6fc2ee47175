test_that("row numbers and identifiers draw one warning, whatever their name", {
  pair <- null_pair(30, 30)
  noise <- data.frame(rbind(pair$x, pair$y), group = rep(1:2, each = 30))
  suspects <- list(
    n = 1:60, shuffled = sample(60), restarting = c(1:30, 1:30), gaps = sort(sample(1e6, 60)),
    falling = 2060:2001, patient_id = sample(1e6, 60)
  )
  for (name in names(suspects)) {
    frame <- cbind(noise, suspects[name])
    sides <- split(frame[names(frame) != "group"], frame$group)
    for (code in alist(
      seeded_test(. ~ group, frame), seeded_comparison(. ~ group, frame, permutations = 9),
      ot_exact(as.matrix(sides[[1]]), as.matrix(sides[[2]]))
    )) {
      expect_silent(expect_warning(eval(code), name, class = "prw_warning_row_numbers"))
    }
  }
  saved <- utils::read.csv(text = utils::capture.output(utils::write.csv(iris[1:6, 1:2])))
  expect_warning(prepare(saved, saved), "`X`", class = "prw_warning_row_numbers")
})

test_that("counts, ranks and a lone column are not taken for identifiers", {
  set.seed(1)
  counts <- matrix(stats::rpois(4e4, 1e4), 8)
  ranks <- apply(normal_rows(40, 5), 2, rank)
  expect_silent(prepare(counts[1:4, ], counts[5:8, ]))
  expect_silent(prepare(ranks[1:20, ], ranks[21:40, ]))
  expect_silent(prepare(1:50, 51:100))
  expect_silent(prepare(data.frame(X = 1:3, Y = 3:1), data.frame(X = 2:4, Y = 1:3)))
})

test_that("a matrix of distances draws a warning", {
  distances <- unname(as.matrix(stats::dist(null_pair()$x)))
  warned <- function(code) expect_warning(code, "cmdscale", class = "prw_warning_distances")
  warned(prw_distance(distances, distances[1:5, ]))
  warned(seeded_test(distances ~ rep(1:2, 7)))
  warned(prw_pairwise(as.data.frame(distances), rep(1:2, 7)))
  expect_silent(prw_distance(diag(0, 4), diag(4)))
})

test_that("counts given as a test's weights draw a warning", {
  counts <- c(500, 300, 100, 50, 10)
  for (test in c(prw_test, prw_compare)) {
    expect_warning(
      test(1:5, 1:5, weights_x = counts, weights_y = rev(counts)), "rep\\(",
      class = "prw_warning_counts"
    )
  }
})

test_that("genes in rows are told to transpose", {
  genes <- matrix(stats::rnorm(300), 50, dimnames = list(paste0("g", 1:50), paste0("s", 1:6)))
  for (columns in list(4:6, 4:5)) {
    error <- expect_error(
      prw_distance(genes[, 1:3], genes[, columns]), "t\\(\\)", class = "prw_error_columns"
    )
    expect_false(grepl("unname", conditionMessage(error)))
  }
  group <- rep(1:2, 3)
  expect_error(prw_compare(genes ~ group), "t\\(\\)", class = "prw_error_argument")
  expect_error(prw_pairwise(genes, group), "t\\(\\)", class = "prw_error_argument")
  expect_error(prw_distance(unname(genes[, 1:3]), unname(genes[, 4:5])), "t\\(\\)")
})

test_that("labels given as `y` are shown the formula", {
  for (labels in list(iris$Species, as.character(iris$Species), rep(0:1, 75), iris[5])) {
    for (call in c(prw_distance, prw_test, prw_compare)) {
      expect_error(call(iris[1:4], labels), "`x ~ labels`", class = "prw_error")
    }
  }
})

test_that("labels in a legacy encoding are kept apart and can be printed", {
  skip_if_not(l10n_info()[["UTF-8"]])
  places <- vapply(c(0xfc, 0xf6), function(byte) rawToChar(as.raw(c(0x5a, byte, 0x72))), "")
  frame <- data.frame(null_pair()$x, kind = rep(places, each = 7), place = places)
  names(frame)[1] <- places[1]
  for (labels in list(frame$place, structure(rep(1:2, 7), levels = places, class = "factor"))) {
    frame$place <- labels
    found <- seeded_comparison(. ~ place, frame)
    expect_setequal(found$groups, c("Z<fc>r", "Z<f6>r"))
    expect_match(as_printed(summary(found)), "Z<fc>r")
    expect_match(as_printed(summary(seeded_test(. - kind ~ place, frame))), "Z<f6>r")
    expect_match(as_printed(prw_pairwise(frame[1:4], labels)), "Z<f")
    expect_true("Z<fc>r" %in% plot_strings(plot(found)))
  }
})

test_that("groups from SPSS go by their labels", {
  codes <- rep(c(2, 1, 9), 4)
  haven <- structure(codes, labels = c(treated = 2, control = 1), class = "haven_labelled")
  foreign <- structure(codes, value.labels = c(treated = "2", control = "1"))
  for (labels in list(haven, foreign)) {
    expect_identical(labels(prw_pairwise(1:12, labels)), c("control", "treated", "9"))
  }
})

test_that("labels that differ only by spaces or case are shown, wherever they are", {
  set.seed(1)
  study <- data.frame(y = stats::rnorm(24), g = gl(2, 12), odd = c("south", " south", "South"))
  warned <- function(code) {
    expect_warning(code, "\" south\".*count as different", class = "prw_warning_labels")
  }
  warned(seeded_comparison(y + odd ~ g, study))
  warned(seeded_comparison(y ~ odd, study))
  warned(seeded_comparison(y ~ g, study, strata = odd))
  warned(seeded_comparison(y ~ g, study, adjust = ~odd))
  warned(prw_pairwise(y ~ odd, study))
  warned(seeded_comparison(rep("south", 9), rep(" south", 9)))
})

test_that("censored times are refused", {
  skip_if_not_installed("survival")
  lung <- transform(survival::lung[c("age", "sex")], event = survival::Surv(survival::lung$time))
  for (formula in c(event ~ sex, . ~ sex, age + event ~ sex)) {
    expect_error(prw_compare(formula, lung), "censored", class = "prw_error_type")
    expect_error(prw_test(formula, lung), "censored", class = "prw_error_type")
  }
})

test_that("an identifier that is nested in the groups is pointed to `clusters`", {
  for (id in list(CO2$Plant, as.character(CO2$Plant), as.integer(CO2$Plant))) {
    plants <- data.frame(uptake = CO2$uptake, id, Type = CO2$Type)
    expect_warning(
      found <- seeded_comparison(. ~ Type, plants), "`clusters = id`", class = "prw_warning_nested"
    )
    expect_identical(found$variables$variable, "uptake")
    expect_equal(
      predict(found$fit, plants[1:42, ]), found$fit$scores$x[1:42, , drop = FALSE],
      ignore_attr = TRUE
    )
  }
})

test_that("a measurement or several terms as the grouping get the closest calls", {
  expect_error(prw_compare(mpg + hp ~ wt, mtcars), "cut\\(wt, 3\\)", class = "prw_error_groups")
  expect_error(
    prw_compare(mpg ~ am * vs, mtcars), "interaction\\(am, vs\\).*strata = vs",
    class = "prw_error_argument"
  )
})
