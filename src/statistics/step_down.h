/* The counts of Westfall and Young's step-down adjustment: see R/inference-step-down.R. */
#ifndef PRW_STATISTICS_STEP_DOWN_H
#define PRW_STATISTICS_STEP_DOWN_H

#include "core/util.h"

/* The hypotheses are in the order of their falling `thresholds`, and have these `statistics` under
 * one labelling. Adds 1 to reached[h] if `rival`, or a statistic from h on, reaches h's threshold.
 * Returns the largest of them all. */
static inline double count_step_down(size_t count, const double *thresholds,
                                     const double *statistics, double rival, double *reached) {
  double largest = rival;
  for (size_t h = count; h-- > 0;) {
    largest = larger(largest, statistics[h]);
    reached[h] += largest >= thresholds[h];
  }
  return largest;
}

#endif
