/* The direction in which one group's second moment is farthest from that of all groups together.
 * It stands in for the projections of projected.h where there are many groups or many pairs, as its
 * time grows with that group's rows alone. */
#ifndef PRW_STATISTICS_STRETCH_H
#define PRW_STATISTICS_STRETCH_H

#include "kernel/kernel.h"
#include "statistics/projected.h"

/* The most coordinates that count. */
enum { STRETCH_WIDTH = 4 * ROW_FLOATS };

/* Rows of `width` floats: the groups' own, centred and times the roots of their weights; a row of
 * zeros; and a root of their second moment. */
typedef struct {
  size_t rows, width;
  const float *points;
  double mass;
} stretch_space;

/* `rows` has the numbers, in `space` and `weights`, of the groups' `count` rows. */
stretch_space stretch_create(run *r, const geometry *space, const double *weights, size_t count,
                             const uint32_t *rows);

/* For the group of these `rows` of the space, whose weights add up to `mass`. The list needs room
 * for BLOCK_ROWS more. */
double largest_stretch(const run *r, const stretch_space *space, size_t count, uint32_t *rows,
                       double mass);

#endif
