#include "bounds/mixture.h"

#include "core/sort.h"
#include "core/util.h"

static void append(const ot_plan *plan, double share, ot_plan *to) {
  for (size_t e = 0; e < plan->count; e++, to->count++) {
    to->from[to->count] = plan->from[e];
    to->to[to->count] = plan->to[e];
    to->mass[to->count] = share * plan->mass[e];
  }
}

ot_plan mix_plans(run *r, size_t count, const ot_plan *plans, const double *shares) {
  size_t arcs = 0;
  double total = 0;
  for (size_t i = 0; i < count; i++) {
    arcs += shares[i] > 0 ? plans[i].count : 0;
    total += shares[i];
  }
  ot_plan mixed = plan_create(r, arcs);
  const size_t mark = memory_mark(r);
  ot_plan all = plan_create(r, arcs);
  for (size_t i = 0; i < count; i++)
    if (shares[i] > 0)
      append(&plans[i], shares[i] / total, &all);
  keyed *order = RESERVE(r, arcs, keyed);
  for (size_t e = 0; e < arcs; e++)
    order[e] = (keyed){all.to[e], (uint32_t)e};
  sort_keyed(r, order, arcs);
  for (size_t e = 0; e < arcs; e++)
    order[e].key = all.from[order[e].index];
  sort_keyed(r, order, arcs);
  for (size_t at = 0; at < arcs; at++) {
    const size_t e = order[at].index, last = mixed.count - 1;
    if (at > 0 && mixed.from[last] == all.from[e] && mixed.to[last] == all.to[e])
      mixed.mass[last] += all.mass[e];
    else
      append(&(ot_plan){1, all.from + e, all.to + e, all.mass + e}, 1, &mixed);
  }
  memory_release(r, mark);
  return mixed;
}
