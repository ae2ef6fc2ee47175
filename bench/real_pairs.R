# Pairs of samples of 20 to 1000 rows, drawn at random from real tables. bench/real_tables.R and
# bench/real_data.R say what they need.
source("bench/real_tables.R")

# A table of the two samples of a case from bench/real_data.R.
case_table <- function(case) {
  list(rows = as.data.frame(rbind(case$x, case$y)), kind = factor(rep(1:2, sapply(case, nrow))))
}

# The search was tuned on these.
tuning_pair_tables <- function() {
  cases <- real_data_cases()
  cases <- lapply(cases[!grepl("null|words|unequal", names(cases))], case_table)
  c(design_tables(), unseen_tables(), cases, list(
    cards = real_table(package_data("CreditCard", "AER"), "card"),
    students = real_table(package_data("CollegeDistance", "AER"), "income"),
    states = real_table(package_data("Guns", "AER"), "law"),
    visits = real_table(package_data("DoctorVisits", "AER"), "gender"),
    concrete = real_table(package_data("concrete", "modeldata"), "age"),
    penguins = real_table(package_data("penguins", "modeldata"), "species"),
    biopsies = real_table(package_data("biopsy", "MASS")[-1], "class"),
    breasts = real_table(survival::rotterdam[-1], "chemo")
  ))
}

# These played no part in that. Do not tune on them.
unseen_pair_tables <- function() {
  kinds <- list(
    AER = c(
      PSID1976 = "participation", Medicaid1986 = "program", GSOEP9402 = "school",
      GSS7402 = "ethnicity", USSeatBelts = "enforce", EquationCitations = "journal",
      CPS1985 = "gender", RecreationDemand = "ski", PSID7682 = "occupation"
    ),
    modeldata = c(
      biomass = "dataset", car_prices = "Cylinder", check_times = "Roxygen", Sacramento = "type",
      wa_churn = "churn"
    ),
    mlbench = c(Soybean = "Class"), kernlab = c(income = "SEX")
  )
  read <- function(name, kind, package) real_table(package_data(name, package), kind)
  tables <- Map(function(own, package) Map(read, names(own), own, package), kinds, names(kinds))
  do.call(c, unname(tables))
}

# Two kinds of row, or in one draw of ten two halves of one kind. The arguments of prw_distance().
draw_pair <- function(table) {
  counts <- table(table$kind)
  kinds <- some_of(names(counts)[counts >= 20], 2)
  rows <- lapply(kinds, function(kind) sample(which(table$kind == kind)))
  if (stats::runif(1) < 0.1 && length(rows[[1]]) >= 40) {
    rows <- unname(split(rows[[1]], seq_along(rows[[1]]) %% 2))
  }
  sizes <- pmin(20 * 50^stats::runif(1) * c(1, 2^stats::runif(1, 0, 1)), 1000)
  rows <- Map(utils::head, rows, round(sizes))
  numbers <- Filter(is.numeric, table$rows)
  values <- data.matrix(if (length(numbers) > 5) numbers else table$rows)[unlist(rows), ]
  values <- unname(values[, apply(values, 2, stats::sd) > 0])
  in_x <- seq_along(rows[[1]])
  k <- min(sample(c(1, 2, 3, 5), 1, prob = c(1, 4, 1, 1)), ncol(values) - 1)
  list(x = values[in_x, ], y = values[-in_x, ], k = k, scale = stats::runif(1) < 0.6)
}

real_pairs <- function(tables, count, seed = 1) {
  set.seed(seed)
  names <- rep_len(names(tables), count)
  stats::setNames(lapply(tables[names], draw_pair), paste(names, seq_len(count), sep = "/"))
}
