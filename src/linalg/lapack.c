#include "linalg/lapack.h"

#define USE_FC_LEN_T
#include <Rconfig.h>

#include <R_ext/Lapack.h>
#include <math.h>

#include "core/util.h"
#include "linalg/blas.h"

enum { SMALLEST_DENSE = 200, LARGEST_DENSE = 1500 };

/* Bisection and inverse iteration, for a few pairs of a large matrix. Ascending. */
enum { LARGEST_QL = 64 };

static bool selected_pairs(run *r, int size, double *diagonal, double *subdiagonal, int count,
                           double *values, double *vectors) {
  const int first = size - count + 1;
  const double zero = 0;
  int found = 0, info = 0;
  double *work = RESERVE(r, 5 * (size_t)size, double);
  int *indices = RESERVE(r, 6 * (size_t)size, int);
  F77_CALL(dstevx)
  ("V", "I", &size, diagonal, subdiagonal, &zero, &zero, &first, &size, &zero, &found, values,
   vectors, &size, work, indices + size, indices, &info FCONE FCONE);
  return info == 0 && found == count;
}

/* The QL method, for all pairs. Ascending, with the values left in `diagonal`. */
static bool all_pairs(run *r, int size, double *diagonal, double *subdiagonal, double *vectors) {
  int info = 0;
  double *work = RESERVE(r, 2 * (size_t)size, double);
  F77_CALL(dsteqr)
  (vectors ? "I" : "N", &size, diagonal, subdiagonal, vectors ? vectors : work, &size, work,
   &info FCONE);
  return info == 0;
}

/* All pairs in quadratic time, ascending. The QL method takes cubic time, but is quicker up to
 * LARGEST_QL. */
static bool many_pairs(run *r, int size, double *diagonal, double *subdiagonal, double *values,
                       double *vectors) {
  int reals = 20 * size, integers = 10 * size, found = 0, info = 0;
  double zero = 0;
  double *work = RESERVE(r, (size_t)reals, double);
  int *indices = RESERVE(r, (size_t)integers + 2 * (size_t)size, int);
  F77_CALL(dstevr)
  ("V", "A", &size, diagonal, subdiagonal, &zero, &zero, &size, &size, &zero, &found, values,
   vectors, &size, indices + integers, work, &reals, indices, &integers, &info FCONE FCONE);
  return info == 0 && found == size;
}

/* LAPACK reports bad input by a call into R, which a worker thread must never make. */
static void require_finite(run *r, size_t count, const double *values) {
  for (size_t i = 0; i < count; i++)
    if (!isfinite(values[i]))
      run_abort(r, RUN_FAILED);
}

static void largest_first(size_t size, size_t found, const double *ascending, const double *columns,
                          size_t count, double *values, double *vectors) {
  for (size_t l = 0; l < count; l++) {
    values[l] = ascending[found - 1 - l];
    if (vectors != NULL)
      copy_doubles(vectors + l * size, columns + (found - 1 - l) * size, size);
  }
}

void tridiagonal_eigen(run *r, size_t size, double *diagonal, double *subdiagonal, size_t count,
                       double *values, double *vectors) {
  require_finite(r, size, diagonal);
  require_finite(r, size, subdiagonal);
  const size_t mark = memory_mark(r);
  double *ascending = RESERVE(r, size, double), *columns = NULL;
  size_t found = count;
  bool solved = false;
  if (vectors != NULL && size > 16 + 3 * count) {
    columns = RESERVE(r, size * count, double);
    solved = selected_pairs(r, (int)size, diagonal, subdiagonal, (int)count, ascending, columns);
  } else if (vectors != NULL && size > LARGEST_QL) {
    found = size;
    columns = RESERVE(r, size * size, double);
    solved = many_pairs(r, (int)size, diagonal, subdiagonal, ascending, columns);
  }
  if (!solved) {
    found = size;
    ascending = diagonal;
    columns = vectors ? RESERVE(r, size * size, double) : NULL;
    if (!all_pairs(r, (int)size, diagonal, subdiagonal, columns))
      run_abort(r, RUN_FAILED);
  }
  largest_first(size, found, ascending, columns, count, values, vectors);
  memory_release(r, mark);
}

bool suits_lapack(const run *r, size_t size) {
  return r->shared->fast_blas && size >= SMALLEST_DENSE && size <= LARGEST_DENSE;
}

bool symmetric_eigen(run *r, size_t size, const double *matrix, size_t count, double *values,
                     double *vectors) {
  require_finite(r, size * size, matrix);
  const size_t mark = memory_mark(r);
  const int n = (int)size, first = n - (int)count + 1, work_size = 70 * n, index_size = 10 * n;
  const double zero = 0;
  int found = 0, info = 0, *indices = RESERVE(r, 12 * size, int);
  double *ascending = RESERVE(r, size, double), *columns = RESERVE(r, size * count, double);
  double *work = RESERVE(r, (size_t)work_size, double);
  double *copy = RESERVE(r, size * size, double);
  copy_doubles(copy, matrix, size * size);
  blas_lock();
  F77_CALL(dsyevr)
  (vectors ? "V" : "N", "I", "L", &n, copy, &n, &zero, &zero, &first, &n, &zero, &found, ascending,
   columns, &n, indices + index_size, work, &work_size, indices, &index_size,
   &info FCONE FCONE FCONE);
  blas_unlock();
  const bool solved = info == 0 && found == (int)count;
  if (solved)
    largest_first(size, count, ascending, columns, count, values, vectors);
  memory_release(r, mark);
  run_check(r);
  return solved;
}
