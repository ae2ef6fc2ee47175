/* A quick, rough ascent with iRBBS: the search's unit of work, and the permutation statistic. */
#ifndef PRW_SOLVER_CLIMB_H
#define PRW_SOLVER_CLIMB_H

#include "solver/options.h"
#include "solver/oracle.h"

typedef struct {
  double eta_fraction, tolerance;
  size_t max_passes, max_steps; /* eta follows the cost from one pass to the next */
  bool exact;                   /* score by exact transport, and not by an estimate */
} climb_settings;

/* Moves `basis` uphill, with its axes in falling order of cost, and returns its score. */
double climb(run *r, const samples *data, const options *opt, climb_settings settings,
             double *basis, work_counts *counts);

#endif
