/* The statistics of many labellings, in every view of the data. */
#ifndef PRW_STATISTICS_VIEWS_H
#define PRW_STATISTICS_VIEWS_H

#include "features/table.h"
#include "statistics/projected.h"
#include "statistics/scan.h"
#include "statistics/variables.h"

/* A statistic from the features. Item i has the evidence e_i = sum_t factor_t evidence[feature_it].
 * The statistic is log sum_i exp(weight_i + e_i) if `sparse`, which is close to the largest, and
 * the root of sum_i weight_i e_i otherwise. */
typedef struct {
  size_t items, terms;
  const uint32_t *feature; /* items x terms */
  const double *factor, *weight;
  bool sparse;
} feature_summary;

/* `items` is room for them. */
double summarise(const run *r, const feature_summary *s, evidence_room found, double *items);

/* Its statistic is the weight of the edges within a group over the group's size, summed. */
typedef struct {
  size_t edges;
  const uint32_t *from, *to; /* units */
  const double *weight;
} neighbour_graph;

typedef struct {
  row_layout layout;
  feature_table table;
  size_t summary_count, graph_count, stretch_count, geometry_count;
  const feature_summary *summaries;
  const neighbour_graph *graphs;
  const geometry *stretched, *geometries; /* for stretch.h, and for projected.h */
  scan scanned;                           /* whose `node` is NULL if there is none */
  variable_family family;
} view_set;

/* Those of the summaries, the graphs, the stretches, the geometries and the scan, and last that
 * of the variables. */
static inline size_t statistic_count(const view_set *views) {
  return views->summary_count + views->graph_count + views->stretch_count + views->geometry_count +
         (views->scanned.node != NULL) + 1;
}

/* Writes a column of `statistics` for each labelling, and adds to `tallies`: see variables.h. */
void view_statistics(run *r, const view_set *views, size_t count, const uint32_t *labellings,
                     double *statistics, double *tallies);

#endif
