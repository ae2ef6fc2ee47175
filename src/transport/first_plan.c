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

static void load_greedily(run *r, const network *net, const arc_list *list, const double *potential,
                          loader l) {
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
}

void greedy_plan(run *r, const network *net, const arc_list *list, const double *potential,
                 loaded_arc *plan) {
  const size_t mark = memory_mark(r);
  load_greedily(r, net, list, potential, loader_create(r, net, plan));
  memory_release(r, mark);
}

static uint32_t root_of(uint32_t *above, uint32_t v) {
  while (above[v] != v)
    v = above[v] = above[above[v]];
  return v;
}

/* Kruskal's heaviest forest. Each node gets its degree, and the exclusive or of its neighbours. */
static void span_forest(run *r, size_t nodes, const ot_plan *near, uint32_t *degree,
                        uint32_t *neighbours) {
  keyed *ranked = RESERVE(r, near->count, keyed);
  for (size_t e = 0; e < near->count; e++)
    ranked[e] = (keyed){-near->mass[e], (uint32_t)e};
  sort_keyed(r, ranked, near->count);
  uint32_t *above = RESERVE(r, nodes, uint32_t);
  for (uint32_t v = 0; v < nodes; v++)
    above[v] = v;
  for (size_t at = 0; at < near->count; at++) {
    const uint32_t from = near->from[ranked[at].index], to = near->to[ranked[at].index];
    const uint32_t a = root_of(above, from), b = root_of(above, to);
    if (a == b)
      continue;
    above[a] = b;
    degree[from]++;
    degree[to]++;
    neighbours[from] ^= to;
    neighbours[to] ^= from;
  }
}

void forest_plan(run *r, const network *net, const ot_plan *near, const arc_list *list,
                 const double *potential, loaded_arc *plan) {
  const size_t mark = memory_mark(r), nodes = net->n + net->m;
  loader l = loader_create(r, net, plan);
  uint32_t *degree = NEW(r, nodes, uint32_t), *neighbours = NEW(r, nodes, uint32_t);
  span_forest(r, nodes, near, degree, neighbours);
  for (size_t leaf = 0; leaf < nodes; leaf++)
    for (size_t v = leaf; degree[v] == 1; v = neighbours[v]) {
      const size_t other = neighbours[v];
      load(&l, min_size(v, other), max_size(v, other), l.left[v]);
      degree[v]--;
      degree[other]--;
      neighbours[other] ^= (uint32_t)v;
    }
  load_greedily(r, net, list, potential, l);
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
