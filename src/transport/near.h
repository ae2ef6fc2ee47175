/* Transport to a tolerance, in time that is nearly linear in n + m.
 *
 * The simplex pays for each pivot with a cycle that grows as the root of the size. Here auctions
 * with ever smaller steps run on a few arcs for each point, from coarse copies of the points to the
 * points themselves. */
#ifndef PRW_TRANSPORT_NEAR_H
#define PRW_TRANSPORT_NEAR_H

#include "core/run.h"
#include "transport/types.h"

typedef struct {
  /* As a share of the cost between the centred samples plus `offset`. If `proven`, it bounds how
   * far apart the plan and the potentials are. If not, it is the error to expect in the plan alone.
   */
  double tolerance, offset;
  bool proven;
} near_request;

typedef struct {
  ot_plan plan;      /* feasible, with one or two arcs for each point */
  double cost;       /* of the plan */
  bool proven;       /* as asked. It fails only where doubles cannot resolve the tolerance. */
  double *potential; /* if so, feasible for all pairs */
} near_solution;

/* The weights are positive, and the solution is in the run's memory. */
near_solution near_transport(run *r, const ot_cost *cost, const double *weights,
                             near_request request);

#endif
