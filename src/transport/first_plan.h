/* Feasible plans to start the simplex from. Each has n + m - 1 arcs and no cycle. */
#ifndef PRW_TRANSPORT_FIRST_PLAN_H
#define PRW_TRANSPORT_FIRST_PLAN_H

#include "transport/network.h"

/* Loads the listed arcs, least reduced cost first, and sends what is left in node order. With no
 * arcs this is the north-west corner rule, which is optimal for sorted points on a line. */
void greedy_plan(run *r, const network *net, const arc_list *list, const double *potential,
                 loaded_arc *plan);

/* The same, after the heaviest arcs of a plan that is nearly optimal, from the leaves inward. */
void forest_plan(run *r, const network *net, const ot_plan *near, const arc_list *list,
                 const double *potential, loaded_arc *plan);

/* Splits each arc of a plan for network_coarsen(fine, sources, targets) among the merged nodes. */
void refined_plan(run *r, const network *fine, size_t sources, size_t targets,
                  const loaded_arc *coarse_plan, const double *potential, loaded_arc *plan);

#endif
