/* L-BFGS on the exact cost, which has kinks but is close to smooth between many points. It is for
 * what smoothing cannot resolve, or only slowly: where eta would be small beside the spacing of
 * the points, a warm simplex costs far less than Sinkhorn. */
#ifndef PRW_SOLVER_EXACT_ASCENT_H
#define PRW_SOLVER_EXACT_ASCENT_H

#include "methods/trace.h"
#include "solver/peaks.h"

typedef struct {
  size_t k;
  double tolerance; /* on the relative gain of the last few steps together */
  size_t max_steps;
  double target;          /* it gives up once it cannot reach this cost */
  const peak_list *known; /* and once it is on its way to one of these, unless this is NULL */
  double least_slope;     /* of a step, as a share of the cost; a full step gains half its slope */
  trace *history;
  work_counts *counts;
} ascent_settings;

/* `at` has been evaluated exactly, and never gets worse. */
outcome exact_ascent(run *r, const samples *data, exact_solver *exact, ascent_settings settings,
                     iterate *at);

#endif
