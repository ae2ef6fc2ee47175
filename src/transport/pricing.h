/* Chooses the few arcs that the simplex works on, out of all n x m. */
#ifndef PRW_TRANSPORT_PRICING_H
#define PRW_TRANSPORT_PRICING_H

#include "transport/simplex.h"

/* Rough potentials, with a point near each node's partners. */
typedef struct {
  double *potential, *anchors;
} dual_guess;

arc_list arc_list_create(run *r, const network *net);

/* The tree's own potentials and neighbours. */
dual_guess guess_from_tree(run *r, const simplex *s);

/* From the targets' part of the guess, completes the sources' part and lists the arcs that are
 * nearly tight under it. */
void list_promising_arcs(run *r, const network *net, dual_guess guess, arc_list *list);

/* Adds the worst few violated arcs of each node. Adds none only if none exists among all pairs. */
size_t list_violated_arcs(run *r, const simplex *s, arc_list *list);

#endif
