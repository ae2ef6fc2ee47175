/* The covariance of the points, as an operator, and its leading directions. */
#ifndef PRW_PROBLEM_SCATTER_H
#define PRW_PROBLEM_SCATTER_H

#include "linalg/eigen.h"
#include "problem/samples.h"

/* Spare vectors speed the iteration up where eigenvalues are close. */
enum { GUARD_VECTORS = 3, KRYLOV_STEPS = 100 };

/* out (d x count) = points' diag(weights) points in + shift_weight shift shift' in */
void scatter_times(run *r, const samples *data, const double *weights, double shift_weight,
                   size_t count, const double *in, double *out);

/* Gaussian draws with the pooled covariance of the points. */
void draw_from_points(run *r, const samples *data, size_t count, random_stream *stream,
                      double *directions);

/* Eigenvectors from a start in the span of the points and the shift. Returns their values' sum. */
double leading_vectors(run *r, const samples *data, symmetric_operator a, size_t count,
                       size_t block, double tolerance, size_t steps, double *vectors);

/* The operator V of the independent plan, whose context is the samples. */
void apply_independent(run *r, const void *context, size_t count, const double *in, double *out);

/* The k leading eigenvectors of V for the independent plan, to a relative `tolerance`. Returns the
 * sum of their eigenvalues, which no projection's cost exceeds. */
double principal_start(run *r, const samples *data, size_t k, double tolerance, double *basis);

#endif
