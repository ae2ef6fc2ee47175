#include "features/features.h"

#include <math.h>

#include "core/util.h"
#include "design/covariates.h"
#include "features/ranks.h"
#include "kernel/kernel.h"
#include "linalg/dense.h"

enum { POLYNOMIALS = 4, HEAP_REACH = 2, ROUND_DECADES = 8 };

typedef struct {
  const row_layout *layout;
  feature_request request;
} feature_job;

/* One task's room. */
typedef struct {
  ranking ranks;
  double *by_run, *by_row, *by_unit, *by_stratum;
  double *weights, *stratum_weight; /* of the rows that the column has */
  double *polynomials;              /* rows x POLYNOMIALS */
} workspace;

static workspace workspace_create(run *r, const row_layout *layout) {
  return (workspace){.by_row = RESERVE(r, layout->rows, double),
                     .by_unit = RESERVE(r, layout->units, double),
                     .by_stratum = RESERVE(r, layout->strata, double),
                     .weights = RESERVE(r, layout->rows, double),
                     .stratum_weight = RESERVE(r, layout->strata, double)};
}

static double heap_height(const ranking *ranks, size_t t) {
  double beside = 1;
  for (size_t step = 1; step <= HEAP_REACH; step++)
    beside *= (double)run_length(ranks, t - min_size(step, t)) *
              (double)run_length(ranks, min_size(t + step, ranks->runs - 1));
  return log((double)run_length(ranks, t)) - log(beside) / (2 * HEAP_REACH);
}

static double roundness(double value, double finest) {
  const double steps = fabs(value) / finest;
  if (!(steps < 1e12) || fabs(steps - rint(steps)) > 1e-5)
    return 0;
  uint64_t whole = (uint64_t)rint(steps);
  int level = 0;
  for (; level < ROUND_DECADES && whole % 10 == 0; level++)
    whole /= 10;
  return 1 + level + (level < ROUND_DECADES && whole % 5 == 0 ? 0.7 : 0);
}

/* A power of ten, so far below the column's spread that a measurement seldom has finer digits. */
static double finest_step(const ranking *ranks) {
  const size_t outer = ranks->runs / 4;
  const double spread = ranks->sorted[ranks->first[ranks->runs - 1 - outer]].key / 2 -
                        ranks->sorted[ranks->first[outer]].key / 2;
  return pow(10, floor(log10(larger(spread, 1e-290))) - (ROUND_DECADES - 3));
}

static double run_score(const row_layout *layout, const ranking *ranks, feature_kind kind, size_t t,
                        double finest) {
  const double share = (double)(half_rank(ranks, t) + 1) / (double)(2 * ranks->rows);
  const double ties = (double)run_length(ranks, t);
  switch (kind) {
  case FEATURE_LOCATION:
    return layout->quantiles[half_rank(ranks, t)];
  case FEATURE_HIGHEST:
    return square(log(1 - share));
  case FEATURE_TIES:
    return log(ties);
  case FEATURE_HEAP:
    return heap_height(ranks, t);
  case FEATURE_PILE:
    return square(ties);
  case FEATURE_ROUNDNESS:
    return roundness(ranks->sorted[ranks->first[t]].key, finest);
  default:
    return cos(6.283185307179586 * share * (double)(2 + kind - FEATURE_WAVE_4));
  }
}

static void next_polynomial(const run *r, size_t rows, size_t degree, workspace *w) {
  const double *first = w->polynomials, *last = first + (degree - 2) * rows;
  for (size_t row = 0; row < rows; row++)
    w->by_row[row] = first[row] * last[row];
  for (const double *lower = first; lower <= last; lower += rows)
    axpy(r, rows, -dot(r, rows, lower, w->by_row) / (double)rows, lower, w->by_row);
}

static void score_rows(const run *r, const row_layout *layout, feature_kind kind,
                       const double *column, workspace *w) {
  const size_t rows = layout->rows;
  if (kind == FEATURE_PLAIN) {
    copy_doubles(w->by_row, column, rows);
  } else if (kind > FEATURE_LOCATION && kind <= FEATURE_TAILS) {
    next_polynomial(r, rows, 1 + kind - FEATURE_LOCATION, w);
  } else if (kind >= FEATURE_TIES && kind <= FEATURE_PILE && w->ranks.runs == rows) {
    zero_doubles(w->by_row, rows);
  } else {
    const double finest = kind == FEATURE_ROUNDNESS ? finest_step(&w->ranks) : 1;
    for (size_t t = 0; t < w->ranks.runs; t++)
      w->by_run[t] = run_score(layout, &w->ranks, kind, t, finest);
    spread_runs(&w->ranks, w->by_run, w->by_row);
  }
  standardise(rows, w->by_row);
  if (kind >= FEATURE_LOCATION && kind <= FEATURE_TAILS)
    copy_doubles(w->polynomials + (kind - FEATURE_LOCATION) * rows, w->by_row, rows);
}

/* A feature with a smaller range is rounding. A term with a smaller one is in rows of no weight. */
static const double LEAST_RANGE = 1e-7, LEAST_TERM_RANGE = 1e-3;

/* Takes what the covariates explain from the units' values, and scales them to fill a byte. Returns
 * whether they differ by at least `least`. */
static bool write_bytes(const run *r, const row_layout *layout, double *by_unit, double least,
                        uint8_t *bytes) {
  remove_covariates(r, layout, by_unit);
  return r->kernels->fill_bytes(layout->units, by_unit, layout->rounding, least, bytes);
}

/* Each unit's weighted sum of its rows' deviations from their stratum's mean. */
static void sum_units(const row_layout *layout, const workspace *w) {
  zero_doubles(w->by_stratum, layout->strata);
  zero_doubles(w->by_unit, layout->units);
  for (size_t row = 0; row < layout->rows; row++)
    w->by_stratum[layout->stratum[layout->unit[row]]] += w->weights[row] * w->by_row[row];
  for (size_t s = 0; s < layout->strata; s++)
    w->by_stratum[s] /= larger(w->stratum_weight[s], 1e-300);
  for (size_t row = 0; row < layout->rows; row++) {
    const size_t unit = layout->unit[row];
    w->by_unit[unit] += w->weights[row] * (w->by_row[row] - w->by_stratum[layout->stratum[unit]]);
  }
}

static void weigh_rows(const row_layout *layout, const uint32_t *gaps, const workspace *w) {
  zero_doubles(w->stratum_weight, layout->strata);
  for (size_t row = 0; row < layout->rows; row++) {
    w->weights[row] = gaps != NULL && gaps[row] != 0 ? 0 : layout->weights[row];
    w->stratum_weight[layout->stratum[layout->unit[row]]] += w->weights[row];
  }
}

static void feature_task(run *r, size_t task, void *context) {
  const feature_job *job = context;
  const row_layout *layout = job->layout;
  const feature_request *request = &job->request;
  const size_t rows = layout->rows, width = columns_per_task(rows);
  workspace w = workspace_create(r, layout);
  w.ranks = ranking_create(r, rows);
  w.by_run = RESERVE(r, rows, double);
  w.polynomials = NEW(r, POLYNOMIALS * rows, double);
  for (size_t l = task * width; l < min_size((task + 1) * width, request->d); l++) {
    const double *column = request->values + l * rows;
    w.ranks.runs = 0;
    weigh_rows(layout, request->gaps != NULL ? request->gaps + l * rows : NULL, &w);
    for (size_t at = 0; at < request->kind_count; at++) {
      const feature_kind kind = (feature_kind)request->kinds[at];
      const size_t feature = at * request->d + l;
      if (kind != FEATURE_PLAIN && w.ranks.runs == 0)
        rank_values(r, column, &w.ranks);
      score_rows(r, layout, kind, column, &w);
      sum_units(layout, &w);
      request->varies[feature] =
          write_bytes(r, layout, w.by_unit, LEAST_RANGE, request->bytes + feature * layout->units);
    }
  }
}

void make_features(run *r, const row_layout *layout, feature_request request) {
  feature_job job = {layout, request};
  run_tasks(r, divide_up(request.d, columns_per_task(layout->rows)), feature_task, &job);
}

enum { TERMS_PER_TASK = 32 };

typedef struct {
  const row_layout *layout;
  term_request request;
  const double *shares; /* each unit's share of its stratum's weight */
  const double *ones;
  const uint32_t *units; /* by member */
  const double *weights; /* by member */
} term_job;

/* As sum_units(), in time that grows with the units and the set, and not with all rows. */
static void sum_term(const run *r, const term_job *job, size_t f, double *by_unit,
                     double *by_stratum) {
  const row_layout *layout = job->layout;
  const term_request *request = &job->request;
  const size_t begin = part_begin(&request->sets, request->set[f]);
  const size_t end = request->sets.ends[request->set[f]];
  const double *a = request->values + request->first[f] * request->height;
  zero_doubles(by_unit, layout->units);
  if (request->second == NULL) {
    for (size_t at = begin; at < end; at++)
      by_unit[job->units[at]] += job->weights[at] * a[at];
  } else {
    const double *b = request->values + request->second[f] * request->height;
    const double bend = request->bend[f];
    for (size_t at = begin; at < end; at++)
      by_unit[job->units[at]] +=
          job->weights[at] * (a[at] * b[at] - bend * (square(a[at]) + square(b[at])));
  }
  if (layout->strata == 1) {
    axpy(r, layout->units, -dot(r, layout->units, job->ones, by_unit), job->shares, by_unit);
    return;
  }
  zero_doubles(by_stratum, layout->strata);
  for (size_t unit = 0; unit < layout->units; unit++)
    by_stratum[layout->stratum[unit]] += by_unit[unit];
  for (size_t unit = 0; unit < layout->units; unit++)
    by_unit[unit] -= job->shares[unit] * by_stratum[layout->stratum[unit]];
}

static void term_task(run *r, size_t task, void *context) {
  const term_job *job = context;
  const row_layout *layout = job->layout;
  const term_request *request = &job->request;
  double *by_unit = RESERVE(r, layout->units, double),
         *by_stratum = RESERVE(r, layout->strata, double);
  const size_t end = min_size((task + 1) * TERMS_PER_TASK, request->count);
  for (size_t f = task * TERMS_PER_TASK; f < end; f++) {
    sum_term(r, job, f, by_unit, by_stratum);
    request->varies[f] =
        write_bytes(r, layout, by_unit, LEAST_TERM_RANGE, request->bytes + f * layout->units);
    run_check(r);
  }
}

void make_terms(run *r, const row_layout *layout, term_request request) {
  double *shares = NEW(r, layout->units, double), *totals = NEW(r, layout->strata, double);
  for (size_t row = 0; row < layout->rows; row++)
    totals[layout->stratum[layout->unit[row]]] += layout->weights[row];
  for (size_t row = 0; row < layout->rows; row++)
    shares[layout->unit[row]] += layout->weights[row] / totals[layout->stratum[layout->unit[row]]];
  double *ones = RESERVE(r, layout->units, double);
  for (size_t unit = 0; unit < layout->units; unit++)
    ones[unit] = 1;
  uint32_t *units = RESERVE(r, request.height, uint32_t);
  double *weights = RESERVE(r, request.height, double);
  for (size_t at = 0; at < request.height; at++) {
    units[at] = layout->unit[request.sets.members[at]];
    weights[at] = layout->weights[request.sets.members[at]];
  }
  run_tasks(r, divide_up(request.count, TERMS_PER_TASK), term_task,
            &(term_job){layout, request, shares, ones, units, weights});
}
