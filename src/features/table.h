/* All features of a comparison, and the evidence that each holds against a labelling.
 *
 * Features are bytes, so a group's sums are exact: they have the same bits in any order, on any
 * thread or worker. Adding bytes also costs the same for any number of groups, where a product with
 * the groups' indicators would grow with it. */
#ifndef PRW_FEATURES_TABLE_H
#define PRW_FEATURES_TABLE_H

#include "core/run.h"
#include "core/util.h"
#include "design/layout.h"
#include "features/moments.h"
#include "kernel/kernel.h"

/* Arrays of features x groups hold the moments of a group's sum under shuffling. */
typedef struct {
  size_t count, units;
  const uint32_t *words;         /* by strip, then unit */
  const double *total;           /* by feature */
  const double *mean;            /* features x groups */
  const double *weight;          /* features x groups: 1 over twice the variance */
  const double *observed_weight; /* the same for the observed labels alone, or NULL */
  const double *lean; /* features x groups: the third cumulant over 3 variances squared */
  /* Ranks cannot tell groups that just fail to overlap from groups that are far apart. So a feature
   * of `ranks` gains evidence where the groups explain most of the variance of its `values`. */
  size_t separations;
  const uint32_t *ranks, *values;
  double freedom; /* the units that are shuffled, less their strata */
  /* The levels of a factor can each hold little evidence, and together much. So each feature of
   * `sums` gets that of the features from its entry in `firsts` to before that in `ends`. */
  size_t sum_count;
  const uint32_t *sums, *firsts, *ends;
} feature_table;

/* The table as the observed labels see it. */
static inline feature_table observed_table(feature_table table) {
  table.weight = table.observed_weight != NULL ? table.observed_weight : table.weight;
  return table;
}

/* The same arrays, while they are filled. */
typedef struct {
  uint32_t *words;
  double *total, *mean, *weight, *lean, *observed_weight;
} table_arrays;

static inline size_t table_words(size_t features, size_t units) {
  return divide_up(features, STRIP_WIDTH) * units * STRIP_WORDS;
}

static inline uint8_t table_byte(const feature_table *table, size_t feature, size_t unit) {
  const size_t place = feature % STRIP_WIDTH, row = feature / STRIP_WIDTH * table->units + unit;
  return (uint8_t)(table->words[row * STRIP_WORDS + place % STRIP_WORDS] >>
                   (place / STRIP_WORDS * 8));
}

/* Each feature has a byte for each unit. The arrays start at zero. Unless the `observed` labels are
 * NULL, `observed_weight` gets the weights for them alone: see observed_variance_ratio(). */
void pack_features(run *r, const row_layout *layout, size_t count, const uint8_t *const *features,
                   observed_labels observed, table_arrays out);

/* The `values` of separations measure a share of the variance, which needs no allowance for skew.
 */
void clear_leans(size_t count, size_t groups, size_t separations, const uint32_t *values,
                 double *lean);

/* The same features, with the moments that they have in a `layout` of two groups and no model.
 * `strata` has its units by their numbers in the table. */
feature_table narrow_table(run *r, const feature_table *table, const row_layout *layout,
                           const partition *strata);

/* For each of `count` labellings of the units and each group, a sum for every feature. Only
 * table_evidence() can read them. */
const uint32_t *table_sums(run *r, const row_layout *layout, const feature_table *table,
                           size_t count, const uint32_t *labellings);

/* The same for two groups, from the `size` units that each labelling gives to the lesser. */
const uint32_t *member_sums(run *r, const row_layout *layout, const feature_table *table,
                            size_t count, size_t size, const uint32_t *members);

/* Evidence is half of a chi-square, so about minus the logarithm of a p-value. It is lowered by
 * Bernstein's bound where a sum is skewed, so that one rare value in a small group is not taken for
 * strong evidence. */
typedef struct {
  double *by_group; /* features x groups: for each against the rest, with the sign of its excess */
  double *squares;  /* by feature: that of the analysis of variance, which adds up over features */
  double *evidence; /* by feature: the same, or more where one of many groups stands alone */
  double *gains;    /* by separation */
  double *scales;   /* by group: see label_scales() */
} evidence_room;

evidence_room evidence_create(run *r, const row_layout *layout, const feature_table *table);

/* Fills `out` for labelling number `which`, whose `labels` these are. */
void table_evidence(run *r, const row_layout *layout, const feature_table *table,
                    const uint32_t *sums, size_t which, const uint32_t *labels, evidence_room out);

#endif
