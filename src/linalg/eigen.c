#include "linalg/eigen.h"

#include <math.h>

#include "core/util.h"
#include "kernel/kernel.h"
#include "linalg/dense.h"
#include "linalg/lapack.h"

/* Householder reduction. Column j keeps its reflector, of length sqrt(2), below the diagonal.
 * LAPACK's dsytrd would start OpenBLAS's threads at any size. */
static void tridiagonalise(run *r, size_t size, double *a, double *diagonal, double *subdiagonal) {
  double *image = RESERVE(r, size, double);
  for (size_t j = 0; j < size; j++) {
    const size_t rest = size - j - 1;
    double *reflector = a + j * size + j + 1;
    diagonal[j] = a[j * size + j];
    const double length = sqrt(dot(r, rest, reflector, reflector));
    if (length < 1e-100) {
      subdiagonal[j] = 0;
      zero_doubles(reflector, rest);
      continue;
    }
    subdiagonal[j] = -copysign(length, reflector[0]);
    reflector[0] -= subdiagonal[j];
    scale_by(rest, 1 / sqrt(length * fabs(reflector[0])), reflector);
    double *trailing = reflector + size;
    zero_doubles(image, rest);
    r->kernels->add_product(rest, rest, 1, trailing, size, reflector, rest, image, rest);
    axpy(r, rest, -dot(r, rest, image, reflector) / 2, reflector, image);
    for (size_t i = 0; i < rest; i++) {
      axpy(r, rest, -image[i], reflector, trailing + i * size);
      axpy(r, rest, -reflector[i], image, trailing + i * size);
    }
    if (rest > 200)
      run_check(r);
  }
}

static void reduce_and_solve(run *r, size_t size, double *matrix, size_t count, double *values,
                             double *vectors) {
  double *diagonal = RESERVE(r, size, double), *subdiagonal = RESERVE(r, size, double);
  tridiagonalise(r, size, matrix, diagonal, subdiagonal);
  tridiagonal_eigen(r, size, diagonal, subdiagonal, count, values, vectors);
  for (size_t l = 0; vectors != NULL && l < count; l++) {
    for (size_t j = size - 1; j-- > 0;) {
      const size_t rest = size - j - 1;
      const double *reflector = matrix + j * size + j + 1;
      double *tail = vectors + l * size + j + 1;
      axpy(r, rest, -dot(r, rest, reflector, tail), reflector, tail);
    }
    run_check(r);
  }
}

void dense_eigen(run *r, size_t size, double *matrix, size_t count, double *values,
                 double *vectors) {
  const size_t mark = memory_mark(r);
  double largest = 1e-300;
  for (size_t i = 0; i < size * size; i++)
    largest = larger(largest, fabs(matrix[i]));
  scale_by(size * size, 1 / largest, matrix);
  if (!suits_lapack(r, size) || !symmetric_eigen(r, size, matrix, count, values, vectors))
    reduce_and_solve(r, size, matrix, count, values, vectors);
  scale_by(count, largest, values);
  memory_release(r, mark);
}

/* Rayleigh-Ritz: the leading `block` pairs within a basis, and the vectors' images. */
static void ritz_pairs(run *r, size_t size, size_t known, const double *basis, const double *image,
                       size_t block, double *values, double *vectors, double *vector_images) {
  const size_t mark = memory_mark(r);
  double *small = RESERVE(r, known * known, double), *mix = RESERVE(r, known * block, double);
  crossproduct(r, known, size, known, basis, image, small);
  dense_eigen(r, known, small, block, values, mix);
  multiply(r, size, known, block, basis, mix, vectors);
  multiply(r, size, known, block, image, mix, vector_images);
  memory_release(r, mark);
}

double krylov_eigen(run *r, symmetric_operator a, size_t count, size_t block, double tolerance,
                    size_t max_steps, double *values, double *vectors) {
  const size_t mark = memory_mark(r), size = a.size;
  const size_t room = min_size(size, max_size(4 * block, 48));
  double *basis = RESERVE(r, size * (room + block), double);
  double *image = RESERVE(r, size * (room + block), double);
  double *vector_images = RESERVE(r, size * block, double);
  copy_doubles(basis, vectors, size * block);
  orthonormalise(r, size, block, basis);
  size_t known = 0, added = block;
  double residual = INFINITY;
  for (size_t step = 0; step < max_steps && added > 0; step++) {
    a.apply(r, a.context, added, basis + known * size, image + known * size);
    known += added;
    /* With no test to make, the images extend the basis just as the residuals would. */
    if (tolerance == 0 && known <= room && step + 1 < max_steps) {
      copy_doubles(basis + known * size, image + (known - added) * size, added * size);
      added = extend_basis(r, size, known, added, basis) - known;
      if (added > 0)
        continue;
    }
    ritz_pairs(r, size, known, basis, image, block, values, vectors, vector_images);
    if (known > room) {
      known = block;
      copy_doubles(basis, vectors, size * block);
      copy_doubles(image, vector_images, size * block);
    }
    double *fresh = basis + known * size, total = 0;
    copy_doubles(fresh, vector_images, size * block);
    residual = 0;
    for (size_t l = 0; l < block; l++) {
      double *column = fresh + l * size;
      axpy(r, size, -values[l], vectors + l * size, column);
      residual += l < count ? sqrt(dot(r, size, column, column)) : 0;
      total += l < count ? fabs(values[l]) : 0;
    }
    added = residual <= tolerance * total ? 0 : extend_basis(r, size, known, block, basis) - known;
  }
  memory_release(r, mark);
  return residual;
}
