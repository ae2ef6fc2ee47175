#include "bounds/moments.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/eigen.h"
#include "problem/scatter.h"
#include "transport/exact.h"

enum { ARC_BATCH = 512 };

void moment_times(run *r, const samples *data, const ot_plan *plan, size_t count, const double *in,
                  double *out) {
  const size_t mark = memory_mark(r), total = point_count(data), d = data->d;
  double *projected = RESERVE(r, total * count, double), *pull = RESERVE(r, total * count, double);
  multiply(r, total, d, count, data->points, in, projected);
  for (size_t l = 0; l < count; l++) {
    const double shift = dot(r, d, data->shift, in + l * d);
    for (size_t v = 0; v < data->n; v++)
      projected[l * total + v] += shift;
  }
  plan_differences(plan, total, count, projected, pull);
  crossproduct(r, d, total, count, data->points, pull, out);
  for (size_t l = 0; l < count; l++) {
    double sent = 0;
    for (size_t v = 0; v < data->n; v++)
      sent += pull[l * total + v];
    axpy(r, d, sent, data->shift, out + l * d);
  }
  memory_release(r, mark);
}

typedef struct {
  const samples *data;
  const ot_plan *plan;
  size_t pieces;
  double *moments[2];
} moment_job;

static void moment_piece(run *r, size_t piece, void *context) {
  const moment_job *job = context;
  const samples *data = job->data;
  const ot_plan *plan = job->plan;
  const size_t d = data->d, end = plan->count * (piece + 1) / job->pieces;
  double *batch = RESERVE(r, ARC_BATCH * d, double), roots[ARC_BATCH];
  for (size_t first = plan->count * piece / job->pieces; first < end; first += ARC_BATCH) {
    const size_t count = min_size(ARC_BATCH, end - first);
    const uint32_t *from = plan->from + first, *to = plan->to + first;
    for (size_t e = 0; e < count; e++)
      roots[e] = sqrt(plan->mass[first + e]);
    for (size_t l = 0; l < d; l++) {
      const double *column = data->points + l * point_count(data), shift = data->shift[l];
      for (size_t e = 0; e < count; e++)
        batch[l * count + e] = roots[e] * (column[from[e]] - column[to[e]] + shift);
    }
    add_gram(r, d, count, batch, job->moments[piece]);
    run_check(r);
  }
}

void plan_moment(run *r, const samples *data, const ot_plan *plan, double *moment) {
  const size_t mark = memory_mark(r), area = data->d * data->d;
  const size_t pieces = plan->count / 2 > ARC_BATCH && data->d <= DENSE_DIMENSION ? 2 : 1;
  moment_job job = {data, plan, pieces, {moment, pieces > 1 ? NEW(r, area, double) : NULL}};
  zero_doubles(moment, area);
  run_tasks(r, pieces, moment_piece, &job);
  if (pieces > 1)
    axpy(r, area, 1, job.moments[1], moment);
  memory_release(r, mark);
}

typedef struct {
  const samples *data;
  const ot_plan *plan;
} moment_operator;

static void apply_moment(run *r, const void *context, size_t count, const double *in, double *out) {
  const moment_operator *v = context;
  moment_times(r, v->data, v->plan, count, in, out);
}

static double sum_of_leading(size_t k, const double *values) {
  double sum = 0;
  for (size_t l = 0; l < k; l++)
    sum += larger(values[l], 0);
  return sum * (1 + 1e-12);
}

double dense_bound(run *r, size_t d, double *moment, size_t k, size_t count, double *vectors) {
  const size_t mark = memory_mark(r);
  double *values = RESERVE(r, count, double);
  dense_eigen(r, d, moment, count, values, vectors);
  const double bound = sum_of_leading(k, values);
  memory_release(r, mark);
  return bound;
}

static double iterated_bound(run *r, const samples *data, const ot_plan *plan, size_t k,
                             size_t count, size_t block, double *vectors) {
  const size_t d = data->d;
  /* The guess may span a lesser invariant subspace, so every column gets a random part. */
  double *start = RESERVE(r, d * block, double), *values = RESERVE(r, block, double);
  random_stream stream = random_open(0, 1);
  for (size_t at = 0; at < d * block; at++)
    start[at] =
        (at < d * count ? vectors[at] : 0) + (random_uniform(&stream) - 0.5) / sqrt((double)d);
  /* Iterated values approach from below, so their residuals are added. */
  const double residual =
      krylov_eigen(r, (symmetric_operator){d, apply_moment, &(moment_operator){data, plan}}, k,
                   block, 1e-6, 300, values, start);
  copy_doubles(vectors, start, d * count);
  return residual + sum_of_leading(k, values);
}

double moment_bound(run *r, const samples *data, const ot_plan *plan, size_t k, size_t count,
                    double *vectors) {
  const size_t mark = memory_mark(r), d = data->d, block = max_size(k + GUARD_VECTORS, count);
  double bound = 0;
  if (d <= max_size(DENSE_DIMENSION, 4 * block)) {
    double *moment = RESERVE(r, d * d, double);
    plan_moment(r, data, plan, moment);
    bound = dense_bound(r, d, moment, k, count, vectors);
  } else {
    bound = iterated_bound(r, data, plan, k, count, block, vectors);
  }
  memory_release(r, mark);
  return bound;
}
