/* The PRW distance, from raw samples to a checked answer. */
#ifndef PRW_SOLVER_SOLVE_H
#define PRW_SOLVER_SOLVE_H

#include "bounds/certificate.h"
#include "methods/trace.h"
#include "problem/options.h"

typedef struct {
  certificate answer;
  ot_plan plan; /* see expand_plan(); left out if the answer has no axis_cost */
  outcome end, tightening;
  work_counts counts; /* gradients and sweeps of all starts; the rest of the winning one */
  trace history;      /* of the winning start; the caller gives TRACE_CAPACITY rows */
} solution;

void solve(run *r, sample_view x, sample_view y, size_t d, options asked, solution *out);

/* A lower bound on PRW^2 from one short climb: the statistic of the permutation test. Writes the
 * projection too, unless `projection` is NULL. */
double solve_quickly(run *r, sample_view x, sample_view y, size_t d, size_t k, double *projection);

#endif
