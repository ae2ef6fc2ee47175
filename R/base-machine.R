# The threads, the instruction set and the BLAS that a call may use.

loaded_in <- new.env()

.onLoad <- function(libname, pkgname) {
  loaded_in$process <- Sys.getpid()
  loaded_in$cluster_worker <- is_cluster_worker(commandArgs())
  loaded_in$quota <- cpu_quota()
  loaded_in$fast_blas <- is_fast_blas(extSoftVersion()[["BLAS"]])
}

thread_count <- function(threads, call) {
  if (!is.null(threads)) {
    return(threads)
  }
  # A forked child inherits the option that was meant for its parent.
  chosen <- check_count(getOption("prw.threads"), "options(prw.threads)", call, null = TRUE)
  if (is.null(chosen) || in_forked_child()) default_threads() else chosen
}

in_forked_child <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  Sys.getpid() != loaded_in$process || (is.function(is_child) && is_child())
}

# The cores of a job under Slurm, Grid Engine, PBS and LSF, which need not set its affinity.
scheduler_variables <- c(
  "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS", "PBS_NUM_PPN", "NCPUS", "LSB_DJOB_NUMPROC"
)

default_threads <- function() {
  asked <- asked_threads(c("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", scheduler_variables))
  granted <- unlist(asked[scheduler_variables])
  checking <- Sys.getenv(c("_R_CHECK_LIMIT_CORES_", "_R_CHECK_PACKAGE_NAME_"), names = FALSE)
  as.integer(min(
    asked$OMP_NUM_THREADS %||% min(.Call(C_prw_machine)$processors, loaded_in$quota, granted),
    asked$OMP_THREAD_LIMIT, worker_share(), if (any(nzchar(checking))) 2L, 64L
  ))
}

# By name, the counts in those of the environment's `variables` that have one.
asked_threads <- function(variables) {
  given <- Sys.getenv(variables, names = FALSE)
  asked <- list()
  for (at in seq_along(given)[nzchar(given)]) {
    count <- suppressWarnings(as.integer(sub(",.*", "", given[at])))
    if (isTRUE(count > 0)) asked[[variables[at]]] <- count
  }
  asked
}

# A worker has others beside it, and does not know how many. So it takes one core, unless its parent
# gave it more through `mc.cores`, as the future package does. NULL in any other process.
worker_share <- function() {
  if (in_forked_child()) {
    return(1L)
  }
  granted <- getOption("mc.cores")
  if (!is_number(granted)) granted <- NULL
  if (loaded_in$cluster_worker || (!is.null(granted) && is_running_future())) {
    max(granted, 1L)
  }
}

# By the command that started it, from the parallel package or from mirai.
is_cluster_worker <- function(arguments) {
  any(grepl("[.](work|slave)RSOCK|mirai:::?[.]?daemon[(]", arguments, perl = TRUE, useBytes = TRUE))
}

# The future package names its own variables so, in whichever frame evaluates a future.
is_running_future <- function() {
  marked <- function(frame) any(startsWith(names(frame), "...future."))
  any(vapply(c(globalenv(), sys.frames()), marked, NA))
}

# The cores' worth of time that Linux's control groups allow this process, as in a container. A
# limit can be on its own group or on any above.
cpu_quota <- function(root = "/sys/fs/cgroup", membership = "/proc/self/cgroup") {
  read <- function(path) {
    if (file.access(path, 4) == 0) {
      tryCatch(readLines(path, warn = FALSE), condition = function(e) NULL)
    }
  }
  own <- grep("^[0-9]+:([^:]*,)?(cpu)?(,[^:]*)?:", read(membership), value = TRUE)
  groups <- unlist(lapply(strsplit(sub("^[^:]*:[^:]*:", "", own), "/"), function(parts) {
    Reduce(file.path, parts, accumulate = TRUE)
  }))
  folders <- outer(file.path(root, c(".", "cpu", "cpu,cpuacct")), c("", groups), paste0)
  quotas <- vapply(folders, function(folder) {
    files <- file.path(folder, c("cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"))
    words <- unlist(strsplit(as.character(unlist(lapply(files, read))), " "))
    numbers <- suppressWarnings(as.double(words))
    ceiling(numbers[1] / numbers[2])
  }, numeric(1))
  min(quotas[!is.na(quotas) & quotas > 0], Inf)
}

# By name, and never by timing, which would make results depend on the machine's load.
is_fast_blas <- function(path) {
  # A name must begin a part of the path, so that "publish" is not BLIS.
  names <- "openblas|mkl|blis|[st]?atlas|accelerate|veclib|flexiblas|armpl|essl|nvpl"
  grepl(
    sprintf("(^|[/\\\\])(lib|libRblas[.]|libblas[.])?(%s)([^a-z]|p[-.]|o[-.]|$)", names), path,
    ignore.case = TRUE
  )
}

uses_blas <- function(call) {
  check_flag(getOption("prw.blas", loaded_in$fast_blas), "options(prw.blas)", call)
}

instruction_sets <- function() {
  .Call(C_prw_machine)$instruction_sets
}

instruction_set_index <- function(call) {
  chosen <- getOption("prw.instruction_set")
  if (is.null(chosen)) {
    return(0L)
  }
  sets <- instruction_sets()
  match(check_choice(chosen, sets, "options(prw.instruction_set)", call), sets) - 1L
}
