/* The design of a comparison. A unit is what gets a label: a row, or a cluster of rows. Labels are
 * shuffled among the units of a stratum. */
#ifndef PRW_DESIGN_LAYOUT_H
#define PRW_DESIGN_LAYOUT_H

#include <stddef.h>
#include <stdint.h>

/* Covariates and weights make some labellings noisier than others: see label_scales(). Without
 * either, and for what must not depend on the labels, `chances` is NULL. */
typedef struct {
  const double *chances; /* groups x units: see R/design-chances.R */
  const double *gram;    /* terms x terms: of the basis under `noise` */
  const double *fitted;  /* 2 terms x groups: basis' chances, under `mass` and under `noise` */
  const double *squares; /* by group: the sum of the squared chances, under `noise` */
  const double *usual;   /* by group: the mean over shuffles of what label_scales() measures */
} label_model;

/* A unit's `mass` is its weight in a regression, and its `noise` is in proportion to the variance
 * of its features. */
typedef struct {
  size_t rows, units, strata, groups, terms;
  const uint32_t *unit;       /* by row */
  const double *weights;      /* by row */
  const uint32_t *stratum;    /* by unit */
  const double *counts;       /* strata x groups: the units of each, which no shuffle changes */
  const double *sizes;        /* by group: its units in the strata that are shuffled, at least 1 */
  const double *quantiles;    /* the normal score of each rank 1, 1.5, 2, ..., rows */
  const double *mass, *noise; /* by unit */
  const double *basis;        /* units x terms: centred in each stratum, orthonormal under `mass` */
  const double *rounding;     /* by unit: see byte_rounding() in R/design-layout.R */
  label_model model;
} row_layout;

/* The sums of this group follow from those of the others. */
static inline size_t largest_group(const row_layout *layout) {
  size_t largest = 0;
  for (size_t g = 1; g < layout->groups; g++)
    largest = layout->sizes[g] > layout->sizes[largest] ? g : largest;
  return largest;
}

/* Some items by their keys: those of key k are members[ends[k - 1]] up to before ends[k]. */
typedef struct {
  size_t keys;
  const uint32_t *members, *ends;
} partition;

static inline size_t part_begin(const partition *parts, size_t key) {
  return key > 0 ? parts->ends[key - 1] : 0;
}

#endif
