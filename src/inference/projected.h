/* Quick lower bounds on the PRW cost between two groups. Along one axis transport is
 * a sort, and the sum of the costs along two orthogonal axes is at most the cost in their plane. */
#ifndef PRW_INFERENCE_PROJECTED_H
#define PRW_INFERENCE_PROJECTED_H

#include "core/run.h"
#include "inference/layout.h"

/* The rows in one geometry. Many rows can share a point. */
typedef struct {
  size_t count, dim;
  const double *points;  /* count x dim */
  const uint32_t *point; /* by row */
} geometry;

enum {
  ALONG_MEANS, /* k = 1, climbing from the difference of the means */
  ALONG_SHAPE, /* k = 1 with the means made equal, from the difference of the covariances */
  IN_PLANE,    /* k = 2, in the plane of those two axes */
  PROJECTED_STATISTICS
};

void projected_statistics(run *r, const row_layout *layout, const geometry *space,
                          const uint32_t *labels, double *statistics);

#endif
