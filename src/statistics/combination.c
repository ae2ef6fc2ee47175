#include "statistics/combination.h"

#include "core/sort.h"
#include "core/util.h"
#include "linalg/dense.h"

/* Each statistic's tail is taken to be exponential beyond its upper TAIL_SHARE. Ranks alone would
 * make every view's best labelling tie, and with a dozen views that would cost most of the power.
 */
static const double TAIL_SHARE = 0.15;
/* A power a little below 1 lets several views with some evidence each add up. */
static const double POWER = 0.85;
/* The statistics are standardised, and some are summed in single precision. One that is constant
 * but for that rounding must give no evidence. */
static const double LEAST_UNIT = 1e-4;

static double standard_deviation(size_t count, const keyed *values) {
  double mean = 0, squares = 0;
  for (size_t at = 0; at < count; at++)
    mean += values[at].key / (double)count;
  for (size_t at = 0; at < count; at++)
    squares += square(values[at].key - mean);
  return sqrt(squares / larger((double)count - 1, 1));
}

view_parts calibrate(run *r, view_parts parts, size_t rows, size_t count, const double *pilots) {
  double *edge = RESERVE(r, parts.count, double), *unit = RESERVE(r, parts.count, double);
  keyed *values = RESERVE(r, count, keyed);
  const size_t tail = max_size((size_t)rint(TAIL_SHARE * (double)count), 1);
  for (size_t part = 0; part < parts.count; part++) {
    for (size_t at = 0; at < count; at++)
      values[at] = (keyed){pilots[at * rows + parts.row[part]], 0};
    sort_keyed(r, values, count);
    edge[part] = values[count - min_size(tail + 1, count)].key;
    double length = 0;
    for (size_t at = count - tail; at < count; at++)
      length += (values[at].key - edge[part]) / (double)tail;
    const double rounding = larger(1e-7 * fabs(edge[part]), LEAST_UNIT);
    unit[part] = larger(length, larger(standard_deviation(count, values) / 4, rounding));
  }
  parts.edge = edge;
  parts.unit = unit;
  return parts;
}

void part_evidence(const view_parts *parts, const double *statistics, double *terms) {
  const double odds_at_edge = log(1 / TAIL_SHARE - 1);
  for (size_t part = 0; part < parts->count; part++) {
    const double beyond = (statistics[parts->row[part]] - parts->edge[part]) / parts->unit[part];
    const double odds = beyond + odds_at_edge;
    terms[part] = POWER * (larger(odds, 0) + log1p(exp(-fabs(odds)))) + parts->log_weight[part];
  }
}

double combine_parts(const run *r, size_t count, double *terms) {
  return larger(log_sum_exp(r, count, terms), 0);
}
