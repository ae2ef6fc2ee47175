/* The checked answer at a projection, in the caller's rows, variables and units. */
#ifndef PRW_BOUNDS_CERTIFICATE_H
#define PRW_BOUNDS_CERTIFICATE_H

#include "problem/reduction.h"
#include "transport/exact.h"

/* The caller owns the arrays. Pairs of them are for x, then y. */
typedef struct {
  /* The share by which `plan_cost` may be above `cost`. It is set to 0 if the plan is exact. */
  double tolerance;
  double cost, plan_cost, cost_upper;
  double blur;                           /* see rounding_blur() */
  double gradient_norm, complementarity; /* the paper's Definition 2.2, for the plan */
  double *projection, *axis_cost;
  double *origin;    /* the point of the data's box that is nearest to zero */
  double *centre;    /* the mean of the data */
  double *spread;    /* see reduce() */
  double *scores[2]; /* (rows - origin) projection */
  double *potential[2];
} certificate;

/* From points to the caller's rows of x and of y, numbered from 0. It is in the run's memory. */
ot_plan expand_plan(run *r, const reduction *problem, const ot_plan *merged);

/* Fills the two costs, origin, scores and potential for the d x k map in out->projection, where
 * NULL is the identity. `exact` may hold a plan for a nearby projection, and ends with this one's.
 * If it holds a proven one, that must be for this projection. Only the `power` 2 of the distance
 * allows a tolerance. */
void certify_transport(run *r, const reduction *problem, size_t k, double power,
                       exact_solver *exact, certificate *out);

/* Fills all of `out` for an orthonormal basis in the reduced variables, and an upper `bound` known
 * in their units. If axis_cost is NULL, it
 * stops after the transport. */
void certify(run *r, const reduction *problem, size_t k, const double *basis, double bound,
             exact_solver *exact, certificate *out);

#endif
