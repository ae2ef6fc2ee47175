# How well prw_compare() names the variables that were changed in real data. From the repository
# root, with the packages that bench/real_data.R names:
#
#   Rscript bench/variables.R [pattern [runs]]
source("bench/studies.R")

tumours <- package_data("wdbc", "mclust")
sources <- list(
  tumours = tumours[tumours$Diagnosis == "B", -(1:2)],
  sonar = package_data("Sonar", "mlbench")[1:60],
  satellite = package_data("Satellite", "mlbench")[-37],
  boston = package_data("Boston", "MASS")[-4],
  vehicles = package_data("Vehicle", "mlbench")[1:18],
  diabetes = package_data("PimaIndiansDiabetes", "mlbench")[1:8]
)

# Two modes, with the mean and the standard deviation as they were.
split_in_two <- function(columns) {
  in_columns(columns, function(v, all) {
    sides <- drop(scale(sample(c(-1, 1), length(v), TRUE) + stats::rnorm(length(v), sd = 0.3)))
    mean(all) + stats::sd(all) * sides
  })
}

# Each gives the kind of change that should be reported, and a fault for some columns.
changes <- list(
  shift = list("location", function(columns) shifted(columns, 0.6)),
  stretch = list("spread", function(columns) stretched(columns, 1.8)),
  split = list("shape", split_in_two),
  rounding = list("shape", function(columns) {
    in_columns(columns, function(v, all) sd(all) / 2 * round(2 * v / sd(all)))
  }),
  join = list("dependence", function(columns) mismatched(columns[1]))
)

one_run <- function(change) {
  x <- sources[[sample(length(sources), 1)]]
  columns <- sample(ncol(x), if (change[[1]] == "dependence") 1 else 2)
  pair <- fault_problem(x, change[[2]](columns), 100)()
  found <- prw_compare(
    pair, permutations = 199, scale = FALSE, control = prw_control(starts = 1)
  )$variables
  named <- found[found$p.adjusted <= 0.05, ]
  right <- named$variable %in% paste0("V", columns)
  ks <- vapply(
    seq_len(ncol(x)),
    function(j) stats::ks.test(pair[[1]][, j], pair[[2]][, j], exact = FALSE)$p.value, 0
  )
  c(
    unchanged_named = any(!right), found = sum(right) / length(columns),
    found_by_ks = mean(stats::p.adjust(ks, "holm")[columns] <= 0.05),
    right_kind = sum(startsWith(named$change[right], change[[1]])) / length(columns)
  )
}

rates <- t(vapply(chosen(changes), function(change) {
  colMeans(simulate(run_count(300), function() one_run(change)))
}, numeric(4)))
rates <- rbind(rates, all = colMeans(rates))
rates[, "right_kind"] <- rates[, "right_kind"] / rates[, "found"]
print(round(rates, 3))
