/* Two groups, in views that were built from the rows of many.
 *
 * Those views saw no labels. So the test is exact, as long as labels move only among the pair's own
 * units. A shuffle draws the lesser group alone, and its time does not grow with the other. */
#ifndef PRW_PAIRS_PAIR_VIEWS_H
#define PRW_PAIRS_PAIR_VIEWS_H

#include "statistics/stretch.h"
#include "statistics/views.h"

/* Views with a model serve one pair, which has all their units in order. */
typedef struct {
  size_t count, strata;
  const uint32_t *units; /* their numbers in the views */
  const uint32_t *labels, *stratum;
  uint64_t seed;
  size_t listed_count;
  const uint32_t *listed; /* all other labellings, if they are few */
} group_pair;

/* The edges of a graph that join units of the pair, by the unit that they come from. */
typedef struct {
  partition leaving;
  const uint32_t *to;
  const double *weight, *degree;
  double total;
} pair_graph;

typedef struct {
  const view_set *shared;
  const group_pair *pair;
  row_layout layout;
  feature_table table;
  partition strata;
  partition rows; /* by unit, with their numbers in the views */
  uint32_t lesser;
  size_t lesser_size;
  const pair_graph *graphs;
  const stretch_space *spaces;
} pair_views;

pair_views pair_views_create(run *r, const view_set *shared, const group_pair *pair);

/* Those of the summaries, the graphs and the stretches. */
static inline size_t pair_statistic_count(const view_set *shared) {
  return shared->summary_count + shared->graph_count + shared->stretch_count;
}

/* Writes the statistics of the observed labelling, and returns the evidence of its features. */
evidence_room observe_pair(run *r, const pair_views *views, double *statistics);

/* Writes the statistics of `count` shuffles, or listed labellings, from number `first`. A shuffle
 * depends on its number and the seed alone. */
void shuffle_pair(run *r, const pair_views *views, size_t first, size_t count, double *statistics);

/* So many labellings share each pass over the features. */
enum { PAIR_BLOCK = 25 };

#endif
