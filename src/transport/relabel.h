/* Moves all potentials of a market at once, so that cheapest arcs lead from the waiting bidders to
 * targets that lack mass. Bids alone would take a step at a time to find a far one. */
#ifndef PRW_TRANSPORT_RELABEL_H
#define PRW_TRANSPORT_RELABEL_H

#include "transport/market.h"

/* Returns false if no arcs lead to such a target from any of the `waiting` bidders. */
bool relabel(run *r, market *k, size_t waiting);

#endif
