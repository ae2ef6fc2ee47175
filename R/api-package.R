#' prw: the projection robust Wasserstein distance
#'
#' The Wasserstein distance between two samples, in the `k`-dimensional projection where they
#' differ most. Start with [prw_distance()], whose `debias = TRUE` gives a number to report, with an
#' interval. [prw_compare()] tests and explains a difference between groups, and [prw_screen()]
#' compares many groups with one reference.
#'
#' @section Options:
#' * `prw.threads`: the number of threads for calls that do not set their own. The default is
#'   `OMP_NUM_THREADS` if that is set, and otherwise every core that the process may use, given its
#'   CPU affinity, any container's quota, and what Slurm, Grid Engine, PBS or LSF gave its job. It
#'   is at most `OMP_THREAD_LIMIT`, 2 under `R CMD check`, and 1 in a forked process or a cluster's
#'   worker.
#' * `prw.blas`: whether large matrix products and eigenproblems go to R's BLAS and LAPACK. The
#'   default is `TRUE` if R reports an optimised library, such as OpenBLAS, MKL or Accelerate.
#'   Otherwise the package's own routines are faster. Set it if you have put an optimised library in
#'   the place of `Rblas.dll`. Such a library uses its own number of threads.
#' * `prw.instruction_set`: `"avx512"`, `"avx2"` or `"portable"`. The default is the fastest that
#'   the processor has. Results have the same bits at any number of threads, but can differ in the
#'   last digits between instruction sets.
#'
#' @references Jiang, B. and Liu, Y.-F. (2023). A Riemannian exponential augmented Lagrangian method
#'   for computing the projection robust Wasserstein distance. *Advances in Neural Information
#'   Processing Systems*, 36.
#' @useDynLib prw, .registration = TRUE, .fixes = "C_"
#' @keywords internal
"_PACKAGE"
