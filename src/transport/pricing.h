/* Chooses the few arcs that the simplex works on, out of all n x m. */
#ifndef PRW_TRANSPORT_PRICING_H
#define PRW_TRANSPORT_PRICING_H

#include "transport/simplex.h"

/* Rough potentials, with a point near each node's partners. */
typedef struct {
  double *potential, *anchors;
} dual_guess;

/* How a search for arcs is made. See match_request. */
typedef struct {
  size_t wanted; /* for each node */
  bool single;
} arc_search;

static const arc_search PROMISING_ARCS = {.wanted = 4};

arc_list arc_list_create(run *r, const network *net);

/* Between nodes `a` and `b` in either order, at a cost of at most `cap`. */
void add_arc(run *r, const network *net, double cap, size_t a, size_t b, arc_list *list);

/* Potentials of zero. Without partners to point at, each node is its own anchor. */
dual_guess blank_guess(run *r, const network *net);

/* The tree's own potentials and neighbours. */
dual_guess guess_from_tree(run *r, const simplex *s);

/* From the targets' part of the guess, completes the sources' part and lists the arcs that are
 * nearly tight under it. */
void list_promising_arcs(run *r, const network *net, dual_guess guess, arc_search how,
                         arc_list *list);

/* Adds each node's best few arcs among those whose cost, less the other end's potential, is below
 * the node's limit. */
void list_close_arcs(run *r, const network *net, dual_guess guess, const double *limits, double cap,
                     arc_search how, arc_list *list);

/* Gives each target of `fine` the potential that is tight against the sources of `coarse`. */
void interpolate_targets(run *r, const network *coarse, dual_guess known, const network *fine,
                         arc_search how, dual_guess guess);

/* Adds the worst few violated arcs of each node. Adds none only if none exists among all pairs. */
size_t list_violated_arcs(run *r, const simplex *s, arc_list *list);

#endif
