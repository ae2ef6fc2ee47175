/* A quick, rough ascent with iRBBS: the search's unit of work, and the permutation statistic. */
#ifndef PRW_SOLVER_CLIMB_H
#define PRW_SOLVER_CLIMB_H

#include "solver/oracle.h"

typedef struct {
  size_t k, cells;
  double eta_fraction, tolerance;
  size_t max_passes, max_steps; /* eta follows the cost from one pass to the next */
  bool exact;                   /* score by exact transport, and not by an estimate */
  size_t exact_steps;           /* to take if Sinkhorn stalls */
} climb_settings;

typedef struct {
  double *basis;  /* axes in falling order of cost */
  double *shares; /* of that cost */
  double score;
  bool checked; /* the score is the exact cost */
  bool sharp;   /* climbs on the exact cost alone: smoothing favours directions of high variance */
} summit;

summit summit_create(run *r, size_t d, size_t k);

void summit_copy(size_t d, size_t k, const summit *from, summit *to);

/* Moves top->basis uphill, and fills in the rest. */
work_counts climb(run *r, const samples *data, climb_settings settings, summit *top);

#endif
