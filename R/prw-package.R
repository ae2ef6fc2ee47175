#' prw: the projection robust Wasserstein distance
#'
#' The Wasserstein distance between two samples, in the `k`-dimensional projection where they
#' differ most. Start with [prw_compare()] to test and explain a difference between groups, and
#' with [prw_distance()] for the distance itself.
#'
#' @section Options:
#' * `prw.threads`: the number of threads for calls that do not set their own. The default is
#'   OpenMP's, which obeys `OMP_NUM_THREADS`, and at most 2 under `R CMD check`. A forked process,
#'   as in [parallel::mclapply()], always uses one.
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
