#include "transport/dense_plan.h"

#include "core/util.h"
#include "linalg/dense.h"

static double sum_of(size_t count, const double *values) {
  double sum = 0;
  for (size_t at = 0; at < count; at++)
    sum += values[at];
  return sum;
}

/* Without `complete`, it only shrinks the rows and the columns that have too much. */
static void adjust_plan(run *r, size_t n, size_t m, const double *weights, bool complete,
                        double *plan) {
  const size_t mark = memory_mark(r);
  double *column_mass = NEW(r, m, double), *shrink = RESERVE(r, m, double);
  for (size_t i = 0; i < n; i++) {
    const double mass = sum_of(m, plan + i * m);
    scale_by(m, mass > weights[i] ? weights[i] / mass : 1, plan + i * m);
    axpy(r, m, 1, plan + i * m, column_mass);
    run_check(r);
  }
  double *lacking = column_mass;
  for (size_t j = 0; j < m; j++) {
    shrink[j] = column_mass[j] > weights[n + j] ? weights[n + j] / column_mass[j] : 1;
    lacking[j] = larger(weights[n + j] - column_mass[j], 0);
  }
  const double all_lacking = larger(sum_of(m, lacking), 1e-300);
  for (size_t i = 0; i < n; i++) {
    double *row = plan + i * m;
    for (size_t j = 0; j < m; j++)
      row[j] *= shrink[j];
    if (complete)
      axpy(r, m, larger(weights[i] - sum_of(m, row), 0) / all_lacking, lacking, row);
    run_check(r);
  }
  memory_release(r, mark);
}

void round_plan(run *r, size_t n, size_t m, const double *weights, double *plan) {
  adjust_plan(r, n, m, weights, true, plan);
}

void trim_plan(run *r, size_t n, size_t m, const double *weights, double *plan) {
  adjust_plan(r, n, m, weights, false, plan);
}
