# Real tables, from which the studies of power, level and regions draw their cases. On Debian,
# install their sources with
#
#   apt-get install r-bioc-all r-cran-{aer,ggplot2,kernlab,matchit,mlbench,modeldata,psych}
source("bench/real_data.R")

# A data frame of the complete `rows`, and a `kind` of each that is not among their columns.
real_table <- function(data, kind, columns = setdiff(names(data), kind)) {
  data <- stats::na.omit(as.data.frame(data)[union(columns, kind)])
  rows <- droplevels(data[setdiff(columns, kind)])
  list(
    rows = Filter(function(column) length(unique(column)) > 1, rows), kind = factor(data[[kind]])
  )
}

# The statistics, and the rules for weights and regions, were chosen on these.
design_tables <- function() {
  leukaemia <- package_data("ALL", "ALL")
  genes <- t(Biobase::exprs(leukaemia))[, seq(1, 12625, by = 5)]
  digits <- prw::prw_example_data("mnist")
  digit <- rep(0:9, vapply(digits, nrow, 1L))
  meats <- package_data("meats", "modeldata")
  houses <- c(
    "Bldg_Type", "Central_Air", "Lot_Area", "Year_Built", "Gr_Liv_Area", "Sale_Price", "Foundation",
    "Full_Bath", "Garage_Area", "Total_Bsmt_SF", "Fireplaces", "Longitude", "Latitude"
  )
  list(
    houses = real_table(package_data("ames", "modeldata"), "House_Style", houses),
    credit = real_table(package_data("credit_data", "modeldata"), "Status"),
    staff = real_table(package_data("attrition", "modeldata"), "JobRole"),
    cell_images = real_table(package_data("cells", "modeldata")[-1], "class"),
    callers = real_table(package_data("mlc_churn", "modeldata"), "churn"),
    wages = real_table(package_data("CPS1988", "AER"), "parttime"),
    soils = real_table(package_data("Satellite", "mlbench"), "classes"),
    letters = real_table(package_data("LetterRecognition", "mlbench"), "lettr"),
    answers = real_table(package_data("bfi", "psych"), "education"),
    spam = real_table(package_data("spam", "kernlab"), "type"),
    diamonds = real_table(ggplot2::diamonds, "cut"),
    vehicles = real_table(package_data("Vehicle", "mlbench"), "Class"),
    serum = real_table(survival::flchain[c(1:5, 7:10)], "death"),
    digits = real_table(data.frame(do.call(rbind, unname(digits)), digit), "digit"),
    genes = real_table(data.frame(genes, fusion = leukaemia$mol.biol), "fusion"),
    spectra = real_table(data.frame(meats[1:100], lean = meats$fat < 14), "lean")
  )
}

# These played no part in any choice. Do not tune on them.
unseen_tables <- function() {
  trains <- package_data("Chicago", "modeldata")
  trains$date <- months(trains$date)
  list(
    loans = real_table(package_data("lending_club", "modeldata"), "Class"),
    jobs = real_table(package_data("hpc_data", "modeldata"), "class"),
    trains = real_table(trains, "date"),
    patients = real_table(package_data("NMES1988", "AER"), "health"),
    developers = real_table(package_data("stackoverflow", "modeldata"), "Country"),
    speech = real_table(package_data("pd_speech", "modeldata"), "class"),
    proteins = real_table(package_data("ad_data", "modeldata"), "Class"),
    mortgages = real_table(package_data("HMDA", "AER"), "deny")
  )
}

# Standardised normal scores of some columns, in which a factor's levels count by their order.
normal_scores <- function(rows) {
  ranks <- apply(data.matrix(rows), 2, rank)
  scale(stats::qnorm((ranks - 0.5) / nrow(ranks)))
}

some_of <- function(items, count = 1) {
  items[sample.int(length(items), min(count, length(items)))]
}
