# Progress reports, through the progressr package if it is installed.

# Returns `body(tick)`. `tick(amount = )` reports that so many of the `steps` are done, from any
# worker. It is NULL when nobody would see the reports.
with_progress_bar <- function(steps, body) {
  if (progress_is_watched()) {
    return(body(new_ticker(steps, environment())))
  }
  wanted <- isTRUE(getOption("progressr.enable", interactive()))
  if (!wanted || !requireNamespace("progressr", quietly = TRUE)) {
    return(body(NULL))
  }
  # Only a long call shows its bar.
  old <- options(progressr.enable_after = getOption("progressr.enable_after", 2))
  on.exit(options(old), add = TRUE)
  progressr::with_progress(body(new_ticker(steps, environment())))
}

# `frame` is evaluated here, so that the bar starts at once and ends when that frame does.
new_ticker <- function(steps, frame) {
  progressr::progressor(steps, envir = frame, enable = TRUE)
}

# Whether the user has handlers of their own in place, which a second bar would disturb.
progress_is_watched <- function() {
  if (!isNamespaceLoaded("progressr")) {
    return(FALSE)
  }
  is_watcher <- function(frame) identical(sys.function(frame), progressr::with_progress)
  any(vapply(seq_len(sys.nframe()), is_watcher, NA)) || isTRUE(progressr::handlers(global = NA))
}
