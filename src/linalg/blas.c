#include "linalg/blas.h"

#define USE_FC_LEN_T
#include <Rconfig.h>

#include <R_ext/BLAS.h>
#include <limits.h>
#include <pthread.h>

#include "core/util.h"

/* In multiply-adds. A panel takes a few hundredths of a second. */
static const double LEAST_WORK = 3e7, PANEL_WORK = 2e9;
enum { THINNEST = 24 };

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

void blas_lock(void) {
  pthread_mutex_lock(&turn);
}

void blas_unlock(void) {
  pthread_mutex_unlock(&turn);
}

bool suits_blas(const run *r, size_t rows, size_t inner, size_t columns) {
  return r->shared->fast_blas && min_size(min_size(rows, inner), columns) >= THINNEST &&
         max_size(max_size(rows, inner), columns) <= INT_MAX &&
         (double)rows * (double)inner * (double)columns >= LEAST_WORK;
}

static size_t panel_depth(size_t rows, size_t columns) {
  return (size_t)larger(PANEL_WORK / ((double)rows * (double)columns), THINNEST);
}

void blas_add_product(run *r, bool transposed, size_t rows, size_t inner, size_t columns,
                      const double *a, const double *b, double *c) {
  const int m = (int)rows, n = (int)columns, whole = (int)inner;
  const double one = 1;
  for (size_t first = 0; first < inner; first += panel_depth(rows, columns)) {
    const int depth = (int)min_size(panel_depth(rows, columns), inner - first);
    blas_lock();
    F77_CALL(dgemm)
    (transposed ? "T" : "N", "N", &m, &n, &depth, &one, a + first * (transposed ? 1 : rows),
     transposed ? &whole : &m, b + first, &whole, &one, c, &m FCONE FCONE);
    blas_unlock();
    run_check(r);
  }
}

void blas_add_gram(run *r, size_t size, size_t inner, const double *a, double *c) {
  const int n = (int)size, whole = (int)inner;
  const double one = 1;
  for (size_t first = 0; first < inner; first += panel_depth(size, size)) {
    const int depth = (int)min_size(panel_depth(size, size), inner - first);
    blas_lock();
    F77_CALL(dsyrk)("L", "T", &n, &depth, &one, a + first, &whole, &one, c, &n FCONE FCONE);
    blas_unlock();
    run_check(r);
  }
}
