# What the regions of prw_compare() hold, and how steady they are. Needs ranger, and the packages
# that bench/large_data.R and bench/real_tables.R name. From the repository root:
#
#   Rscript bench/local_claims.R [pattern [runs]]
#
# The pattern chooses among the studies: kinds, new_kinds and seeds.
source("bench/studies.R")
for (file in c("large_data", "real_problems")) source(sprintf("bench/%s.R", file))

as_table <- function(data) {
  stats::na.omit(as.data.frame(data))
}

# The stages of prw_compare() that find regions in two tables, as the others would take most of the
# time.
located <- function(x, y, permutations) {
  internal <- asNamespace("prw")
  call <- quote(prw_compare())
  given <- list(values = rbind(x, y), group = rep(1:2, c(nrow(x), nrow(y))))
  study <- internal$read_formula(values ~ group, given, list(), NULL, FALSE, call, mixed = TRUE)
  options <- internal$check_comparison(permutations, Inf, NULL, 0.95, FALSE, prw_control(), call)
  input <- internal$read_comparison(study, FALSE, call)
  tested <- internal$test_comparison(input, options, call)
  internal$locate_comparison(input, internal$reported_values(input), tested, options, call)
}

# The most rows of a kind that a forest finds out of bag, when it is told which rows are of that
# kind, and 60% of what it finds must be.
supervised_recall <- function(table, kind) {
  forest <- ranger::ranger(x = table, y = kind + 0, num.trees = 200, num.threads = 1)
  hits <- cumsum(kind[order(-forest$predictions)])
  max(0, hits[hits >= 0.6 * seq_along(hits)]) / sum(kind)
}

kind_found <- function(table, kind) {
  rows <- table[c(sample(which(!kind), 3900), sample(which(kind), 100)), ]
  added <- seq_len(4000) > 3900
  inside <- !is.na(located(rows[1:2000, ], rows[-(1:2000), ], 99)$region)
  c(
    recall = mean(inside[added]), precision = sum(inside[added]) / max(sum(inside), 1),
    supervised = if (with_rivals) supervised_recall(as.data.frame(rows), added) else NA
  )
}

# Each of the `tables` comes with the kinds of its rows, which take turns.
report_kinds <- function(tables) {
  print(round(t(vapply(tables, function(own) {
    kinds <- names(which(table(own[[2]]) >= 100))
    found <- do.call(rbind, lapply(kinds, function(kind) {
      simulate(ceiling(run_count(20) / length(kinds) / 2) * 2, function() {
        kind_found(own[[1]], own[[2]] == kind)
      })
    }))
    c(colMeans(found), both = mean(found[, 1] >= 0.7 & found[, 2] >= 0.6), draws = nrow(found))
  }, numeric(5))), 2))
}

# The commonest kind of row against the others. Or else two samples without a random subgroup, of
# which some rows are then `added` to the second.
steady_study <- function(table, added) {
  kind <- if (added) random_subgroup(table) else table$kind == names(which.max(table(table$kind)))
  others <- some_of(which(!kind), if (added) 1000 else 500)
  own <- some_of(which(kind), if (added) length(others) / 10 else 500)
  second <- added & seq_along(others) %% 2 == 0
  rows <- some_of(table$rows, 60)
  list(rows[others[!second], ], rows[c(others[second], own), ])
}

dice <- function(a, b) {
  if (any(a | b)) 2 * sum(a & b) / sum(a, b) else 1
}

# Over ten seeds: the number that agree on `throughout`, and that have regions; the median overlap
# of two seeds' regions; and the number in which a region parts equal rows.
over_seeds <- function(samples) {
  found <- simulate(10, function() {
    found <- located(samples[[1]], samples[[2]], 999)
    c(found$throughout, found$region)
  })
  regions <- replace(found[, -1], is.na(found[, -1]), 0)
  key <- do.call(paste, do.call(rbind, samples))
  overlaps <- utils::combn(10, 2, function(at) dice(regions[at[1], ] > 0, regions[at[2], ] > 0))
  c(
    agree = max(table(found[, 1])), with_regions = sum(rowSums(regions) > 0),
    dice = stats::median(overlaps), parted = sum(rowSums(regions != regions[, match(key, key)]) > 0)
  )
}

studies <- list(
  seeds = function() {
    tables <- c(unseen_tables(), design_tables()[c("wages", "credit", "soils", "letters")])
    for (added in c(FALSE, TRUE)) {
      set.seed(1)
      cases <- lapply(tables, steady_study, added)
      print(round(t(vapply(cases, over_seeds, numeric(4))), 2))
    }
  },
  kinds = function() {
    glyphs <- package_data("LetterRecognition", "mlbench")
    satellite <- package_data("Satellite", "mlbench")
    digits <- prw_example_data("mnist")
    clothes <- clothes_images()
    axes <- leading_axes(clothes$pixels[seq(1, 70000, 10), ])
    report_kinds(list(
      letters = list(glyphs[-1], glyphs$lettr), soils = list(satellite[-37], satellite$classes),
      digits = list(do.call(rbind, unname(digits)), rep(0:9, vapply(digits, nrow, 1L))),
      clothes = list(clothes$pixels %*% axes, clothes$kind)
    ))
  },
  # These played no part in the design of the regions.
  new_kinds = function() {
    shuttle <- package_data("Shuttle", "mlbench")
    flights <- as_table(nycflights13::flights)
    weather <- as_table(nycflights13::weather[c(3, 6:10, 13, 14)])
    stones <- as_table(ggplot2::diamonds)
    trips <- flights[c("origin", "sched_dep_time", "dep_delay", "air_time", "distance")]
    report_kinds(list(
      shuttle = list(shuttle[1:9], shuttle$Class), airlines = list(trips, flights$carrier),
      months = list(weather[-1], weather$month), cuts = list(stones[-2], stones$cut)
    ))
  }
)
for (name in names(chosen(studies))) {
  cat("\nThe study \"", name, "\":\n", sep = "")
  studies[[name]]()
}
