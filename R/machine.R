# The threads and the instruction set that a call may use.

loaded_in <- new.env()

.onLoad <- function(libname, pkgname) {
  loaded_in$process <- Sys.getpid()
}

# OpenMP hangs in a forked child once the parent has used it, even through another package.
in_forked_child <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  Sys.getpid() != loaded_in$process || (is.function(is_child) && is_child())
}

thread_count <- function(threads, call) {
  if (in_forked_child()) {
    return(1L)
  }
  if (is.null(threads)) {
    threads <- check_count(getOption("prw.threads"), "options(prw.threads)", call, null = TRUE)
  }
  if (!is.null(threads)) {
    return(threads)
  }
  checking <- any(nzchar(Sys.getenv(c("_R_CHECK_LIMIT_CORES_", "_R_CHECK_PACKAGE_NAME_"))))
  min(.Call(C_prw_machine)$threads, if (checking) 2L)
}

instruction_sets <- function() {
  .Call(C_prw_machine)$instruction_sets
}

instruction_set_index <- function(call) {
  sets <- instruction_sets()
  chosen <- getOption("prw.instruction_set", sets[1])
  match(check_choice(chosen, sets, "options(prw.instruction_set)", call), sets) - 1L
}
