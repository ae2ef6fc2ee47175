/* Exact transport between two weightings of the same points on a line. */
#ifndef PRW_INFERENCE_LINE_H
#define PRW_INFERENCE_LINE_H

#include "core/sort.h"

/* `sorted` holds the points in order. Each weighting, by index, adds up to 1. Returns the cost.
 * `pull`, unless NULL, gets half of its derivative in each point.
 */
double line_transport(size_t count, const keyed *sorted, const double *x, const double *y,
                      double *pull);

/* How a column differs between two weightings of its rows. */
typedef struct {
  double mean[2], deviation[2], cost;
} column_contrast;

/* Each column has its outer values drawn in, and a unit of its own. */
void contrast_columns(run *r, size_t rows, size_t d, const double *values, const double *x,
                      const double *y, column_contrast *out);

#endif
