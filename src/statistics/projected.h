/* A quick lower bound on the PRW distance between two groups, for k = 1, where transport is a sort.
 */
#ifndef PRW_STATISTICS_PROJECTED_H
#define PRW_STATISTICS_PROJECTED_H

#include "core/run.h"
#include "design/layout.h"

/* The rows in one geometry. Many rows can share a point. */
typedef struct {
  size_t count, dim;
  const double *points;  /* count x dim */
  const uint32_t *point; /* by row */
} geometry;

/* A few steps of ascent from the difference of the means. The distance is multiplied by the root of
 * the groups' effective size. */
double projected_statistic(run *r, const row_layout *layout, const geometry *space,
                           const uint32_t *labels);

#endif
