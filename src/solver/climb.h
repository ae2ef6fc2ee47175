/* A quick, rough ascent with iRBBS: the search's unit of work, and the permutation statistic. */
#ifndef PRW_SOLVER_CLIMB_H
#define PRW_SOLVER_CLIMB_H

#include "methods/oracle.h"
#include "solver/peaks.h"

typedef struct {
  size_t k, cells;
  double eta_fraction, tolerance;
  size_t max_passes, max_steps; /* eta follows the cost from one pass to the next */
  bool exact;                   /* score by exact transport, and not by an estimate */
  size_t exact_steps;           /* to take if Sinkhorn stalls */
  double plan_error;            /* to allow in the plans that stand for exact ones, or 0 */
  const peak_list *known;       /* a climb that is on its way to one of these ends there; or NULL */
  double target;                /* an exact ascent ends once it cannot reach this cost */
} climb_settings;

/* Moves top->basis uphill, and fills in the rest. The score is negative if it only found a known
 * peak. */
work_counts climb(run *r, const samples *data, climb_settings settings, summit *top);

#endif
