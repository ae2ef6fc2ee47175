/* Wide rows in the coordinates of their span. Unlike LAPACK's QR, this stops on an interrupt. */
#include "linalg/dense.h"

#include "core/util.h"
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
