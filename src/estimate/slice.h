/* Two centred samples on one axis, where transport is a sort. Their moves are the differences
 * between their quantile functions. */
#ifndef PRW_ESTIMATE_SLICE_H
#define PRW_ESTIMATE_SLICE_H

#include "problem/samples.h"
#include "transport/line.h"

typedef struct {
  keyed *sorted; /* x, and then y */
  line_side x, y;
} slice;

slice slice_create(run *r, const samples *data);

/* Sorts the rows by their scores, and returns the cost. `pull` is as for line_transport(). */
double slice_at(run *r, slice *s, const double *scores, double *pull);

/* The standard deviation of a side. */
double side_spread(line_side side);

/* The integral of the product of two slices' moves. `influence` gets each row's term of the error
 * that the second slice brings to it. */
double product_of_moves(const slice *fitted, const slice *held, double *influence);

#endif
