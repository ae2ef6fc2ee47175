#include "pairs/tail_bound.h"

#include "core/util.h"
#include "design/shuffles.h"
#include "linalg/dense.h"

enum { MOST_FEATURES = 128 };

/* By unit: its label less its chance, and the root of what that step adds to the variance. */
typedef struct {
  double *step, *root;
} martingale;

static martingale reveal_labels(run *r, const pair_views *views) {
  const size_t units = views->pair->count;
  const martingale m = {RESERVE(r, units, double), RESERVE(r, units, double)};
  uint32_t *order = RESERVE(r, units, uint32_t);
  for (size_t unit = 0; unit < units; unit++)
    order[unit] = (uint32_t)unit;
  random_stream stream = random_open(views->pair->seed, UINT64_MAX);
  shuffle_evenly(&stream, &views->strata, order);
  for (size_t s = 0; s < views->strata.keys; s++) {
    double places = views->layout.counts[views->strata.keys + s];
    for (size_t at = part_begin(&views->strata, s); at < views->strata.ends[s]; at++) {
      const size_t unit = order[views->strata.members[at]];
      const double chance = places / (double)(views->strata.ends[s] - at);
      places -= views->pair->labels[unit];
      m.step[unit] = views->pair->labels[unit] - chance;
      m.root[unit] = sqrt((square(m.step[unit]) + 2 * chance * (1 - chance)) / 3);
    }
  }
  return m;
}

/* Centred in each stratum, and scaled so that a group's sum has a variance of 1. */
static void read_column(const pair_views *views, size_t feature, double *column) {
  const partition *strata = &views->strata;
  const double scale = sqrt(2 * views->table.weight[feature]);
  for (size_t unit = 0; unit < views->pair->count; unit++)
    column[unit] = scale * table_byte(&views->table, feature, views->pair->units[unit]);
  for (size_t s = 0; s < strata->keys; s++) {
    const size_t begin = part_begin(strata, s), end = strata->ends[s];
    double sum = 0;
    for (size_t at = begin; at < end; at++)
      sum += column[strata->members[at]];
    for (size_t at = begin; at < end; at++)
      column[strata->members[at]] -= sum / (double)(end - begin);
  }
}

/* Whether the logarithm of the mixture reaches `needed`. The weights have the variance that makes
 * that easiest. */
static bool mixture_reaches(run *r, const pair_views *views, martingale m, size_t count,
                            const uint32_t *features, double needed) {
  const size_t mark = memory_mark(r), units = views->pair->count;
  const double variance = 2 * (sqrt(needed / (double)count) + needed / (double)count);
  double *columns = RESERVE(r, units * count, double), *sums = RESERVE(r, count, double);
  for (size_t j = 0; j < count; j++) {
    double *column = columns + j * units;
    read_column(views, features[j], column);
    sums[j] = dot(r, units, column, m.step);
    for (size_t unit = 0; unit < units; unit++)
      column[unit] *= m.root[unit];
  }
  double *precision = NEW(r, count * count, double), evidence = 0;
  add_gram(r, count, units, columns, precision);
  for (size_t j = 0; j < count; j++)
    precision[j * count + j] += 1 / variance;
  cholesky(r, count, precision);
  for (size_t j = 0; j < count; j++) {
    const double *column = precision + j * count;
    sums[j] = (sums[j] - dot(r, j, column, sums)) / column[j];
    evidence += (square(sums[j]) - log(variance * square(column[j]))) / 2;
  }
  memory_release(r, mark);
  return evidence >= needed;
}

/* Half of the level is shared by the single features, and half by the summaries that are sums. */
bool differs_clearly(run *r, const pair_views *views, const double *evidence, double level) {
  const view_set *shared = views->shared;
  const martingale m = reveal_labels(r, views);
  uint32_t strongest = 0;
  for (uint32_t f = 1; f < views->table.count; f++)
    strongest = evidence[f] > evidence[strongest] ? f : strongest;
  if (mixture_reaches(r, views, m, 1, &strongest, log(2 * (double)views->table.count / level)))
    return true;
  double sums = 0;
  for (size_t at = 0; at < shared->summary_count; at++)
    sums += !shared->summaries[at].sparse;
  for (const feature_summary *s = shared->summaries; s < shared->summaries + shared->summary_count;
       s++)
    if (!s->sparse && mixture_reaches(r, views, m, min_size(s->items, MOST_FEATURES), s->feature,
                                      log(2 * sums / level)))
      return true;
  return false;
}
