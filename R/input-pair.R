# The two samples of prw_distance() and prw_profile(), in either form of a call.

# `y` is a list of the second argument, or NULL if that is missing. The `weights` are for two
# samples. The unevaluated `extras`, and the `data`, `na.action` and `assay` in `reading`, are for a
# formula. Returns what prepare_samples() does, and the `fingerprint` of the user's rows.
read_pair <- function(x, y, weights, extras, reading, scale, na.rm, call) {
  if (inherits(x, "formula")) {
    refuse_with_formula(weights, call)
    data <- if (is.null(y)) reading$data else y[[1]]
    study <- read_formula(
      x, data, extras, reading$na.action, na.rm, call, scale, assay = reading$assay
    )
    check_two_groups(study, "`prw_pairwise()`", call)
    return(c(as_pair(study$data), study["fingerprint"]))
  }
  refuse_without_formula(c(extras, reading), call)
  if (is.null(y)) {
    abort("`y` is missing. Give two samples, or a formula.", "prw_error_argument", call)
  }
  data <- prepare_samples(x, y[[1]], weights$weights_x, weights$weights_y, scale, na.rm, call)
  c(data, list(fingerprint = fingerprint(lapply(c(list(x), y), plain_table))))
}
