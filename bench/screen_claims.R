# The errors, the power and the estimates of prw_screen(). Needs the energy package, and those that
# bench/real_data.R names. From the repository root:
#
#   Rscript bench/screen_claims.R [pattern [runs]]
#
# The pattern chooses among the studies: errors, power, lone and sizes.
source("bench/studies.R")
source("tests/testthat/helper-screen.R")

error_rates <- function(found, changed) {
  null <- !found$group %in% paste0("d", seq_len(changed))
  listed <- which(found$q.value <= 0.05)
  c(
    p.value = mean(found$p.value[null] <= 0.05, na.rm = TRUE),
    family = any(found$p.adjusted[null] <= 0.05, na.rm = TRUE),
    discoveries = sum(null[listed]) / max(length(listed), 1), power = sum(!null[listed]) / changed
  )
}

# Half of the screens have heavy tails, and half have no changed group.
random_screen <- function(design) {
  count <- sample(10:40, 1)
  changed <- sample(c(0, count %/% 5), 1)
  noise <- if (stats::runif(1) < 0.5) stats::rnorm else function(n) stats::rt(n, 2)
  if (design == "wells") {
    table <- plate_table(count, changed, noise = noise)
    found <- prw_screen(
      . ~ drug, table, reference = "control", strata = table$plate, clusters = table$well
    )
    return(error_rates(found, changed))
  }
  table <- screen_table(count, round(3 * 30^stats::runif(count)), sample(30:300, 1), 5)
  table[1:5] <- noise(5 * nrow(table)) + 1.5 * (table$drug %in% paste0("d", seq_len(changed)))
  age <- stats::rnorm(nrow(table)) + stats::rnorm(count + 1, sd = 0.5)[factor(table$drug)]
  if (design == "covariates") table[1:5] <- table[1:5] + age
  found <- prw_screen(. ~ drug, table, reference = "control", adjust = if (design != "plain") ~age)
  error_rates(found, changed)
}

# Sixty groups of real rows, of which half have one of these changes, in one of several sizes.
changes <- list(
  one_shift = function(rows, size, others) shifted(sample(ncol(rows), 1), 0.3 * size)(rows),
  many_shifts = function(rows, size, others) shifted(sample(ncol(rows), 5), 0.12 * size)(rows),
  spread = function(rows, size, others) {
    j <- sample(ncol(rows), 1)
    `[<-`(rows, , j, rows[, j] + 0.3 * size * (rows[, j] - mean(rows[, j])))
  },
  mixture = function(rows, size, others) {
    count <- round(0.12 * size * nrow(rows))
    `[<-`(rows, seq_len(count), , draw_rows(others, count))
  },
  bad_join = function(rows, size, others) mismatched(sample(ncol(rows), 1), share = size / 2)(rows)
)

planted_screen <- function(values, kind) {
  values <- scale(data.matrix(values))
  odd <- kind == kind[1]
  group <- rep(0:60, c(400, rep(50, 60)))
  rows <- draw_rows(values[!odd, ], length(group))
  change <- rep(names(changes), 6)
  for (g in seq_along(change)) {
    size <- stats::runif(1, 0.5, 2)
    rows[group == g, ] <- changes[[change[g]]](rows[group == g, ], size, values[odd, ])
  }
  found <- prw_screen(rows ~ group, reference = 0)
  looped <- function(test) {
    p_values <- parallel::mclapply(1:60, function(g) {
      options(prw.threads = 1)
      set.seed(g)
      test(rows[group == 0, ], rows[group == g, ])
    }, mc.cores = parallel::detectCores())
    stats::p.adjust(unlist(p_values), "BH")
  }
  q_values <- cbind(
    prw_screen = found$q.value[match(1:60, found$group)],
    prw_compare = looped(function(x, y) compared_p_value(x, y, permutations = 999)),
    energy = looped(function(x, y) energy::eqdist.etest(rbind(x, y), c(400, 50), R = 999)$p.value)
  )
  rowsum((q_values <= 0.05) + 0, c(change, rep("unchanged", 30)))
}

studies <- list(
  errors = function() {
    runs <- run_count(300) * c(wells = 1, plain = 1, covariates = 0.2)
    print(round(t(vapply(names(runs), function(design) {
      colMeans(simulate(runs[[design]], function() random_screen(design)), na.rm = TRUE)
    }, numeric(4))), 3))
  },
  power = function() {
    set.seed(1)
    tables <- list(
      letters = package_data("LetterRecognition", "mlbench")[c(2:17, 1)],
      satellite = package_data("Satellite", "mlbench"),
      shuttle = package_data("Shuttle", "mlbench"),
      spam = package_data("spam", "kernlab")[4601:1, ]
    )
    tables$spam$type <- seq_len(4601) <= 500
    found <- lapply(tables, function(own) planted_screen(own[-ncol(own)], own[[ncol(own)]]))
    print(t(vapply(found, function(counts) colSums(counts[names(changes), ]), numeric(3))))
    print(Reduce(`+`, found))
  },
  lone = function() {
    set.seed(1)
    first_moved <- function(values, i) `[<-`(values, , 1, values[, 1] + 3 * (i == 1))
    for (rows in c(10, 30)) {
      table <- screen_table(2000, rows, 500, 10, first_moved)
      print(as.data.frame(prw_screen(. ~ drug, table, reference = "control"))[1:2, -(4:6)])
    }
  },
  sizes = function() {
    effects <- list(
      one_shift = function(values, i) `[<-`(values, , 1, values[, 1] + 1.5),
      all_shifts = function(values, i) values + 1.5 / sqrt(50),
      spread = function(values, i) `[<-`(values, , 1, 2.5 * values[, 1])
    )
    sizes <- c(30, 100, 300, 1000)
    set.seed(1)
    for (name in names(effects)) {
      table <- screen_table(150, rep(sizes, c(10, 3, 1, 1)), 2000, 50, effects[[name]])
      found <- prw_screen(. ~ drug, table, reference = "control")
      cat(name, "of 1.5, at", sizes, "rows:", round(tapply(found$estimate, found$n, mean), 2))
      cat(", covered", mean(found$conf.low <= 1.5 & found$conf.high >= 1.5), "\n")
    }
  }
)
invisible(loadNamespace("energy"))
for (study in chosen(studies)) study()
