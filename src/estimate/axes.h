/* Orthogonal axes along which two samples differ most, found one after another by transport on a
 * line. That is quick enough to be done for many halves of the samples.
 *
 * In wide data the noise in the means can hide a clear change in shape. So there are two
 * projections of dimension k. One has the first k axes of shape, which are found with the means
 * left out. In the other, the last of those gives way to the best axis with the means left in. */
#ifndef PRW_ESTIMATE_AXES_H
#define PRW_ESTIMATE_AXES_H

#include "problem/samples.h"

/* The dimensions that are wanted. */
typedef struct {
  size_t least, most;
} dimensions;

static inline size_t dimension_count(dimensions k) {
  return k.most - k.least + 1;
}

static inline size_t axis_count(dimensions k) {
  return k.most + dimension_count(k);
}

/* The column of `axes` that is the last of a projection. The others are the first k - 1. */
static inline size_t last_axis(dimensions wanted, size_t k, bool with_means) {
  return with_means ? wanted.most + k - wanted.least : k - 1;
}

/* `axes` is d x axis_count(). */
void find_axes(run *r, const samples *data, dimensions wanted, random_stream *stream, double *axes);

#endif
