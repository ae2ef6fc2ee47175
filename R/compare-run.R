# The stages of prw_compare(): read, test, describe, locate, estimate and present. Each has a file
# of its name, which says what it takes and what it returns.

run_comparison <- function(study, options, data_name, call) {
  input <- read_comparison(study, isTRUE(options$composition), call)
  study <- NULL
  tested <- test_comparison(input, options, call)
  described <- describe_comparison(input, tested, options, call)
  located <- locate_comparison(input, tested, options, call)
  tested$places <- NULL
  estimated <- estimate_comparison(input, tested, described, options, call)
  present_comparison(input, tested, described, located, estimated, options, data_name, call)
}
