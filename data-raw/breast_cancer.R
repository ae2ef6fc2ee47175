# Writes inst/extdata/breast_cancer.csv.gz: the Wisconsin diagnostic breast cancer data, from the
# copy in the R package mclust. From the package's root:
#
#   apt-get install r-cran-mclust
#   Rscript data-raw/breast_cancer.R

wdbc <- mclust::wdbc

measurements <- wdbc[setdiff(names(wdbc), c("ID", "Diagnosis"))]
names(measurements) <- tolower(names(measurements)) |>
  sub(pattern = "nconcave", replacement = "concave_points") |>
  sub(pattern = "fractaldim", replacement = "fractal_dimension") |>
  sub(pattern = "extreme", replacement = "worst")

diagnosis <- ifelse(wdbc$Diagnosis == "M", "malignant", "benign")
options(scipen = 10)
write.csv(
  data.frame(diagnosis, measurements), gzfile("inst/extdata/breast_cancer.csv.gz"),
  quote = FALSE, row.names = FALSE
)
