/* Shepard's (1968) inverse-distance smoother, by which moves are carried from knots to any point.
 * Knot j counts for weight_j (d^2 + softening_j)^-order at a distance d. Unlike a Gaussian, that is
 * never negligible, so the result is defined and smooth however far a point is from the knots. */
#ifndef PRW_TRANSPORT_SHEPARD_H
#define PRW_TRANSPORT_SHEPARD_H

#include "core/run.h"

/* Matrices are column-major, with a row for each knot. */
typedef struct {
  size_t count, dim, columns, order;
  const double *points, *weights, *softening; /* the last two are positive */
  const double *values;
} shepard_knots;

/* Writes the weighted means of the values at each of `count` points. */
void shepard_smooth(run *r, const shepard_knots *knots, size_t count, const double *points,
                    double *means);

#endif
