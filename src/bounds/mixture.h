/* Mixtures of plans. */
#ifndef PRW_BOUNDS_MIXTURE_H
#define PRW_BOUNDS_MIXTURE_H

#include "transport/plan.h"

/* The plans mixed in proportion to `shares`, with each arc once. It is in the run's memory. */
ot_plan mix_plans(run *r, size_t count, const ot_plan *plans, const double *shares);

#endif
