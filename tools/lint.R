# Runs lintr on all R code, against the installed package. Files that others source are attached
# first, so that their functions count as defined.
library(testthat)
shared <- attach(NULL, name = "shared")
sourced <- c(
  Sys.glob("tests/testthat/helper-*.R"),
  file.path("bench", c("timing.R", "large_data.R", "faults.R", "studies.R", "random_studies.R"))
)
for (file in sourced) sys.source(file, shared)
found <- lintr::lint_dir(pattern = "[.](R|Rmd)$")
print(found)
quit(status = as.integer(length(found) > 0))
