/* Turns masses that nearly fit their weights into a plan that fits them exactly. */
#ifndef PRW_TRANSPORT_LEFTOVERS_H
#define PRW_TRANSPORT_LEFTOVERS_H

#include "transport/arc_graph.h"

/* No source may send more than its weight. The plan is in the run's memory, with the graph's own
 * numbers of the nodes, and has each arc once. */
ot_plan feasible_plan(run *r, arc_graph *g, arc_search how);

#endif
