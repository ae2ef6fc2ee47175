/* One column in order, and the two robust forms of it that the views' geometries are made from. */
#ifndef PRW_FEATURES_RANKS_H
#define PRW_FEATURES_RANKS_H

#include "core/sort.h"
#include "core/util.h"

/* Values that differ only by rounding share a run. Run t is sorted[first[t]] up to first[t + 1]. */
typedef struct {
  size_t rows, runs;
  keyed *sorted;
  uint32_t *first;
} ranking;

ranking ranking_create(run *r, size_t rows);
void rank_values(run *r, const double *values, ranking *ranks);

static inline size_t run_length(const ranking *ranks, size_t t) {
  return ranks->first[t + 1] - ranks->first[t];
}

/* The place of a run's middle rank among the normal scores of the ranks 1, 1.5, 2, .... */
static inline size_t half_rank(const ranking *ranks, size_t t) {
  return ranks->first[t] + ranks->first[t + 1] - 1;
}

/* Gives each row the value of its run. */
void spread_runs(const ranking *ranks, const double *by_run, double *by_row);

/* Centres the values and gives them a variance of 1, or makes them 0 if they are constant. */
void standardise(size_t count, double *values);

/* For each of d columns: its normal scores, and its standardised values with the far ones drawn in.
 * The second keeps the linear relations between columns, which ranks bend. */
void column_scores(run *r, size_t rows, size_t d, const double *values, const double *quantiles,
                   double *normal, double *winsorised);

/* Tasks over columns take so many each, that a short column is worth a task's set-up. */
static inline size_t columns_per_task(size_t rows) {
  return 1 + 2048 / max_size(rows, 1);
}

#endif
