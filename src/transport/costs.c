#include "transport/costs.h"

#include "core/util.h"
#include "kernel/kernel.h"

typedef struct {
  const kernels *kernels;
  const ot_cost *cost;
  double *rows; /* by thread */
  row_visitor *visit;
  void *context;
} row_pass;

static void visit_row(size_t source, size_t thread, void *context) {
  const row_pass *pass = context;
  const ot_cost *cost = pass->cost;
  const size_t n = cost->n, m = cost->m;
  if (cost->dim == 0) {
    pass->visit(source, cost->matrix + source * m, thread, pass->context);
    return;
  }
  double *row = pass->rows + thread * m;
  zero_doubles(row, m);
  for (size_t l = 0; l < cost->dim; l++) {
    const double *coordinate = cost->points + l * (n + m);
    pass->kernels->add_squares(m, 1, coordinate[source], coordinate + n, row);
  }
  for (size_t j = 0; cost->power != 2 && j < m; j++)
    row[j] = length_power(row[j], cost->power);
  pass->visit(source, row, thread, pass->context);
}

void visit_cost_rows(run *r, const ot_cost *cost, row_visitor *visit, void *context) {
  const size_t mark = memory_mark(r);
  row_pass pass = {r->kernels, cost, RESERVE(r, r->threads * cost->m, double), visit, context};
  const double work = (double)cost->n * (double)cost->m * (double)(cost->dim + 8);
  run_loop(r, cost->n, work, visit_row, &pass);
  memory_release(r, mark);
}

typedef struct {
  size_t m;
  double *matrix;
} matrix_job;

static void store_row(size_t source, const double *costs, size_t thread, void *context) {
  (void)thread;
  const matrix_job *job = context;
  copy_doubles(job->matrix + source * job->m, costs, job->m);
}

void fill_cost_matrix(run *r, const ot_cost *cost, double *matrix) {
  visit_cost_rows(r, cost, store_row, &(matrix_job){cost->m, matrix});
}

typedef struct {
  size_t m;
  cost_range *of_source;
  double *target_least; /* by thread, then target */
} range_job;

static void measure_row(size_t source, const double *costs, size_t thread, void *context) {
  const range_job *job = context;
  double *target_least = job->target_least + thread * job->m;
  double least = INFINITY, most = -INFINITY, most_finite = -INFINITY;
  for (size_t j = 0; j < job->m; j++) {
    least = smaller(least, costs[j]);
    most = larger(most, costs[j]);
    most_finite = larger(most_finite, costs[j] < INFINITY ? costs[j] : -INFINITY);
    target_least[j] = smaller(target_least[j], costs[j]);
  }
  job->of_source[source] = (cost_range){least, most, most_finite, least};
}

cost_range measure_cost_range(run *r, const ot_cost *cost) {
  const size_t mark = memory_mark(r), m = cost->m;
  range_job job = {m, RESERVE(r, cost->n, cost_range), RESERVE(r, r->threads * m, double)};
  for (size_t at = 0; at < r->threads * m; at++)
    job.target_least[at] = INFINITY;
  visit_cost_rows(r, cost, measure_row, &job);
  cost_range all = {INFINITY, -INFINITY, -INFINITY, -INFINITY};
  for (const cost_range *own = job.of_source; own < job.of_source + cost->n; own++)
    all = (cost_range){smaller(all.least, own->least), larger(all.most, own->most),
                       larger(all.most_finite, own->most_finite), larger(all.needed, own->needed)};
  for (size_t j = 0; j < m; j++) {
    double least = INFINITY;
    for (size_t thread = 0; thread < r->threads; thread++)
      least = smaller(least, job.target_least[thread * m + j]);
    all.needed = larger(all.needed, least);
  }
  memory_release(r, mark);
  return all;
}

typedef struct {
  size_t m;
  const double *target_weights;
  double limit;
  double *sums, *shares; /* by source */
} mean_job;

static void sum_row(size_t source, const double *costs, size_t thread, void *context) {
  (void)thread;
  const mean_job *job = context;
  double sum = 0, share = 0;
  for (size_t j = 0; j < job->m; j++)
    if (costs[j] < job->limit) {
      sum += job->target_weights[j] * costs[j];
      share += job->target_weights[j];
    }
  job->sums[source] = sum;
  job->shares[source] = share;
}

double mean_cost_below(run *r, const ot_cost *cost, const double *weights, double limit) {
  const size_t mark = memory_mark(r), n = cost->n;
  mean_job job = {cost->m, weights + n, limit, RESERVE(r, n, double), RESERVE(r, n, double)};
  visit_cost_rows(r, cost, sum_row, &job);
  const double mean =
      r->kernels->dot(n, weights, job.sums) / r->kernels->dot(n, weights, job.shares);
  memory_release(r, mark);
  return mean;
}
