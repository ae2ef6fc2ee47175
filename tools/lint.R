# Runs lintr on all R code, against the installed package. Files that others source are attached
# first, so that their functions count as defined.
library(testthat)
shared <- attach(NULL, name = "shared")
sourced <- c(
  Sys.glob("tests/testthat/helper-*.R"),
  sprintf("bench/%s.R", c(
    "timing", "large_data", "planted", "studies", "random_studies", "real_nulls", "real_problems",
    "rivals", "known_distances", "pot"
  ))
)
for (file in sourced) sys.source(file, shared)
found <- lintr::lint_dir(pattern = "[.](R|Rmd)$")
print(found)
quit(status = as.integer(length(found) > 0))
