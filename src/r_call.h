/* The .Call boundary. R checks all input; this layer only guards against misuse of the routines.
 * Results are allocated before a run begins, so that nothing in a run can raise an R error. */
#ifndef PRW_R_CALL_H
#define PRW_R_CALL_H

#include "solver/certificate.h"
#include "solver/options.h"

#define R_NO_REMAP
#include <Rinternals.h>

/* Runs body under `settings` (threads, memory, time_limit, instruction_set). Passes an interrupt on
 * once all memory is free. Stores the failure, if any, in `result` for R to report. `work` is
 * the rough count of multiply-adds, so that a small call need not start threads. */
void call_run(SEXP settings, double work, void (*body)(run *r, void *context), void *context,
              SEXP result);

static inline double pair_count(sample_view x, sample_view y) {
  return (double)x.count * (double)y.count;
}

/* NULL reads as NaN, or as 0 for a count. */
SEXP list_get(SEXP list, const char *name);
double list_number(SEXP list, const char *name);
size_t list_count(SEXP list, const char *name);

/* A list that grows by named entries, which it protects. The caller protects the list. */
SEXP result_create(void);
double *result_doubles(SEXP result, const char *name, size_t count);
int *result_integers(SEXP result, const char *name, size_t count);
/* Left unset, as it can be large. */
double *result_matrix(SEXP result, const char *name, size_t rows, size_t columns);
void result_numbers(SEXP result, const char *name, size_t count, const void *values);

/* Adds `from`, `to` and `mass`, with room for `capacity` arcs. */
ot_plan result_plan(SEXP result, size_t capacity);

/* Adds all of its arrays but the projection. */
certificate result_certificate(SEXP result, size_t n, size_t m, size_t d, size_t k);

/* `weights` may be NULL. */
sample_view read_sample(SEXP matrix, SEXP weights, size_t d);
options read_options(SEXP settings, size_t d);

SEXP prw_solve(SEXP x, SEXP y, SEXP weights_x, SEXP weights_y, SEXP settings);
SEXP prw_solve_pairs(SEXP groups, SEXP weights, SEXP pairs, SEXP settings);
SEXP prw_solve_labellings(SEXP pooled, SEXP weights_x, SEXP weights_y, SEXP settings);
SEXP prw_exact_points(SEXP x, SEXP y, SEXP weights_x, SEXP weights_y, SEXP settings);
SEXP prw_exact_matrix(SEXP cost, SEXP weights, SEXP guess, SEXP settings);
SEXP prw_sinkhorn(SEXP cost, SEXP weights, SEXP settings);
SEXP prw_squared_distances(SEXP x, SEXP y, SEXP settings);
SEXP prw_span(SEXP rows, SEXP settings);
SEXP prw_machine(void);

#endif
