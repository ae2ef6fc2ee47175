/* A few candidate arcs for each node of a network, with potentials that price them. */
#ifndef PRW_TRANSPORT_ARC_GRAPH_H
#define PRW_TRANSPORT_ARC_GRAPH_H

#include "transport/pricing.h"

typedef struct {
  const network *net;
  double *weight; /* each side's add up to 1 */
  dual_guess dual;
  size_t *first; /* a source's arcs end where the next one's begin */
  uint32_t *to;
  double *cost, *mass;
} arc_graph;

/* It has no arcs, and potentials of zero. */
arc_graph arc_graph_create(run *r, const network *net);

static inline size_t arc_count(const arc_graph *g) {
  return g->first[g->net->n];
}

static inline double reduced_cost(const arc_graph *g, size_t source, size_t e) {
  return g->cost[e] - g->dual.potential[source] - g->dual.potential[g->to[e]];
}

/* The graph must have this arc. */
static inline size_t arc_between(const arc_graph *g, size_t source, size_t target) {
  size_t e = g->first[source];
  while (g->to[e] != target)
    e++;
  return e;
}

/* Adds the listed arcs that it lacks, with no mass. */
void arc_graph_merge(run *r, arc_graph *g, const arc_list *list);

/* Gives each source, or each target, the highest potential that its arcs allow. */
void tighten_side(arc_graph *g, bool sources);

/* Moves each node's anchor to the mean of its partners. */
void anchor_at_partners(run *r, arc_graph *g);

#endif
