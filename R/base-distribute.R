#' Threads, clusters and progress bars
#'
#' [prw_compare()], [prw_screen()], [prw_test()] and [prw_pairwise()] solve many problems, and by
#' default run them side by side on all the threads that are allowed: see [prw-package].
#'
#' @section Future plans:
#' After [future::plan()] has set anything but a sequential plan, the permutations, pairs or batches
#' of groups run on its workers instead. That needs the future.apply package, and prw on every
#' worker. The pooled rows or the samples are sent to each worker, within future's option
#' `future.globals.maxSize`. Without future.apply, the work stays in this process, with a warning of
#' class `prw_warning_plan`.
#'
#' Each worker uses one thread, so start one for each core. The same holds when you call prw inside
#' futures of your own. A scheduler's job uses the cores that it was given, and a plan that runs in
#' the calling process keeps all its threads. `prw_control(threads = )` overrides all of this.
#'
#' [set.seed()] gives the same result, and leaves the same random numbers to follow, under every
#' plan and without one. For that, workers use the instruction set of the calling session. One that
#' lacks it gives an error of class `prw_error_worker`, which names the `prw.instruction_set` to
#' choose.
#'
#' An optimised BLAS has threads of its own, and its last digits can depend on their number. The
#' p-values of [prw_compare()] do not rest on its large products or eigenvectors. Distances and
#' estimates on wide data do, and can differ slightly unless you set `options(prw.blas = FALSE)`.
#'
#' @section Progress:
#' In an interactive session, these functions and [prw_profile()] show after two seconds how much is
#' done, and about how long the rest will take. `options(progressr.enable = FALSE)` turns that off,
#' and `TRUE` turns it on in a script. Under a future plan it needs the progressr package. If you
#' have chosen handlers in that package, or call [progressr::with_progress()], they get the reports
#' instead.
#'
#' @examples
#' \donttest{
#' if (requireNamespace("future.apply", quietly = TRUE)) {
#'   before <- future::plan(future::multisession, workers = 2)
#'   set.seed(1)
#'   print(prw_test(cbind(mpg, hp, wt) ~ am, mtcars, scale = TRUE))
#'   future::plan(before)
#' }
#' }
#' @name prw_parallel
NULL

# Returns `work(items, shared, settings, call)` for chunks of the vector `items`, as one list. Its
# fields have an entry or a column for each item, except for those from as_total(). `work` is a
# function of the package, so that nothing but its arguments travels, and its answer for an item
# must not depend on the chunk. `grain` gives the least and the most items in a chunk. `tick` is
# from with_progress_bar(), and each item counts for so many `steps`.
distribute <- function(items, work, shared, settings, control, tick, call, grain = c(1, Inf),
                       steps = 1) {
  workers <- plan_workers()
  chunks <- deal_chunks(length(items), max(workers, 1), grain, stepwise = !is.null(tick))
  pieces <- lapply(chunks, function(at) items[at])
  job <- list(
    work = work, shared = shared, settings = settings, tick = tick, steps = steps,
    call = without_data(call)
  )
  results <- if (workers == 0) {
    keeping_seed(lapply(pieces, run_chunk, job))
  } else {
    job$threads <- control$threads
    job$process <- process_name()
    job$instruction_set <- instruction_sets()[settings$instruction_set + 1]
    keeping_seed(future.apply::future_lapply(
      pieces, try_chunk_on_worker, job,
      future.globals = FALSE, future.packages = "prw", future.seed = NULL
    ))
  }
  failure <- Find(function(result) inherits(result, "prw_error"), results)
  if (!is.null(failure)) stop(failure)
  join_chunks(results, order(unlist(chunks)))
}

# 0 when the work stays in this process. A plan cannot have been set unless future is loaded.
plan_workers <- function() {
  if (!has_plan() || !requireNamespace("future.apply", quietly = TRUE)) {
    return(0)
  }
  # A job scheduler can report no limit.
  min(future::nbrOfWorkers(), 100)
}

has_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

warn_if_plan_unused <- function(call) {
  if (has_plan() && plan_workers() == 0) {
    message <- "Install the future.apply package to use the future plan. Running without it."
    warn(message, "prw_warning_plan", call)
  }
}

# Dealt in turn, like cards, so that a run of slow items is shared out. Each chunk ends with idle
# threads, so a worker gets more than one only to move a progress bar.
deal_chunks <- function(count, workers, grain, stepwise) {
  each <- if (stepwise) min(ceiling(50 / workers), count %/% (workers * grain[1])) else 1
  chunks <- min(count, max(workers * max(each, 1), ceiling(count / grain[2])))
  lapply(seq_len(chunks), function(first) seq.int(first, count, by = chunks))
}

run_chunk <- function(items, job) {
  result <- job$work(items, job$shared, job$settings, job$call)
  if (!is.null(job$tick)) {
    job$tick(amount = job$steps * length(items))
  }
  result
}

process_name <- function() {
  paste(Sys.info()[["nodename"]], Sys.getpid())
}

# An error travels back as a value, as future.apply would add a warning of its own to it.
try_chunk_on_worker <- function(items, job) {
  tryCatch(run_chunk_on_worker(items, job), prw_error = identity)
}

run_chunk_on_worker <- function(items, job) {
  # Some plans run their futures in the calling process.
  if (!identical(job$process, process_name())) {
    job$settings$threads <- job$threads %||% worker_share() %||% default_threads()
  }
  job$settings$instruction_set <- match(job$instruction_set, instruction_sets()) - 1L
  if (is.na(job$settings$instruction_set)) {
    abort(c(
      sprintf("A worker lacks the instruction set \"%s\",", job$instruction_set),
      "so its results would differ in the last digits.",
      sprintf("Set `options(prw.instruction_set = \"%s\")`.", instruction_sets()[1])
    ), "prw_error_worker", job$call)
  }
  run_chunk(items, job)
}

# Marks a field that is added up over the chunks.
as_total <- function(values) {
  structure(values, class = "total")
}

join_chunks <- function(results, back = TRUE) {
  lapply(stats::setNames(nm = names(results[[1]])), function(field) {
    pieces <- lapply(results, `[[`, field)
    if (inherits(pieces[[1]], "total")) {
      Reduce(`+`, pieces)
    } else if (is.matrix(pieces[[1]])) {
      do.call(cbind, pieces)[, back, drop = FALSE]
    } else {
      unlist(pieces)[back]
    }
  })
}
