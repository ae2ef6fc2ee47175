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

check_comparison <- function(permutations, stop_after, scale, conf.level, pairs, control, call) {
  effort <- c("preset", "start", "starts", "tolerance", "max_iterations")
  options <- check_options(permutations, stop_after, control, call)
  c(options, list(
    # The bits of an optimised BLAS depend on its number of threads, and could move a p-value.
    settings = utils::modifyList(run_settings(options$control, call), list(fast_blas = FALSE)),
    brief_fit = identical(check_control(control, call)[effort], prw_control()[effort]),
    scale = check_scale(scale, call, null = TRUE), pairs = check_flag(pairs, "pairs", call),
    conf.level = check_number(conf.level, "conf.level", call, 0, 1, c("min", "max"))
  ))
}
