# What every call into C shares: its settings, and its failures.

run_settings <- function(control, call, threads = NULL) {
  control <- unclass(control)
  list(
    threads = threads %||% thread_count(control$threads, call), memory = control$memory,
    time_limit = control$time_limit, verbose = control$verbose,
    instruction_set = instruction_set_index(call), fast_blas = uses_blas(call)
  )
}

# Evaluates a .Call(), and turns its failures into errors.
native <- function(result, call) {
  result <- with_memory(result, NULL, call)
  needed <- result$failure[2]
  # In the order of `run_status` in src/core/run.h.
  switch(result$failure[1] + 1,
    result,
    NULL,
    abort(
      sprintf("Out of memory: this call needs at least %s.", format_bytes(needed)),
      "prw_error_memory", call
    ),
    abort_over_budget(needed, "A dense plan", call),
    abort_range(call),
    abort("LAPACK could not solve an eigenproblem.", "prw_error_solver", call)
  )
}

# R's own failure to allocate has no class, and does not say what the whole call needs.
with_memory <- function(value, bytes, call) {
  withCallingHandlers(value, error = function(condition) {
    cause <- condition$cause %||% conditionMessage(condition)
    if (is_allocation_failure(cause)) {
      needed <- if (!is.null(bytes)) sprintf("This call needs at least %s.", format_bytes(bytes))
      message <- c(sprintf("Out of memory: %s.", cause), needed)
      abort(message, "prw_error_memory", call, cause = cause)
    }
  })
}

# R gives these no class, and words them by its version and its language.
allocation_messages <- c(
  paste(
    "cannot allocate vector of size", c("%0.1f Gb", "%0.1f Mb", "%0.f Kb", "%0.1f %s", "%0.f %s")
  ),
  paste("cannot allocate memory block of size", c("%0.f Tb", "%0.1f Gb", "%0.f %s", "%0.1f %s")),
  paste0(c("vector ", "cons ", ""), "memory exhausted (limit reached?)"), "vector memory exhausted",
  "vector memory limit of %0.1f %s reached, see mem.maxVSize()",
  "cons memory limit of %llu nodes reached, see mem.maxNSize()"
)

is_allocation_failure <- function(message) {
  templates <- unique(c(allocation_messages, gettext(allocation_messages, domain = "R")))
  patterns <- paste0("^\\Q", gsub("%[0-9$.l]*[a-z]", "\\\\E.*\\\\Q", templates), "\\E")
  any(vapply(patterns, grepl, NA, valid_text(message), perl = TRUE))
}

abort_over_budget <- function(bytes, what, call) {
  abort(c(
    sprintf("%s needs %s, which is over the `memory` limit.", what, format_bytes(bytes)),
    "Raise it with `prw_control(memory = )`, or make the problem smaller."
  ), "prw_error_memory", call)
}

abort_range <- function(call) {
  abort(c(
    "The largest difference within `x` and `y` must be between 1e-140 and 1e140,",
    "so that its square can be held. Change the units of the data."
  ), "prw_error_range", call)
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), units = "auto", standard = "SI")
}

# Sums of many potentials of this size stay finite.
largest_cost <- 1e280
