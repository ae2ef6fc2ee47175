/* The moments of a group's sum of one feature, when the groups do not differ. */
#ifndef PRW_FEATURES_MOMENTS_H
#define PRW_FEATURES_MOMENTS_H

#include "core/run.h"
#include "design/layout.h"

typedef struct {
  double mean, variance, third;
} sum_moments;

/* One task's room, and the feature that it last read. */
typedef struct {
  const row_layout *layout;
  double *sizes, *means, *squares, *cubes; /* by stratum */
  const uint8_t *bytes;
} feature_moments;

feature_moments moments_create(run *r, const row_layout *layout);

/* Returns the feature's total. */
double read_feature(feature_moments *of, const uint8_t *bytes);

sum_moments shuffled_moments(const feature_moments *of, size_t group);

/* Adds a stratum of `size` units, of which the group has `count`, to a design with no model.
 * `powers` has the sums of the stratum's bytes, of their squares and of their cubes. */
void add_stratum(sum_moments *sum, double count, double size, const double *powers);

/* With weights, the `labels` of the units and, for each group and unit, the variance that rows
 * which were not seen would give a feature of 1: see R/design-unseen.R. Otherwise both are NULL. */
typedef struct {
  const uint32_t *labels;
  const double *unseen;
} observed_labels;

/* Where a group's heavy weights fall on a feature's far values, its observed sum varies more than
 * label_scales() allows for. Returns that ratio, from the group's own residuals or from the unseen
 * rows. It is never below 1, as a small group may just not have met the far values. The layout must
 * have a model. */
double observed_variance_ratio(const feature_moments *of, observed_labels observed, size_t group);

#endif
