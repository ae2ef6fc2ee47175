/* The checked answer at a projection, in the caller's rows, variables and units. */
#ifndef PRW_SOLVER_CERTIFICATE_H
#define PRW_SOLVER_CERTIFICATE_H

#include "solver/reduction.h"
#include "transport/exact.h"

/* The caller owns the arrays. Pairs of them are for x, then y. */
typedef struct {
  double cost, cost_upper;
  double gradient_norm, complementarity; /* the paper's Definition 2.2, for the exact plan */
  double *projection, *axis_cost;
  double *origin;    /* a central row of the data: unlike the mean, no far point can move it */
  double *centre;    /* the mean of the data */
  double *spread;    /* see reduce() */
  double *scores[2]; /* (rows - origin) projection */
  double *potential[2];
  ot_plan plan; /* rows of x and rows of y, from 0; needs room for one arc per row of both */
} certificate;

/* Fills out->cost, origin, scores, potential and plan for the d x k map in out->projection, where
 * NULL is the identity. `exact` may hold a plan for a nearby projection, and ends with this one's.
 */
void certify_transport(run *r, const reduction *problem, size_t k, exact_solver *exact,
                       certificate *out);

/* Fills all of `out` for an orthonormal basis in the reduced variables. If axis_cost is NULL, it
 * stops after the transport. */
void certify(run *r, const reduction *problem, size_t k, const double *basis, exact_solver *exact,
             certificate *out);

#endif
