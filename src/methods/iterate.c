#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/eigen.h"
#include "methods/oracle.h"

iterate iterate_create(run *r, const samples *data, size_t k) {
  const size_t total = point_count(data);
  return (iterate){.basis = NEW(r, data->d * k, double),
                   .projected = NEW(r, total * k, double),
                   .displacement = NEW(r, total * k, double),
                   .potential = NEW(r, total, double),
                   .gradient = NEW(r, data->d * k, double),
                   .moment = NEW(r, k * k, double)};
}

void iterate_copy(const samples *data, size_t k, const iterate *from, iterate *to) {
  const size_t total = point_count(data);
  const iterate arrays = *to;
  *to = *from;
  to->basis = memcpy(arrays.basis, from->basis, data->d * k * sizeof(double));
  to->projected = memcpy(arrays.projected, from->projected, total * k * sizeof(double));
  to->displacement = memcpy(arrays.displacement, from->displacement, total * k * sizeof(double));
  to->potential = memcpy(arrays.potential, from->potential, total * sizeof(double));
  to->gradient = memcpy(arrays.gradient, from->gradient, data->d * k * sizeof(double));
  to->moment = memcpy(arrays.moment, from->moment, k * k * sizeof(double));
}

void iterate_restart(run *r, const samples *data, size_t k, iterate *at) {
  const size_t total = point_count(data);
  multiply(r, total, data->d, k, data->points, at->basis, at->projected);
  zero_doubles(at->potential, total);
  zero_doubles(at->displacement, total * k);
  at->spread = at->shift_cost = 0;
  for (size_t l = 0; l < k; l++) {
    at->shift_cost += square(dot(r, data->d, data->shift, at->basis + l * data->d));
    for (size_t v = 0; v < total; v++)
      at->spread += data->weights[v] * square(at->projected[l * total + v]);
  }
  at->shape_cost = at->spread;
  at->evaluated = false;
}

void iterate_align(run *r, const samples *data, size_t k, iterate *at) {
  const size_t mark = memory_mark(r);
  double *values = RESERVE(r, k, double), *rotation = RESERVE(r, k * k, double);
  dense_eigen(r, k, at->moment, k, values, rotation);
  zero_doubles(at->moment, k * k);
  for (size_t l = 0; l < k; l++)
    at->moment[l * k + l] = values[l];
  rotate_columns(r, data->d, k, rotation, at->basis);
  rotate_columns(r, data->d, k, rotation, at->gradient);
  rotate_columns(r, point_count(data), k, rotation, at->projected);
  rotate_columns(r, point_count(data), k, rotation, at->displacement);
  memory_release(r, mark);
}

void iterate_speeds(size_t k, const iterate *at, double *speed) {
  const double total = at->plan_cost;
  for (size_t l = 0; l < k; l++)
    speed[l] = total > 0 ? total / (larger(at->moment[l * k + l], 0) + 0.01 * total) : 1;
}
