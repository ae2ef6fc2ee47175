/* A quick, rough ascent with iRBBS: the search's unit of work, and the permutation statistic. */
#ifndef PRW_SOLVER_CLIMB_H
#define PRW_SOLVER_CLIMB_H

#include "solver/peaks.h"

typedef struct {
  size_t k;
  /* For iRBBS. eta follows the cost from one pass to the next. */
  size_t passes, steps, sweeps, cells;
  double eta_fraction, tolerance, patience;
  /* For an ascent of the exact cost, which follows. */
  size_t exact_steps;
  bool checked;       /* it ends on the exact cost even with no such steps */
  double least_start; /* from a lower cost it takes none */
  double plan_error;  /* to allow in the plans that stand for exact ones, or 0 */

  const peak_list *known; /* a climb that is on its way to one of these ends there; or NULL */
} climb_settings;

/* Moves top->basis uphill, fills in the rest, and adds to `counts`. Returns false if it only found
 * a known peak, whose score it then has. */
bool climb(run *r, const samples *data, climb_settings settings, summit *top, work_counts *counts);

#endif
