/* The design of a comparison. A unit is what gets a label: a row, or a cluster of rows. Labels are
 * shuffled among the units of a stratum. */
#ifndef PRW_INFERENCE_LAYOUT_H
#define PRW_INFERENCE_LAYOUT_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
  size_t rows, units, strata, groups;
  const uint32_t *unit;    /* by row */
  const double *weights;   /* by row */
  const uint32_t *stratum; /* by unit */
  const double *counts;    /* strata x groups: the units of each, which no shuffle changes */
  const double *sizes;     /* by group: its units in the strata that are shuffled, at least 1 */
  const double *quantiles; /* the normal score of each rank 1, 1.5, 2, ..., rows */
} row_layout;

#endif
