# How long each exported function takes to stop after an interrupt, on long and on wide data. The
# script interrupts itself at several moments of each call. From the repository root, on an idle
# Linux or macOS machine:
#
#   Rscript bench/interrupts.R [PATTERN]
library(prw)

# Returns the seconds from the signal to the stop, or NA if the call had ended by then or was
# refused as too large.
delay_at <- function(moment, call, data) {
  finished <- FALSE
  system(sprintf("(sleep %g; kill -INT %d)", moment, Sys.getpid()), wait = FALSE)
  start <- Sys.time()
  tryCatch({
    tryCatch(suppressWarnings(eval(call, data)), prw_error_memory = function(condition) NULL)
    finished <- TRUE
    Sys.sleep(moment + 1)
  }, interrupt = function(condition) NULL)
  if (finished) NA else as.double(Sys.time() - start, units = "secs") - moment
}

calls <- alist(
  prw_distance(x, y), prw_distance(x, y, k = 5, scale = TRUE), prw_profile(x, y),
  prw_pairwise(list(x, y, x + 1)), prw_test(x, y), prw_test(x, y, method = "split"),
  prw_compare(x, y), srw_distance(x, y),
  ot_exact(x, y), ot_exact(x, y, p = 1), ot_sinkhorn(x, y),
  predict(fit, x[rep(seq_len(nrow(x)), 10), ], type = "moved"),
  fragmented_hypercube(nrow(x), ncol(x)), spiked_gaussian(nrow(x), ncol(x)),
  disk_to_annulus(nrow(x), ncol(x))
)
calls <- calls[grepl(c(commandArgs(TRUE), "")[1], calls)]

set.seed(1)
for (shape in list(c(1e5, 50), c(200, 5e4))) {
  data <- replicate(2, matrix(stats::rnorm(prod(shape)), shape[1]), simplify = FALSE)
  names(data) <- c("x", "y")
  data$fit <- prw_distance(utils::head(data$x, 2000), utils::head(data$y, 2000))
  for (call in calls) {
    delays <- numeric()
    for (moment in c(0.05, 0.3, 0.8, 1.5, 3)) {
      delay <- delay_at(moment, call, data)
      if (is.na(delay)) break
      delays <- c(delays, delay)
    }
    cat(sprintf("%6d x %5d %-42s", shape[1], shape[2], deparse1(call)), round(delays, 2), "\n")
  }
}
