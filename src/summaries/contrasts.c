#include "summaries/contrasts.h"

#include <math.h>

#include "core/util.h"
#include "features/ranks.h"
#include "transport/line.h"

/* The share of each weighting that is drawn in, at either end. */
static const double DRAWN_IN = 0.04;

typedef struct {
  size_t rows, d;
  const double *values, *weights[2];
  column_contrast *out;
} contrast_job;

/* Keys become offsets from the middle one, at most 1 in size. */
static column_contrast contrast_sorted(const contrast_job *job, keyed *sorted) {
  const size_t rows = job->rows;
  const double middle = sorted[rows / 2].key / 2;
  const double range = larger(sorted[rows - 1].key / 2 - sorted[0].key / 2, 1e-305);
  for (size_t at = 0; at < rows; at++)
    sorted[at].key = (sorted[at].key / 2 - middle) / range;
  column_contrast c = {.cost = line_transport((line_side){rows, sorted, job->weights[0]},
                                              (line_side){rows, sorted, job->weights[1]}, NULL)};
  for (size_t side = 0; side < 2; side++) {
    const double *weights = job->weights[side];
    double variance = 0;
    for (size_t at = 0; at < rows; at++)
      c.mean[side] += weights[sorted[at].index] * sorted[at].key;
    for (size_t at = 0; at < rows; at++)
      variance += weights[sorted[at].index] * square(sorted[at].key - c.mean[side]);
    c.deviation[side] = sqrt(variance);
  }
  return c;
}

static double quantile(const contrast_job *job, const keyed *sorted, size_t side, bool from_top) {
  size_t at = from_top ? job->rows - 1 : 0;
  double passed = job->weights[side][sorted[at].index];
  for (size_t step = 1; passed <= DRAWN_IN && step < job->rows; step++) {
    at = from_top ? at - 1 : at + 1;
    passed += job->weights[side][sorted[at].index];
  }
  return sorted[at].key;
}

static void contrast_task(run *r, size_t task, void *context) {
  const contrast_job *job = context;
  const size_t rows = job->rows, width = columns_per_task(rows);
  ranking ranks = ranking_create(r, rows);
  keyed *sorted = ranks.sorted;
  for (size_t l = task * width; l < min_size((task + 1) * width, job->d); l++) {
    rank_values(r, job->values + l * rows, &ranks);
    for (size_t t = 0; t < ranks.runs; t++)
      for (size_t at = ranks.first[t]; at < ranks.first[t + 1]; at++)
        sorted[at].key = sorted[ranks.first[t]].key;
    const double low = smaller(quantile(job, sorted, 0, false), quantile(job, sorted, 1, false));
    const double high = larger(quantile(job, sorted, 0, true), quantile(job, sorted, 1, true));
    for (size_t at = 0; high > low && at < rows; at++)
      sorted[at].key = clamp(sorted[at].key, low, high);
    job->out[l] = contrast_sorted(job, sorted);
  }
}

void contrast_columns(run *r, size_t rows, size_t d, const double *values, const double *x,
                      const double *y, column_contrast *out) {
  run_tasks(r, divide_up(d, columns_per_task(rows)), contrast_task,
            &(contrast_job){rows, d, values, {x, y}, out});
}
