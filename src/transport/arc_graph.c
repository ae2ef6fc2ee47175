#include "transport/arc_graph.h"

arc_graph arc_graph_create(run *r, const network *net) {
  const arc_graph g = {.net = net,
                       .weight = RESERVE(r, net->n + net->m, double),
                       .dual = blank_guess(r, net),
                       .first = NEW(r, net->n + 1, size_t),
                       .to = RESERVE(r, 1, uint32_t),
                       .cost = RESERVE(r, 1, double),
                       .mass = RESERVE(r, 1, double)};
  for (size_t v = 0; v < net->n + net->m; v++)
    g.weight[v] = node_weight(net, v);
  return g;
}

void arc_graph_merge(run *r, arc_graph *g, const arc_list *list) {
  const size_t mark = memory_mark(r), n = g->net->n;
  size_t *end = NEW(r, n + 1, size_t);
  for (size_t e = 0; e < list->count; e++)
    end[list->arcs[e].from + 1]++;
  for (size_t i = 0; i < n; i++)
    end[i + 1] += end[i];
  uint32_t *by_source = RESERVE(r, list->count, uint32_t);
  for (size_t e = 0; e < list->count; e++)
    by_source[end[list->arcs[e].from]++] = (uint32_t)e;

  /* The old arcs move to the back of the room, so that the merged ones never overtake them. */
  const size_t old = arc_count(g), room = old + list->count;
  g->to = memory_grow(r, g->to, room, sizeof(uint32_t));
  g->cost = memory_grow(r, g->cost, room, sizeof(double));
  g->mass = memory_grow(r, g->mass, room, sizeof(double));
  memmove(g->to + list->count, g->to, old * sizeof(uint32_t));
  memmove(g->cost + list->count, g->cost, old * sizeof(double));
  memmove(g->mass + list->count, g->mass, old * sizeof(double));
  uint32_t *joined_to = NEW(r, g->net->m, uint32_t); /* the last source that had it, from 1 */
  for (size_t i = 0, count = 0, e = list->count, at = 0; i < n; i++) {
    g->first[i] = count;
    for (; e < list->count + g->first[i + 1]; e++) {
      joined_to[g->to[e] - n] = (uint32_t)i + 1;
      g->to[count] = g->to[e];
      g->mass[count] = g->mass[e];
      g->cost[count++] = g->cost[e];
    }
    for (; at < end[i]; at++) {
      const arc added = list->arcs[by_source[at]];
      if (joined_to[added.to - n] != i + 1) {
        joined_to[added.to - n] = (uint32_t)i + 1;
        g->to[count] = added.to;
        g->mass[count] = 0;
        g->cost[count++] = added.cost;
      }
    }
    if (i + 1 == n)
      g->first[n] = count;
  }
  memory_release(r, mark);
}

void tighten_side(arc_graph *g, bool sources) {
  const size_t n = g->net->n;
  double *potential = g->dual.potential;
  for (size_t v = sources ? 0 : n; v < (sources ? n : n + g->net->m); v++)
    potential[v] = INFINITY;
  for (size_t i = 0; i < n; i++)
    for (size_t e = g->first[i]; e < g->first[i + 1]; e++) {
      const size_t own = sources ? i : g->to[e], other = sources ? g->to[e] : i;
      potential[own] = smaller(potential[own], g->cost[e] - potential[other]);
    }
}

static void pull_anchor(arc_graph *g, size_t v, size_t partner, double mass, double *seen) {
  const size_t dim = g->net->dim;
  const double share = mass / (seen[v] += mass);
  for (size_t l = 0; l < dim; l++)
    g->dual.anchors[v * dim + l] +=
        share * (g->net->points[partner * dim + l] - g->dual.anchors[v * dim + l]);
}

void anchor_at_partners(run *r, arc_graph *g) {
  const size_t mark = memory_mark(r);
  double *seen = NEW(r, g->net->n + g->net->m, double);
  for (size_t i = 0; i < g->net->n; i++)
    for (size_t e = g->first[i]; e < g->first[i + 1]; e++)
      if (g->mass[e] > 0.05 * smaller(g->weight[i], g->weight[g->to[e]])) {
        pull_anchor(g, i, g->to[e], g->mass[e], seen);
        pull_anchor(g, g->to[e], i, g->mass[e], seen);
      }
  memory_release(r, mark);
}
