#include "problem/scatter.h"

#include "core/util.h"
#include "linalg/dense.h"

void scatter_times(run *r, const samples *data, const double *weights, double shift_weight,
                   size_t count, const double *in, double *out) {
  const size_t mark = memory_mark(r), total = point_count(data), d = data->d;
  double *projected = RESERVE(r, total * count, double);
  multiply(r, total, d, count, data->points, in, projected);
  for (size_t l = 0; l < count; l++)
    for (size_t v = 0; v < total; v++)
      projected[l * total + v] *= weights[v];
  crossproduct(r, d, total, count, data->points, projected, out);
  for (size_t l = 0; l < count; l++)
    axpy(r, d, shift_weight * dot(r, d, data->shift, in + l * d), data->shift, out + l * d);
  memory_release(r, mark);
}

void draw_from_points(run *r, const samples *data, size_t count, random_stream *stream,
                      double *directions) {
  const size_t mark = memory_mark(r), total = point_count(data);
  double *mix = RESERVE(r, total * count, double);
  for (size_t l = 0; l < count; l++)
    for (size_t v = 0; v < total; v++)
      mix[l * total + v] = data->weights[v] * (random_uniform(stream) - 0.5);
  crossproduct(r, data->d, total, count, data->points, mix, directions);
  memory_release(r, mark);
}

double leading_vectors(run *r, const samples *data, symmetric_operator a, size_t count,
                       size_t block, double tolerance, size_t steps, double *vectors) {
  const size_t mark = memory_mark(r), d = data->d;
  block = min_size(block, d);
  double *start = RESERVE(r, d * block, double), *values = RESERVE(r, block, double), sum = 0;
  random_stream stream = random_open(0, 2);
  draw_from_points(r, data, block, &stream, start);
  axpy(r, d, 1, data->shift, start);
  krylov_eigen(r, a, count, block, tolerance, steps, values, start);
  copy_doubles(vectors, start, d * count);
  for (size_t l = 0; l < count; l++)
    sum += values[l];
  memory_release(r, mark);
  return sum;
}

void apply_independent(run *r, const void *context, size_t count, const double *in, double *out) {
  const samples *data = context;
  scatter_times(r, data, data->weights, 1, count, in, out);
}

double principal_start(run *r, const samples *data, size_t k, double tolerance, double *basis) {
  return leading_vectors(r, data, (symmetric_operator){data->d, apply_independent, data}, k,
                         k + GUARD_VECTORS, tolerance, KRYLOV_STEPS, basis);
}
