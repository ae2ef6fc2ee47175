/* Dense algebra for R code. Unlike R's own, it stops on an interrupt, and is quick under the
 * reference BLAS. */
#include "linalg/dense.h"

#include "core/util.h"
#include "linalg/eigen.h"
#include "r_call.h"

typedef struct {
  sample_view rows;
  size_t d, dim;
  double *basis, *coordinates;
} span_call;

static void span_body(run *r, void *context) {
  span_call *call = context;
  const size_t count = call->rows.count;
  transpose(count, call->d, call->rows.values, call->basis);
  call->dim = span_basis(r, call->d, count, call->dim, call->basis);
  multiply(r, count, call->d, call->dim, call->rows.values, call->basis, call->coordinates);
}

/* Only the first `dim` columns of the two results are in use. There are at least `least_dim`. */
SEXP prw_span(SEXP rows, SEXP settings) {
  const size_t d = (size_t)Rf_ncols(rows), least = min_size(list_count(settings, "least_dim"), d);
  span_call call = {.rows = read_sample(rows, R_NilValue, d), .d = d, .dim = least};
  const size_t count = call.rows.count, room = max_size(count, least);
  SEXP result = PROTECT(result_create());
  call.basis = result_doubles(result, "basis", d * room);
  call.coordinates = result_doubles(result, "coordinates", count * room);
  call_run(settings, pair_count(call.rows, call.rows) * (double)d, span_body, &call, result);
  *result_integers(result, "dim", 1) = (int)call.dim;
  UNPROTECT(1);
  return result;
}

typedef struct {
  sample_view a, b;
  size_t rows, inner, columns;
  double *c;
} product_call;

static void product_body(run *r, void *context) {
  const product_call *call = context;
  if (call->b.values != NULL) {
    multiply(r, call->rows, call->inner, call->columns, call->a.values, call->b.values, call->c);
    return;
  }
  zero_doubles(call->c, call->rows * call->rows);
  add_gram(r, call->rows, call->inner, call->a.values, call->c);
}

/* a b, or a' a if b is NULL. */
SEXP prw_product(SEXP a, SEXP b, SEXP settings) {
  const size_t d = (size_t)Rf_ncols(a);
  const sample_view left = read_sample(a, R_NilValue, d);
  product_call call = {.a = left, .rows = d, .inner = left.count, .columns = d};
  if (!Rf_isNull(b)) {
    const size_t columns = (size_t)Rf_ncols(b);
    call = (product_call){left, read_sample(b, R_NilValue, columns), left.count, d, columns, NULL};
    if (call.b.count != d)
      Rf_error("the matrices do not conform");
  }
  SEXP result = PROTECT(result_create());
  call.c = result_matrix(result, "product", call.rows, call.columns);
  call_run(settings, (double)Rf_xlength(a) * (double)call.columns, product_body, &call, result);
  UNPROTECT(1);
  return result;
}

typedef struct {
  size_t size;
  const double *matrix;
  double *values, *vectors;
} eigen_call;

static void eigen_body(run *r, void *context) {
  const eigen_call *call = context;
  double *copy = RESERVE(r, call->size * call->size, double);
  copy_doubles(copy, call->matrix, call->size * call->size);
  dense_eigen(r, call->size, copy, call->size, call->values, call->vectors);
}

/* All eigenpairs of a symmetric matrix, largest first. */
SEXP prw_eigen(SEXP matrix, SEXP settings) {
  const size_t size = (size_t)Rf_ncols(matrix);
  const sample_view square_matrix = read_sample(matrix, R_NilValue, size);
  if (square_matrix.count != size)
    Rf_error("the matrix is not square");
  SEXP result = PROTECT(result_create());
  eigen_call call = {size, square_matrix.values, NULL, NULL};
  call.values = result_doubles(result, "values", size);
  call.vectors = result_matrix(result, "vectors", size, size);
  call_run(settings, (double)size * (double)Rf_xlength(matrix), eigen_body, &call, result);
  UNPROTECT(1);
  return result;
}
