# Twelve problems on data that played no part in the design of prw_compare(). Do not tune on them.
# Needs planted.R and real_data.R, and Debian's r-cran-{ade4,pls,vegan,mclust,kernlab,mass}.
unseen_cases <- function() {
  liver <- stats::na.omit(survival::pbc[c(3, 5, 11:19)])
  serum <- stats::na.omit(
    survival::flchain[c("age", "kappa", "lambda", "creatinine", "futime", "sex")]
  )
  insured <- package_data("ticdata", "kernlab")
  cells <- package_data("GvHD", "mclust", c("GvHD.pos", "GvHD.control"))
  mites <- package_data("mite", "vegan")
  habitat <- package_data("mite.env", "vegan")
  cars <- stats::na.omit(package_data("Cars93", "MASS")[c(4:8, 12:15, 17:25, 26)])
  spectra <- unclass(package_data("gasoline", "pls")$NIR)
  skulls <- package_data("skulls", "ade4")
  notes <- package_data("banknote", "mclust")[-1]
  thyroid <- package_data("thyroid", "mclust")
  returns <- diff(log(datasets::EuStockMarkets))
  list(
    liver_deaths = groups_problem(liver[-1], liver$status, c(0, 2), 10),
    serum_sexes = groups_problem(serum[1:5], serum$sex, c("F", "M"), 18),
    caravan_owners = groups_problem(insured[1:85], insured$CARAVAN, levels(insured$CARAVAN), 35),
    cytometry = function() list(draw_rows(cells[[1]], 60), draw_rows(cells[[2]], 60)),
    mite_ground = groups_problem(mites, habitat$Topo, levels(habitat$Topo), 9),
    car_origins = groups_problem(cars[-19], cars$Origin, levels(cars$Origin), 13),
    skull_eras = groups_problem(skulls, rep(1:5, each = 30), c(1, 4), 13),
    spectra_drift = fault_problem(spectra, shifted(150:170, 0.4), 25),
    quake_depths_rounded = fault_problem(datasets::quakes, rounded(3, 10, share = 0.4), 60),
    notes_bad_join = fault_problem(notes, mismatched(6, share = 0.6), 70),
    thyroid_gain = fault_problem(
      thyroid[thyroid$Diagnosis == "Normal", -1], multiplied(2, 1.15), 50
    ),
    returns_part_join = fault_problem(returns, mismatched(3, share = 0.35), 200)
  )
}
