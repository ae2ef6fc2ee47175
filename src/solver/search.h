/* The search over starts. Waves of starts climb on a small subsample. Those that reach a new and
 * competitive peak climb again on larger ones. It goes on while new peaks keep turning up. */
#ifndef PRW_SOLVER_SEARCH_H
#define PRW_SOLVER_SEARCH_H

#include "solver/options.h"
#include "solver/oracle.h"

enum { MAX_FINALISTS = 8 };

/* Writes the projections worth solving in full, best first, and returns their number. `given` is
 * the caller's own start, or NULL. */
size_t search(run *r, const samples *data, const options *opt, const double *given,
              double *finalists, work_counts *counts);

#endif
