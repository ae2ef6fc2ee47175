/* The differences between two groups in each column's mean and spread, given a linear model of the
 * design, and the errors of those differences. */
#ifndef PRW_SUMMARIES_DIFFERENCES_H
#define PRW_SUMMARIES_DIFFERENCES_H

#include <stdint.h>

#include "core/run.h"

/* See contrast_model() in R/design-contrasts.R, and noise_factors() in R/distance-summed.R. Each
 * unit has two errors: its `own`, and one that is `borrowed` for the units that have none. */
typedef struct {
  size_t rows, blocks, terms, units, probes;
  bool paired; /* spreads are then about the groups' means alone */
  const double *weights, *basis;
  const uint32_t *block, *group, *unit;
  const double *contrast, *fitted; /* of the second group */
  const double *stretch;           /* from a row's absolute residual to a standard deviation */
  const double *own;
  double borrowed;
  const uint32_t *probed; /* the errors that are to be kept */
} difference_design;

/* All are in a `unit` that keeps their squares in range. */
typedef struct {
  double unit;
  double square;  /* of all differences */
  double noise;   /* of all errors */
  double along;   /* of the errors' products with the differences */
  double *errors; /* 2 d x probes */
} difference_sums;

/* The columns are divided by their `divisors`. Those that are `nominal` have no spread. */
void sum_differences(run *r, const difference_design *design, size_t d, const double *values,
                     const double *divisors, const uint32_t *nominal, difference_sums *out);

#endif
