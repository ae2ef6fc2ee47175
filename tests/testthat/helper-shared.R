# The tests run in tests/testthat, or one folder deeper under R CMD check.
shared_file <- function(...) {
  paths <- file.path(c("../../..", "../../../.."), "shared", ...)
  testthat::skip_if_not(any(file.exists(paths)), "The shared folder is absent.")
  paths[file.exists(paths)][1]
}
