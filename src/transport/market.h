/* A graph as an auction works on it: whole-number costs, in a layout that spares the cache. */
#ifndef PRW_TRANSPORT_MARKET_H
#define PRW_TRANSPORT_MARKET_H

#include "transport/arc_graph.h"

/* The auction's step, in the units of the costs. */
enum { STEP = 16 };

typedef struct {
  int32_t cost; /* reduced by the graph's potentials */
  uint32_t other;
} link;

typedef struct {
  double excess, crumb; /* it bids while the first is above the second */
  size_t first;
  uint32_t count;
  bool waiting;
} bidder;

/* A target's first slot is its account. One follows for each arc that has mass. */
typedef union {
  struct {
    double excess;
    uint32_t lots;
  } account;
  struct {
    double mass;
    link to_source;
  } lot;
} slot;

typedef struct {
  size_t n, m;
  bidder *bidders;
  link *out, *in;   /* the arcs by source, and by target */
  size_t *first_in; /* by target */
  slot *slots;
  int64_t *potential; /* what has been added to the graph's */
  double *crumb;      /* by target: a lack below this does not count */
} market;

static inline slot *slots_of(const market *k, size_t target) {
  return k->slots + k->first_in[target - k->n] + (target - k->n);
}

static inline int64_t net_cost(const market *k, link l) {
  return l.cost - k->potential[l.other];
}

/* Sets the sources' potentials, and keeps only the masses that are good enough for this step. */
market market_open(run *r, arc_graph *g, double step, double crumb);

/* Writes the masses and the potentials back. */
void market_close(const market *k, double step, arc_graph *g);

#endif
