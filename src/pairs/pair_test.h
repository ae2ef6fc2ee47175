/* The combined statistics of many pairs of groups, for the permutation tests of
 * R/inference-engine.R.
 */
#ifndef PRW_PAIRS_PAIR_TEST_H
#define PRW_PAIRS_PAIR_TEST_H

#include "pairs/pair_views.h"
#include "statistics/combination.h"

/* Asks for the `statistics` of `count` labellings of a pair, from number `first`. */
typedef struct {
  group_pair pair;
  size_t first, count;
  double *statistics;
} pair_request;

/* Each has an entry or a column for each pair. */
typedef struct {
  double *observed;
  double *edge, *unit;                  /* of the parts: see combination.h */
  double *evidence, *by_group, *scores; /* of the observed features and variables */
  double *clear;                        /* 1 if the bound of tail_bound.h shows a difference */
} observed_pairs;

/* The requested labellings are the pilots. A `clear_level` of 0 leaves the bound out. */
void observe_pairs(run *r, const view_set *views, view_parts parts, double clear_level,
                   size_t count, const pair_request *requests, observed_pairs out);

/* `parts` has the `edge` and the `unit` of each pair in turn. */
void shuffle_pairs(run *r, const view_set *views, view_parts parts, size_t count,
                   const pair_request *requests);

#endif
