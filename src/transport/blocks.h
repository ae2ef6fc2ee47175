/* A rough plan in linear time, from a plan for a cost that is not far off. That plan's arcs are cut
 * into blocks of neighbours, and the mass of each block is transported anew. */
#ifndef PRW_TRANSPORT_BLOCKS_H
#define PRW_TRANSPORT_BLOCKS_H

#include "transport/near.h"

/* The plan is in the run's memory, and may have an arc twice. */
ot_plan transport_in_blocks(run *r, const ot_cost *cost, const ot_plan *known,
                            near_request request);

#endif
