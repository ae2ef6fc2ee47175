/* The primal network simplex, over a given list of arcs. */
#ifndef PRW_TRANSPORT_SIMPLEX_H
#define PRW_TRANSPORT_SIMPLEX_H

#include "transport/network.h"
#include "transport/tour.h"

/* Arrays by node describe the edge to its parent. The root is the network's sink, and is its
 * own parent. */
typedef struct {
  const network *net;
  size_t root;
  uint32_t *parent;
  mass_t *flow; /* without the perturbation, which follows from the shape of the tree */
  double *cost;
  double cap; /* arcs that cost more are charged this much */

  /* These hold whenever a function below returns. */
  double *potential;     /* on every edge of the tree, the two add up to its cost */
  double *safe;          /* each potential less its rounding error */
  double tolerance;      /* reduced costs above minus this count as zero */
  double potential_size; /* the sum of absolute values, by mass */

  tour tour;
  edge_corners *corners;
  uint32_t *home, *visit, *path[2], *children;
  uint32_t stamp;
  double *share, *rounding;
} simplex;

simplex simplex_create(run *r, const network *net);

/* Takes a feasible plan of n + m - 1 arcs as the tree. */
void simplex_set_plan(simplex *s, const loaded_arc *plan);

/* Writes the tree's n + m - 1 arcs, with their perturbed flows. */
void simplex_get_plan(simplex *s, loaded_arc *plan);

/* Reads the costs of the tree anew, after the network or the cap has changed. */
void simplex_reprice(simplex *s);

/* Pivots until no listed arc has a negative reduced cost, and returns the
 * number of pivots. The list is left with no arc of the tree, and with each that has left it. */
size_t simplex_optimise(run *r, simplex *s, arc_list *list);

#endif
