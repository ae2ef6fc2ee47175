/* A transport problem as the network simplex sees it: whole-number masses, points in k-d order. */
#ifndef PRW_TRANSPORT_NETWORK_H
#define PRW_TRANSPORT_NETWORK_H

#include "core/run.h"
#include "core/util.h"
#include "transport/types.h"

#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 mass_t;
#else
typedef int64_t mass_t;
#endif

/* Masses are perturbed, by less than half a `unit` in all, so that no proper subset of the sources
 * balances a subset of the targets. Then no pivot is degenerate, so ties cannot make the simplex
 * cycle, and a feasible plan without cycles is always a spanning tree. Each source sends a little
 * more, and one target, the `sink`, takes it all. */
typedef struct {
  size_t n, m, dim, sink;
  double *points; /* by point, then coordinate */
  const double *matrix;
  double power; /* see ot_cost */
  mass_t *mass;
  mass_t unit;
  double total; /* of either side's mass */
  double crumb; /* the share of it that the weights' rounding can leave over; 0 for whole weights */
} network;

typedef struct {
  uint32_t from, to;
  double cost;
} arc;

typedef struct {
  arc *arcs;
  size_t count, capacity;
} arc_list;

typedef struct {
  uint32_t from, to;
  mass_t flow;
} loaded_arc;

static inline double squared_gap(const network *net, size_t a, size_t b) {
  double sum = 0;
  for (size_t l = 0; l < net->dim; l++)
    sum += square(net->points[a * net->dim + l] - net->points[b * net->dim + l]);
  return sum;
}

static inline double arc_cost(const network *net, size_t from, size_t to) {
  return net->dim == 0 ? net->matrix[from * net->m + to - net->n]
                       : length_power(squared_gap(net, from, to), net->power);
}

static inline mass_t unperturbed(const network *net, mass_t flow) {
  return (flow + net->unit / 2) & -net->unit;
}

static inline double node_weight(const network *net, size_t v) {
  return (double)unperturbed(net, net->mass[v]) / net->total;
}

/* An arc's flow without its perturbation, as a share of all mass. Weights such as 0.1 + 0.2 and 0.3
 * miss each other by a crumb, which is no reason to cross between far groups. */
static inline double flow_share(const network *net, size_t from, size_t to, mass_t flow) {
  const double share = (double)unperturbed(net, flow) / net->total;
  return share <= net->crumb && flow < net->mass[from] / 1024 && flow < net->mass[to] / 1024
             ? 0
             : share;
}

network network_create(run *r, size_t n, size_t m, size_t dim);

/* Point order[v] becomes node v. Weights are positive, and need not add up to 1. */
void network_set_masses(network *net, const double *weights, const uint32_t *order);
void network_set_cost(network *net, const ot_cost *cost, const uint32_t *order);

/* Merges each run of `sources` sources, and of `targets` targets, into its centre of mass. */
network network_coarsen(run *r, const network *fine, size_t sources, size_t targets);

#endif
