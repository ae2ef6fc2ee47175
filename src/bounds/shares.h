#ifndef PRW_BOUNDS_SHARES_H
#define PRW_BOUNDS_SHARES_H

#include "core/run.h"

/* Minimises a convex quadratic over the probability simplex, by an active-set method. `gradient` is
 * at `shares`, which it moves. It overwrites `hessian`. */
void minimise_over_shares(run *r, size_t count, double *hessian, const double *gradient,
                          double *shares);

#endif
