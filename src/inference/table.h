/* All features of a comparison, and the evidence that each holds against a labelling.
 *
 * Features are bytes, so a group's sums are exact: they have the same bits in any order, on any
 * thread or worker. Adding bytes also costs the same for any number of groups, where a product with
 * the groups' indicators would grow with it. */
#ifndef PRW_INFERENCE_TABLE_H
#define PRW_INFERENCE_TABLE_H

#include "core/run.h"
#include "core/util.h"
#include "inference/layout.h"
#include "kernel/kernel.h"

/* Arrays of features x groups hold the moments of a group's sum under shuffling. */
typedef struct {
  size_t count;
  const uint32_t *words; /* by strip, then unit */
  const double *total;   /* by feature */
  const double *mean;    /* features x groups */
  const double *weight;  /* features x groups: of a squared deviation from that mean */
  const double *lean;    /* features x groups: the third cumulant over 3 variances squared */
} feature_table;

/* The same arrays, while they are filled. */
typedef struct {
  uint32_t *words;
  double *total, *mean, *weight, *lean;
} table_arrays;

static inline size_t table_words(size_t features, size_t units) {
  return divide_up(features, STRIP_WIDTH) * units * STRIP_WORDS;
}

/* Each feature has a byte for each unit. The arrays start at zero. */
void pack_features(run *r, const row_layout *layout, size_t count, const uint8_t *const *features,
                   table_arrays out);

/* For each of `count` labellings of the units and each group, a sum for every feature. Only
 * table_evidence() can read them. */
const uint32_t *table_sums(run *r, const row_layout *layout, const feature_table *table,
                           size_t count, const uint32_t *labellings);

/* For labelling number `which`: about minus the logarithm of each feature's p-value. It is half of
 * the analysis of variance's chi-square, lowered by Bernstein's bound where the sum is skewed, so
 * that one rare value in a small group is not taken for strong evidence. `deviation` (features x
 * groups) gets each sum less its mean. */
void table_evidence(const row_layout *layout, const feature_table *table, const uint32_t *sums,
                    size_t which, double *deviation, double *evidence);

#endif
