# The power of prw_compare() at 0.05, beside its rivals on the same draws. Needs the packages that
# the sourced files name. From the repository root:
#
#   PRW_DIGITS=path/to/mnist_features.rds Rscript bench/power.R [pattern [runs]]
#
# The pattern chooses among the `sets` below. With PRW_RIVALS=false only prw_compare() is run. A
# full run of the set "rivals" writes its columns of inst/extdata/power.csv, which a vignette draws.
source("bench/studies.R")
cases <- c(
  "power_cases", "local_cases", "unseen_cases", "designed_cases", "real_problems", "rivals"
)
for (file in cases) source(sprintf("bench/%s.R", file))

# From problems that draw two samples to ones that return p-values.
two_samples <- function(problems, rivals = FALSE) {
  lapply(problems, function(draw) {
    function() {
      pair <- lapply(draw(), function(sample) sample[, , drop = FALSE])
      c(prw_compare = compared_p_value(pair[[1]], pair[[2]]), if (rivals) rival_p_values(pair))
    }
  })
}

sets <- alist(
  known = two_samples(c(power_cases(readRDS(Sys.getenv("PRW_DIGITS"))), local_cases())),
  design_tables = two_samples(sized_problems("design")),
  unseen_tables = two_samples(sized_problems("unseen")),
  rivals = two_samples(unseen_cases(), with_rivals),
  blocks = blocked_cases, covariates = adjusted_cases, groups = many_group_cases,
  counts = count_cases
)

for (name in names(chosen(sets))) {
  power <- do.call(rbind, lapply(eval(sets[[name]]), function(run) {
    colMeans(simulate(run_count(60), run) <= 0.05)
  }))
  cat("\nThe set \"", name, "\":\n", sep = "")
  print(round(rbind(power, mean = colMeans(power)), 3))
  if (name == "rivals" && run_count(60) == 60) {
    stored <- utils::read.csv("inst/extdata/power.csv", row.names = 1)
    stored[colnames(power)] <- round(power, 2)
    utils::write.csv(stored, "inst/extdata/power.csv")
  }
}
