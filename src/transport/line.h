/* Exact transport between two weighted sets of points on a line. */
#ifndef PRW_TRANSPORT_LINE_H
#define PRW_TRANSPORT_LINE_H

#include "core/sort.h"

/* The weights go by the points' indices. They add up to 1, and some can be 0. */
typedef struct {
  size_t count;
  const keyed *sorted;
  const double *weights;
} line_side;

/* Returns the cost. Unless `pull` is NULL, half of its derivative in each point is added there. */
double line_transport(line_side x, line_side y, double *pull);

#endif
