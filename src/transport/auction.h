/* One phase of Goldberg and Tarjan's cost scaling, on the arcs of a graph. Sources send what they
 * have left along their cheapest arc. A target with too much lowers its potential, and returns the
 * mass that is least eager to stay. */
#ifndef PRW_TRANSPORT_AUCTION_H
#define PRW_TRANSPORT_AUCTION_H

#include "transport/arc_graph.h"

/* Starts from the graph's masses and its targets' potentials. Afterwards no reduced cost is below
 * -step, none with mass is above `step`, and about the share `crumb` of the mass is out of place.
 */
void run_auction(run *r, arc_graph *g, double step, double crumb);

#endif
