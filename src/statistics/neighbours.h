/* Each row's nearest neighbours among the rows of other units. */
#ifndef PRW_STATISTICS_NEIGHBOURS_H
#define PRW_STATISTICS_NEIGHBOURS_H

#include <stdint.h>

#include "core/run.h"

/* Both arrays are count x rows, nearest first. A row that lacks neighbours has itself, at 0. */
typedef struct {
  size_t count; /* at most MOST_WANTED */
  uint32_t *row;
  double *squared_distance;
} neighbour_table;

/* `points` (rows x dim) are centred. Many rows are first cut into compact parts, and each looks
 * only within its own, which keeps the time linear. */
void find_neighbours(run *r, size_t rows, size_t dim, const double *points, const uint32_t *unit,
                     neighbour_table out);

/* Writes the number of the `nearest` of `count` centres to each of the points. */
void find_nearest_centres(run *r, size_t rows, size_t dim, const double *points, size_t count,
                          const double *centres, uint32_t *nearest);

#endif
