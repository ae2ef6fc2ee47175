/* For each point of one side, the points of the other with the least cost net of their potential.
 * A tree of bounds covers all pairs, so that in few dimensions most are never visited. */
#ifndef PRW_TRANSPORT_MATCHING_H
#define PRW_TRANSPORT_MATCHING_H

#include <stdint.h>

#include "core/run.h"

typedef struct {
  size_t queries, targets, dim;
  const double *query_points, *target_points; /* by point, then coordinate */
  double power;                               /* of the distance */
  /* When dim is 0, the cost is matrix[query * query_stride + target * target_stride]. */
  const double *matrix;
  size_t query_stride, target_stride;
  const double *potential; /* by target */
  const double *anchors;   /* for each target, a point near its partners: affects only the speed */
  const double *limits;    /* by query: only values below it count. May be NULL. */
  size_t wanted;
  bool single; /* in single precision, which finds good targets but proves nothing. Power 2 only. */
} match_request;

/* Each query has `wanted` places, filled from the least value on. */
typedef struct {
  uint32_t *count, *target;
  double *value;
} match_table;

match_table find_matches(run *r, const match_request *request);

#endif
