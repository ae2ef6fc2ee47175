/* Trails: sets of rows that grow along the links between neighbours, where one group's rows lie
 * together. A ball around a row soon takes in other kinds of row, and a trail follows the row's own
 * kind. Unlike other places, trails depend on the labels, so each labelling has its own. */
#ifndef PRW_INFERENCE_TRAILS_H
#define PRW_INFERENCE_TRAILS_H

#include "inference/links.h"

/* A trail of this length has far more evidence than any by chance. */
enum { MOST_TRAILS = 24, LONGEST_TRAIL = 150 };

/* What all labellings share. */
typedef struct {
  const row_layout *layout;
  nearest_rows near;
  link_graph links;
  const double *gain; /* strata x groups: the evidence from one row of a trail's group */
} trail_map;

trail_map trail_map_create(run *r, const row_layout *layout, nearest_rows near);

/* A trail's `evidence` is a log likelihood ratio for an excess of its first row's group. */
typedef struct {
  size_t count;
  double evidence[MOST_TRAILS];
  uint32_t sizes[MOST_TRAILS], members[MOST_TRAILS][LONGEST_TRAIL];
} trail_set;

/* They start at the rows whose nearest rows are most of their own group. The next row to join is
 * the one whose links to the trail most favour that group, whatever its own group is. Returns the
 * logarithm of the sum of the likelihood ratios. `labels` are those of the units. */
double follow_trails(run *r, const trail_map *map, const uint32_t *labels, trail_set *found);

#endif
