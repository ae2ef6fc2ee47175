/* Passes over the columns of a matrix that would take R several copies of it. */
#include "core/util.h"
#include "r_call.h"

static void require_matrix(SEXP values) {
  if (!Rf_isReal(values) || !Rf_isMatrix(values))
    Rf_error("the values must be a double matrix");
}

/* The largest absolute value of each column, or NA if it has one. */
SEXP prw_column_peaks(SEXP values) {
  require_matrix(values);
  const size_t rows = (size_t)Rf_nrows(values), d = (size_t)Rf_ncols(values);
  SEXP result = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)d));
  for (size_t l = 0; l < d; l++) {
    const double *column = REAL_RO(values) + l * rows;
    double peak = 0;
    bool missing = false;
    for (size_t row = 0; row < rows; row++) {
      peak = larger(fabs(column[row]), peak);
      missing |= isnan(column[row]) != 0;
    }
    REAL(result)[l] = missing ? NA_REAL : peak;
  }
  UNPROTECT(1);
  return result;
}

/* Each column less its weighted means within `blocks$block`, which counts from 0. `blocks$share` is
 * each row's share of the weight of its block. */
SEXP prw_less_block_means(SEXP values, SEXP blocks) {
  require_matrix(values);
  const size_t rows = (size_t)Rf_nrows(values), d = (size_t)Rf_ncols(values);
  const size_t count = list_count(blocks, "count");
  const uint32_t *block = list_indices(blocks, "block", rows, count);
  const double *share = list_doubles(blocks, "share", rows);
  double *means = (double *)(void *)R_alloc(count + 1, sizeof(double));
  SEXP result = PROTECT(Rf_allocMatrix(REALSXP, (int)rows, (int)d));
  for (size_t l = 0; l < d; l++) {
    const double *column = REAL_RO(values) + l * rows;
    double *left = REAL(result) + l * rows;
    zero_doubles(means, count);
    for (size_t row = 0; row < rows; row++)
      means[block[row]] += share[row] * column[row];
    for (size_t row = 0; row < rows; row++)
      left[row] = column[row] - means[block[row]];
  }
  UNPROTECT(1);
  return result;
}

/* Each column less its `centre`, over its `divisor`. */
SEXP prw_rescale_columns(SEXP values, SEXP by) {
  require_matrix(values);
  const size_t rows = (size_t)Rf_nrows(values), d = (size_t)Rf_ncols(values);
  const double *centre = list_doubles(by, "centre", d), *divisor = list_doubles(by, "divisor", d);
  SEXP result = PROTECT(Rf_allocMatrix(REALSXP, (int)rows, (int)d));
  SHALLOW_DUPLICATE_ATTRIB(result, values);
  for (size_t l = 0; l < d; l++) {
    const double *column = REAL_RO(values) + l * rows;
    double *rescaled = REAL(result) + l * rows;
    for (size_t row = 0; row < rows; row++)
      rescaled[row] = (column[row] - centre[l]) / divisor[l];
  }
  UNPROTECT(1);
  return result;
}
