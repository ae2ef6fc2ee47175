/* The second moment of a plan's displacements, V = sum plan_ij (x_i - y_j)(x_i - y_j)'. */
#ifndef PRW_BOUNDS_MOMENTS_H
#define PRW_BOUNDS_MOMENTS_H

#include "problem/samples.h"
#include "transport/types.h"

/* Up to this dimension, forming V is quicker than iterating with it. */
enum { DENSE_DIMENSION = 256 };

/* out (d x count) = V in */
void moment_times(run *r, const samples *data, const ot_plan *plan, size_t count, const double *in,
                  double *out);

/* V itself, d x d. Summing the moves keeps it accurate when they are small. */
void plan_moment(run *r, const samples *data, const ot_plan *plan, double *moment);

/* At least the sum of V's k largest eigenvalues, and so an upper bound on PRW^2. `vectors` holds a
 * guess at the `count` leading eigenvectors, which are k or more, and gets them. */
double moment_bound(run *r, const samples *data, const ot_plan *plan, size_t k, size_t count,
                    double *vectors);

/* The same from V itself, which it overwrites. It needs no guess. */
double dense_bound(run *r, size_t d, double *moment, size_t k, size_t count, double *vectors);

#endif
