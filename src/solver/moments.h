/* The second moment of a plan's displacements, V = sum plan_ij (x_i - y_j)(x_i - y_j)'. */
#ifndef PRW_SOLVER_MOMENTS_H
#define PRW_SOLVER_MOMENTS_H

#include "solver/samples.h"
#include "transport/types.h"

/* out (d x count) = V in */
void moment_times(run *r, const samples *data, const ot_plan *plan, size_t count, const double *in,
                  double *out);

/* out (d x count) = points' diag(weights) points in + shift_weight shift shift' in */
void scatter_times(run *r, const samples *data, const double *weights, double shift_weight,
                   size_t count, const double *in, double *out);

/* At least the sum of V's k largest eigenvalues, and so an upper bound on PRW^2. `guess` is d x k.
 */
double moment_bound(run *r, const samples *data, const ot_plan *plan, size_t k,
                    const double *guess);

#endif
