/* Auctions come close to the optimum far sooner than pivots do, and leave few of those. */
#ifndef PRW_TRANSPORT_AUCTION_START_H
#define PRW_TRANSPORT_AUCTION_START_H

#include "transport/pricing.h"

/* Whether they are the quickest start for the simplex on this network. */
bool starts_from_auctions(run *r, const network *net);

/* Sets the tree, and lists promising arcs. Point order[v] of `cost` is node v of the network. */
void start_from_auctions(run *r, simplex *tree, const ot_cost *cost, const double *weights,
                         const uint32_t *order, arc_list *list);

#endif
