# Progress reports: a line of our own, or the user's handlers from the progressr package.

# Returns `body(tick)`. `tick(amount = )` reports that so many of the `steps` are done, from any
# worker. It is NULL when nobody would see the reports.
with_progress_bar <- function(steps, body) {
  if (progress_is_watched()) {
    return(body(new_ticker(steps, environment())))
  }
  if (!isTRUE(getOption("progressr.enable", interactive()))) {
    return(body(NULL))
  }
  # Only a long call shows its progress.
  old <- options(progressr.enable_after = getOption("progressr.enable_after", 2))
  on.exit(options(old), add = TRUE)
  if (!is.null(getOption("progressr.handlers")) && requireNamespace("progressr", quietly = TRUE)) {
    return(progressr::with_progress(body(new_ticker(steps, environment()))))
  }
  line <- progress_line(steps, getOption("progressr.enable_after"))
  on.exit(line$clear(), add = TRUE)
  if (!has_plan()) {
    return(body(line$tick))
  }
  # Only progressr's conditions come back from a worker while it runs.
  relayed <- if (requireNamespace("progressr", quietly = TRUE)) new_ticker(steps, environment())
  withCallingHandlers(body(relayed), progression = function(report) {
    if (report$type == "update") line$tick(report$amount)
  })
}

# A line that is written anew at each `tick`, from `delay` seconds on.
progress_line <- function(steps, delay) {
  started <- proc.time()[["elapsed"]]
  done <- 0
  width <- 0
  write <- function(text, end = "") {
    message("\r", formatC(text, width = -width), end, appendLF = FALSE)
    width <<- nchar(text)
  }
  list(
    tick = function(amount = 1) {
      done <<- done + amount
      elapsed <- proc.time()[["elapsed"]] - started
      if (elapsed >= delay && done > 0) write(progress_text(done / steps, elapsed))
    },
    clear = function() if (width > 0) write("", "\r")
  )
}

progress_text <- function(share, elapsed) {
  left <- elapsed * max(1 / share - 1, 0)
  units <- c(second = 1, minute = 60, hour = 3600)
  unit <- units[max(1, which(left >= 2 * units))]
  left <- count_of(round(left / unit), names(unit))
  sprintf("%.0f%% done, about %s left", floor(100 * share), left)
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
