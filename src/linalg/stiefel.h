/* The Stiefel manifold: d x k matrices with orthonormal columns. */
#ifndef PRW_LINALG_STIEFEL_H
#define PRW_LINALG_STIEFEL_H

#include "core/run.h"

/* Projects `direction` on the tangent space at `basis`. Leaves sym(basis' direction), from before
 * the projection, in the k x k matrix `inner`. */
void stiefel_tangent(run *r, size_t d, size_t k, const double *basis, double *direction,
                     double *inner);

/* The QR retraction of basis + step * direction. */
void stiefel_retract(run *r, size_t d, size_t k, const double *basis, double step,
                     const double *direction, double *moved);

/* The sum of the squared sines of the principal angles between two spans. */
double subspace_gap(const run *r, size_t d, size_t k, const double *a, const double *b);

#endif
