# The stages of prw_compare(), each of which says what it takes and what it returns.

run_comparison <- function(study, options, data_name, call) {
  input <- read_comparison(study, isTRUE(options$composition), call)
  study <- NULL
  coding <- input$observations$dense_coding
  options$k <- comparison_k(options$k, coding, call)
  if (is.numeric(options$scale)) {
    options$scale <- observed_divisors(options$scale, input$observations, call)[coding$owner]
  }
  tested <- test_comparison(input, options, call)
  adjusted <- reported_values(input)
  described <- describe_comparison(input, adjusted, tested, options, call)
  located <- locate_comparison(input, adjusted, tested, options, call)
  tested$places <- NULL
  estimated <- estimate_comparison(input, adjusted, tested, described, options, call)
  drawn <- drawn_rows(estimated$shown)
  axes <- comparison_axes(adjusted, estimated$fit, drawn, coding, options, call)
  located$rows <- comparison_rows(input, located, axes$scores)
  described$display <- comparison_display(input, adjusted, described, located, drawn, axes)
  comparison_result(input, tested, described, located, estimated, options, data_name)
}

check_comparison <- function(permutations, stop_after, scale, conf.level, pairs, control, call) {
  options <- check_options(permutations, stop_after, control, call)
  c(options, list(
    # The bits of an optimised BLAS depend on its number of threads, and could move a p-value.
    settings = utils::modifyList(run_settings(options$control, call), list(fast_blas = FALSE)),
    scale = check_scale(scale, call, null = TRUE), pairs = check_flag(pairs, "pairs", call),
    conf.level = check_level(conf.level, "conf.level", call)
  ))
}

# `k` is NULL if the user did not give it.
comparison_k <- function(k, coding, call) {
  d <- length(coding$owner)
  check_k(k %||% min(2, d), d, call)
}
