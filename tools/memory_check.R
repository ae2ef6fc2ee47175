# One small call into each C routine, and each way out of one. For valgrind, and with the argument
# "gctorture" for a garbage collection at every allocation.
library(prw)
torture <- "gctorture" %in% commandArgs()
set.seed(1)
x <- matrix(rnorm(120), 30)
y <- matrix(rt(100, 3), 25)
internal <- asNamespace("prw")
settings <- internal$solver_settings(prw_control(threads = 1), 2L, "realm", list(), 4, NULL)
verbose <- utils::modifyList(settings, list(verbose = TRUE, starts = 1))
entropic <- c(list(eta = 1, max_iterations = 50), settings)
cost <- abs(tcrossprod(x, y))
weights <- c(rep(1 / 25, 25), rep(1 / 30, 30))
labels <- rep(c(0, 1), 15)
calls <- alist(
  .Call(internal$C_prw_solve, x, y, NULL, NULL, settings),
  tryCatch(.Call(internal$C_prw_solve, x, y, NULL, NULL, verbose), message = conditionMessage),
  .Call(internal$C_prw_solve, x * 1e200, y, NULL, NULL, settings)$failure,
  .Call(internal$C_prw_solve_pairs, list(x, y), list(NULL, NULL), 1:2, settings),
  .Call(internal$C_prw_solve_labellings, x, labels, 1 - labels, settings),
  .Call(internal$C_prw_exact_points, x, y, labels, NULL, settings),
  .Call(internal$C_prw_exact_matrix, cost, weights, NULL, settings),
  .Call(internal$C_prw_sinkhorn, cost, weights, entropic),
  .Call(internal$C_prw_squared_distances, x, y, settings),
  .Call(internal$C_prw_span, t(x), settings),
  .Call(internal$C_prw_machine)
)
for (call in calls) {
  expected <- eval(call)
  gctorture(torture)
  again <- eval(call)
  gctorture(FALSE)
  stopifnot(identical(again, expected))
}
if (!torture) {
  wide <- matrix(rnorm(2000), 10)
  print(prw_distance(wide[1:4, ], wide[5:10, ])$cost)
  large <- fragmented_hypercube(450, 3)
  print(prw_distance(large$x, large$y, control = prw_control(cells = 32, threads = 2))$cost)
  brief <- prw_control("paper", start = "random", max_iterations = 5)
  for (method in internal$solver_methods) {
    print(suppressWarnings(prw_distance(x, y, method = method, control = brief))$cost)
  }
}
