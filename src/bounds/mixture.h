/* Plans that can grow, and mixtures of them. */
#ifndef PRW_BOUNDS_MIXTURE_H
#define PRW_BOUNDS_MIXTURE_H

#include "core/run.h"
#include "transport/types.h"

/* Its arrays keep their place in the run's memory as they grow. */
typedef struct {
  ot_plan plan;
  size_t capacity;
} kept_plan;

kept_plan kept_plan_create(run *r);
void keep_plan(run *r, const ot_plan *plan, kept_plan *kept);

/* The plans mixed in proportion to `shares`, with each arc once. It is in the run's memory. */
ot_plan mix_plans(run *r, size_t count, const kept_plan *plans, const double *shares);

#endif
