/* L-BFGS on the exact cost, which has kinks but is close to smooth between many points. It is for
 * what smoothing cannot resolve, or only slowly: where eta would be small beside the spacing of
 * the points, a warm simplex costs far less than Sinkhorn. */
#ifndef PRW_SOLVER_EXACT_ASCENT_H
#define PRW_SOLVER_EXACT_ASCENT_H

#include "methods/trace.h"

typedef struct {
  size_t k;
  double tolerance; /* on the relative gain of the last few steps together */
  size_t max_steps;
  trace *history;
  work_counts *counts;
  /* Ends the ascent early, unless it is NULL. `gain` is that of the last few steps together. */
  bool (*is_futile)(const run *r, const void *context, const iterate *at, double gain);
  const void *context;
  bool hasty;         /* one small gain ends it, and not only a few in a row */
  double least_slope; /* of a step, as a share of the cost; a full step gains half its slope */
} ascent_settings;

/* `at` has been evaluated exactly, and never gets worse. */
outcome exact_ascent(run *r, const samples *data, exact_solver *exact, ascent_settings settings,
                     iterate *at);

#endif
