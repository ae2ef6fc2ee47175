# Shared by the benchmarks.

seconds <- function(code) {
  start <- Sys.time()
  force(code)
  as.double(Sys.time() - start, units = "secs")
}

# `code` is evaluated anew each time.
median_seconds <- function(code, times = 5) {
  call <- substitute(code)
  caller <- parent.frame()
  stats::median(replicate(times, seconds(eval(call, caller))))
}

# Of the whole process, on Linux.
peak_megabytes <- function() {
  as.double(gsub("\\D", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE))) * 1024e-6
}

# Runs the `studies` that are `named`, or all of them if none is.
run_studies <- function(studies, named) {
  for (name in if (length(named) > 0) match.arg(named, names(studies), TRUE) else names(studies)) {
    cat("==", name, "\n")
    set.seed(1)
    studies[[name]]()
  }
}

geometric_mean <- function(values) {
  exp(mean(log(values)))
}

baseline <- new.env()
source("bench/baseline.R", local = baseline)

hypercube_baseline <- function(cube) {
  baseline$baseline_realm(cube$x, cube$y, eta = 1, eta_min = 0.055, eta_factor = 0.5)
}
