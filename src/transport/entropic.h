/* Entropic transport as ot_sinkhorn() gives it. */
#ifndef PRW_TRANSPORT_ENTROPIC_H
#define PRW_TRANSPORT_ENTROPIC_H

#include "core/run.h"
#include "transport/types.h"

typedef struct {
  double eta, tolerance; /* eta is raised if it is too small for the arithmetic */
  size_t max_sweeps;
  /* Leaves the plan short of its marginals, and unpriced, as infinite costs need. */
  bool incomplete;
  /* Out; the caller owns them. If `plan` is NULL, the cost is that of the plan before rounding. */
  double *potential, *plan;
  double cost, residual, sweeps;
} entropic_problem;

/* Sinkhorn's iteration from a large eta down, then rounding. The cost is a matrix, or a squared
 * distance. Each side's weights are positive and add up to 1. */
void entropic_transport(run *r, const ot_cost *cost, const double *weights,
                        entropic_problem *problem);

#endif
