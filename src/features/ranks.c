#include "features/ranks.h"

#include <math.h>

#include "core/util.h"

/* Values beyond the central ones by half of their range are drawn in, and so are those that are
 * then over four standard deviations out. */
static const double OUTER_SHARE = 0.025, FENCE = 0.5, FARTHEST = 4;

ranking ranking_create(run *r, size_t rows) {
  return (ranking){rows, 0, RESERVE(r, rows, keyed), RESERVE(r, rows + 1, uint32_t)};
}

void rank_values(run *r, const double *values, ranking *ranks) {
  keyed *sorted = ranks->sorted;
  for (size_t row = 0; row < ranks->rows; row++)
    sorted[row] = (keyed){values[row], (uint32_t)row};
  sort_keyed(r, sorted, ranks->rows);
  ranks->runs = 0;
  for (size_t at = 0; at < ranks->rows; at++)
    if (at == 0 ||
        !equal_but_for_rounding(sorted[ranks->first[ranks->runs - 1]].key, sorted[at].key))
      ranks->first[ranks->runs++] = (uint32_t)at;
  ranks->first[ranks->runs] = (uint32_t)ranks->rows;
}

void spread_runs(const ranking *ranks, const double *by_run, double *by_row) {
  for (size_t t = 0; t < ranks->runs; t++)
    for (size_t at = ranks->first[t]; at < ranks->first[t + 1]; at++)
      by_row[ranks->sorted[at].index] = by_run[t];
}

static void centre(size_t count, double *values) {
  double sum = 0;
  for (size_t at = 0; at < count; at++)
    sum += values[at];
  for (size_t at = 0; at < count; at++)
    values[at] -= sum / (double)count;
}

void standardise(size_t count, double *values) {
  centre(count, values);
  double squares = 0;
  for (size_t at = 0; at < count; at++)
    squares += square(values[at]);
  const double factor = squares > 1e-20 * (double)count ? sqrt((double)count / squares) : 0;
  for (size_t at = 0; at < count; at++)
    values[at] *= factor;
}

/* Halves keep the differences finite. */
static void winsorise(const ranking *ranks, double *by_run, double *winsorised) {
  const size_t rows = ranks->rows;
  size_t outer = rows < 8 ? 0 : max_size((size_t)(OUTER_SHARE * (double)rows), 1);
  if (equal_but_for_rounding(ranks->sorted[outer].key, ranks->sorted[rows - 1 - outer].key))
    outer = 0;
  const double low = ranks->sorted[outer].key / 2;
  const double range = larger(ranks->sorted[rows - 1 - outer].key / 2 - low, 1e-305);
  for (size_t t = 0; t < ranks->runs; t++)
    by_run[t] = clamp((ranks->sorted[ranks->first[t]].key / 2 - low) / range, -FENCE, 1 + FENCE);
  spread_runs(ranks, by_run, winsorised);
  standardise(rows, winsorised);
  for (size_t row = 0; row < rows; row++)
    winsorised[row] = clamp(winsorised[row], -FARTHEST, FARTHEST);
  centre(rows, winsorised);
}

typedef struct {
  size_t rows, d;
  const double *values, *quantiles;
  double *normal, *winsorised;
} scoring;

static void score_columns(run *r, size_t task, void *context) {
  const scoring *job = context;
  const size_t rows = job->rows, width = columns_per_task(rows);
  ranking ranks = ranking_create(r, rows);
  double *by_run = RESERVE(r, rows, double);
  for (size_t l = task * width; l < min_size((task + 1) * width, job->d); l++) {
    rank_values(r, job->values + l * rows, &ranks);
    for (size_t t = 0; t < ranks.runs; t++)
      by_run[t] = job->quantiles[half_rank(&ranks, t)];
    spread_runs(&ranks, by_run, job->normal + l * rows);
    centre(rows, job->normal + l * rows);
    winsorise(&ranks, by_run, job->winsorised + l * rows);
  }
}

void column_scores(run *r, size_t rows, size_t d, const double *values, const double *quantiles,
                   double *normal, double *winsorised) {
  scoring job = {rows, d, values, quantiles, NULL, NULL};
  job.normal = normal;
  job.winsorised = winsorised;
  run_tasks(r, divide_up(d, columns_per_task(rows)), score_columns, &job);
}
