#include "transport/market.h"

static const double DEAREST_LINK = 2e9;
/* Less mass than this can be the rounding of a sum. */
static const double LEAST_CRUMB = 1e-15;

static void list_source(market *k, arc_graph *g, size_t i, double step, double crumb) {
  double least = INFINITY;
  for (size_t e = g->first[i]; e < g->first[i + 1]; e++)
    least = smaller(least, g->cost[e] - g->dual.potential[g->to[e]]);
  g->dual.potential[i] = least;
  k->potential[i] = STEP;
  k->bidders[i] = (bidder){g->weight[i], larger(crumb * g->weight[i], LEAST_CRUMB), g->first[i],
                           (uint32_t)(g->first[i + 1] - g->first[i]), false};
  for (size_t e = g->first[i]; e < g->first[i + 1]; e++) {
    const double cost = clamp(reduced_cost(g, i, e) * (STEP / step), 0, DEAREST_LINK);
    k->out[e] = (link){(int32_t)cost, g->to[e]};
    k->first_in[g->to[e] - k->n + 1]++;
  }
}

market market_open(run *r, arc_graph *g, double step, double crumb) {
  const size_t n = g->net->n, m = g->net->m, arcs = arc_count(g);
  market k = {.n = n,
              .m = m,
              .bidders = RESERVE(r, n, bidder),
              .out = RESERVE(r, arcs, link),
              .in = RESERVE(r, arcs, link),
              .first_in = NEW(r, m + 1, size_t),
              .slots = RESERVE(r, arcs + m, slot),
              .potential = NEW(r, n + m, int64_t),
              .crumb = RESERVE(r, m, double)};
  for (size_t i = 0; i < n; i++)
    list_source(&k, g, i, step, crumb);
  const size_t mark = memory_mark(r);
  size_t *next = RESERVE(r, m, size_t);
  for (size_t j = 0; j < m; j++) {
    k.first_in[j + 1] += next[j] = k.first_in[j];
    k.crumb[j] = larger(crumb * g->weight[n + j], LEAST_CRUMB);
    *slots_of(&k, n + j) = (slot){.account = {-g->weight[n + j], 0}};
  }
  for (size_t i = 0; i < n; i++)
    for (size_t e = g->first[i]; e < g->first[i + 1]; e++) {
      const link back = k.in[next[g->to[e] - n]++] = (link){k.out[e].cost, (uint32_t)i};
      if (g->mass[e] > 0 && back.cost <= 2 * STEP) {
        slot *own = slots_of(&k, g->to[e]);
        own[++own->account.lots] = (slot){.lot = {g->mass[e], back}};
        own->account.excess += g->mass[e];
        k.bidders[i].excess -= g->mass[e];
      }
    }
  memory_release(r, mark);
  return k;
}

void market_close(const market *k, double step, arc_graph *g) {
  zero_doubles(g->mass, arc_count(g));
  for (size_t j = k->n; j < k->n + k->m; j++) {
    const slot *own = slots_of(k, j);
    for (size_t at = 1; at <= own->account.lots; at++)
      g->mass[arc_between(g, own[at].lot.to_source.other, j)] = own[at].lot.mass;
  }
  for (size_t v = 0; v < k->n + k->m; v++)
    g->dual.potential[v] += (double)k->potential[v] * (step / STEP);
}
