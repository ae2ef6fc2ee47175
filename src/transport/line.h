/* Exact transport between two weightings of the same points on a line. */
#ifndef PRW_TRANSPORT_LINE_H
#define PRW_TRANSPORT_LINE_H

#include "core/sort.h"

/* `sorted` holds the points in order. Each weighting, by index, adds up to 1. Returns the cost.
 * `pull`, unless NULL, gets half of its derivative in each point.
 */
double line_transport(size_t count, const keyed *sorted, const double *x, const double *y,
                      double *pull);

#endif
