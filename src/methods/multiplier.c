#include "methods/multiplier.h"

#include "core/util.h"
#include "kernel/kernel.h"
#include "linalg/dense.h"

/* row_j += factor * |point i - target j|^2 */
static void add_distances(const run *r, const samples *data, size_t dim, const double *points,
                          size_t i, double factor, double *row) {
  for (size_t l = 0; l < dim; l++) {
    const double *coordinate = points + l * point_count(data);
    r->kernels->add_squares(data->m, factor, coordinate[i], coordinate + data->n, row);
  }
}

violation measure_violation(run *r, const oracle *o, const iterate *at, size_t max_rows) {
  const samples *data = o->data;
  const size_t mark = memory_mark(r), n = data->n, m = data->m, total = n + m, k = o->settings.k;
  double *log_multiplier = RESERVE(r, total, double), *potential = RESERVE(r, total, double);
  double *slack = RESERVE(r, m, double), *plan = RESERVE(r, m, double);
  r->kernels->log(total, data->weights, log_multiplier);
  axpy(r, total, 1, o->multiplier_potential, log_multiplier);
  copy_doubles(potential, at->potential, total);
  /* The paper's first multiplier is all ones, and ours is the product of the weights. */
  if (o->updates == 0) {
    axpy(r, total, at->evaluated ? o->eta : 0, log_multiplier, potential);
    zero_doubles(log_multiplier, total);
  }
  const size_t stride = divide_up(n, min_size(n, max_rows));
  violation w = {0, 0};
  for (size_t i = stride / 2; i < n; i += stride) {
    for (size_t j = 0; j < m; j++)
      slack[j] = -potential[i] - potential[n + j];
    add_distances(r, data, k, at->projected, i, 1, slack);
    for (size_t j = 0; j < m; j++)
      plan[j] = log_multiplier[i] + log_multiplier[n + j];
    axpy(r, m, at->evaluated ? -1 / o->eta : 0, slack, plan);
    add_distances(r, data, k * o->updates, o->multiplier_points, i, -1, plan);
    for (size_t j = 0; j < m; j++) {
      w.least_log_plan = smaller(w.least_log_plan, plan[j]);
      plan[j] = smaller(plan[j], 0);
    }
    r->kernels->exp(m, plan, plan);
    for (size_t j = 0; j < m; j++)
      slack[j] = smaller(o->eta * larger(plan[j], 1e-100), slack[j]);
    w.norm += (double)stride * dot(r, m, slack, slack);
    if (m > 1000)
      run_check(r);
  }
  w.norm = sqrt(w.norm);
  memory_release(r, mark);
  return w;
}

void update_multiplier(const run *r, oracle *o, const iterate *at) {
  const size_t total = point_count(o->data), size = total * o->settings.k;
  double *points = o->multiplier_points + o->updates++ * size;
  copy_doubles(points, at->projected, size);
  scale_by(size, 1 / sqrt(o->eta), points);
  axpy(r, total, 1 / o->eta, at->potential, o->multiplier_potential);
  o->counts->updates++;
}

void reset_multiplier(oracle *o) {
  o->updates = 0;
  zero_doubles(o->multiplier_potential, point_count(o->data));
}
