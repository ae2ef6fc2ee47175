/* Sparse plans in the run's memory. */
#ifndef PRW_TRANSPORT_PLAN_H
#define PRW_TRANSPORT_PLAN_H

#include "core/run.h"
#include "transport/types.h"

/* It has no arcs yet. */
static inline ot_plan plan_create(run *r, size_t room) {
  return (ot_plan){0, RESERVE(r, room, uint32_t), RESERVE(r, room, uint32_t),
                   RESERVE(r, room, double)};
}

/* Its arrays keep their place in the run's memory as they grow. */
static inline void plan_grow(run *r, ot_plan *plan, size_t room) {
  GROW(r, plan->from, room);
  GROW(r, plan->to, room);
  GROW(r, plan->mass, room);
}

/* An arc with no mass is not kept, but needs room. */
static inline void plan_add(ot_plan *plan, size_t from, size_t to, double mass) {
  plan->from[plan->count] = (uint32_t)from;
  plan->to[plan->count] = (uint32_t)to;
  plan->mass[plan->count] = mass;
  plan->count += mass > 0;
}

static inline void plan_copy(run *r, const ot_plan *plan, ot_plan *copy) {
  plan_grow(r, copy, plan->count + 1);
  copy->count = 0;
  for (size_t e = 0; e < plan->count; e++)
    plan_add(copy, plan->from[e], plan->to[e], plan->mass[e]);
}

#endif
