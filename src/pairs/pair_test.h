/* The permutation tests of many pairs of groups. Each gets only the shuffles that it needs. */
#ifndef PRW_PAIRS_PAIR_TEST_H
#define PRW_PAIRS_PAIR_TEST_H

#include "pairs/pair_views.h"
#include "statistics/combination.h"

/* A test ends after so many `shuffles`, or once `stop_after` have reached the observed statistic.
 * It needs none if the groups differ at the `clear_level`, which can be 0: see tail_bound.h. */
typedef struct {
  size_t pilots, shuffles, stop_after;
  double clear_level;
} pair_effort;

/* Each has an entry or a column for each pair. */
typedef struct {
  double *shuffles, *exceedances;
  double *evidence, *by_group, *scores; /* of the observed features and variables */
} pair_results;

void test_pairs(run *r, const view_set *views, view_parts parts, pair_effort effort, size_t count,
                const group_pair *pairs, pair_results out);

#endif
