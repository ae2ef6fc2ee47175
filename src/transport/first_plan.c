#include "transport/first_plan.h"

#include <math.h>

#include "core/sort.h"

/* The mass that each node has yet to send or receive, and the end of the plan so far. */
typedef struct {
  mass_t *left;
  loaded_arc *next;
} loader;

static loader loader_create(run *r, const network *net, loaded_arc *plan) {
  const size_t nodes = net->n + net->m;
  return (loader){memcpy(RESERVE(r, nodes, mass_t), net->mass, nodes * sizeof(mass_t)), plan};
}

/* Sends all that the two nodes allow, up to `most`. Returns the amount. */
static mass_t load(loader *l, size_t from, size_t to, mass_t most) {
  mass_t flow = l->left[from] < l->left[to] ? l->left[from] : l->left[to];
  flow = most < flow ? most : flow;
  if (flow > 0) {
    l->left[from] -= flow;
    l->left[to] -= flow;
    *l->next++ = (loaded_arc){(uint32_t)from, (uint32_t)to, flow};
  }
  return flow;
}

void greedy_plan(run *r, const network *net, const arc_list *list, const double *potential,
                 loaded_arc *plan) {
  const size_t mark = memory_mark(r);
  loader l = loader_create(r, net, plan);
  keyed *ranked = RESERVE(r, list->count, keyed);
  for (size_t e = 0; e < list->count; e++) {
    const arc a = list->arcs[e];
    ranked[e] = (keyed){a.cost - potential[a.from] - potential[a.to], (uint32_t)e};
  }
  sort_keyed(r, ranked, list->count);
  for (size_t e = 0; e < list->count; e++) {
    const arc a = list->arcs[ranked[e].index];
    load(&l, a.from, a.to, l.left[a.from]);
  }
  for (size_t from = 0, to = net->n; from < net->n && to < net->n + net->m;) {
    load(&l, from, to, l.left[from]);
    from += l.left[from] == 0;
    to += l.left[to] == 0;
  }
  memory_release(r, mark);
}

/* The pair with the least reduced cost among those that both have mass left. */
static arc best_open_pair(const network *net, const loader *l, const double *potential, size_t from,
                          size_t from_end, size_t to, size_t to_end) {
  arc best = {0, 0, INFINITY};
  for (size_t i = from; i < from_end; i++)
    for (size_t j = to; l->left[i] > 0 && j < to_end; j++) {
      if (l->left[j] == 0)
        continue;
      const double reduced = arc_cost(net, i, j) - potential[i] - potential[j];
      if (!(reduced > best.cost))
        best = (arc){(uint32_t)i, (uint32_t)j, reduced};
    }
  return best;
}

void refined_plan(run *r, const network *fine, size_t sources, size_t targets,
                  const loaded_arc *coarse_plan, const double *potential, loaded_arc *plan) {
  const size_t mark = memory_mark(r), n = fine->n, coarse_n = divide_up(n, sources);
  const size_t count = coarse_n + divide_up(fine->m, targets) - 1;
  loader l = loader_create(r, fine, plan);
  /* Light arcs choose first: they tend to join far corners of their two groups. */
  keyed *ranked = RESERVE(r, count, keyed);
  for (size_t e = 0; e < count; e++)
    ranked[e] = (keyed){(double)coarse_plan[e].flow, (uint32_t)e};
  sort_keyed(r, ranked, count);
  for (size_t e = 0; e < count; e++) {
    const loaded_arc whole = coarse_plan[ranked[e].index];
    const size_t from = whole.from * sources, to = n + (whole.to - coarse_n) * targets;
    for (mass_t flow = whole.flow; flow > 0;) {
      const arc pair = best_open_pair(fine, &l, potential, from, min_size(from + sources, n), to,
                                      min_size(to + targets, n + fine->m));
      flow -= load(&l, pair.from, pair.to, flow);
    }
  }
  memory_release(r, mark);
}
