#include "linalg/stiefel.h"

#include "core/util.h"
#include "linalg/dense.h"

void stiefel_tangent(run *r, size_t d, size_t k, const double *basis, double *direction,
                     double *inner) {
  crossproduct(r, k, d, k, basis, direction, inner);
  for (size_t j = 0; j < k; j++)
    for (size_t i = 0; i < j; i++)
      inner[j * k + i] = inner[i * k + j] = (inner[j * k + i] + inner[i * k + j]) / 2;
  for (size_t j = 0; j < k; j++)
    for (size_t i = 0; i < k; i++)
      axpy(r, d, -inner[j * k + i], basis + i * d, direction + j * d);
}

void stiefel_retract(run *r, size_t d, size_t k, const double *basis, double step,
                     const double *direction, double *moved) {
  copy_doubles(moved, basis, d * k);
  axpy(r, d * k, step, direction, moved);
  orthonormalise(r, d, k, moved);
}

double subspace_gap(const run *r, size_t d, size_t k, const double *a, const double *b) {
  double gap = (double)k;
  for (size_t j = 0; j < k; j++)
    for (size_t i = 0; i < k; i++)
      gap -= square(dot(r, d, a + i * d, b + j * d));
  return gap;
}
