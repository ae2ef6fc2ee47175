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

/* Each row has a block, counted from 0, and a share of that block's weight. */
typedef struct {
  size_t rows, count;
  const uint32_t *block;
  const double *share;
  double *means;
} row_blocks;

static row_blocks read_blocks(SEXP list, size_t rows) {
  const size_t count = list_count(list, "count");
  return (row_blocks){rows, count, list_indices(list, "block", rows, count),
                      list_doubles(list, "share", rows),
                      (double *)(void *)R_alloc(count + 1, sizeof(double))};
}

static void subtract_means(row_blocks b, const double *column, double *left) {
  zero_doubles(b.means, b.count);
  for (size_t row = 0; row < b.rows; row++)
    b.means[b.block[row]] += b.share[row] * column[row];
  for (size_t row = 0; row < b.rows; row++)
    left[row] = column[row] - b.means[b.block[row]];
}

/* Each column less its weighted means within `blocks`. */
SEXP prw_less_block_means(SEXP values, SEXP blocks) {
  require_matrix(values);
  const size_t rows = (size_t)Rf_nrows(values), d = (size_t)Rf_ncols(values);
  const row_blocks b = read_blocks(blocks, rows);
  SEXP result = PROTECT(Rf_allocMatrix(REALSXP, (int)rows, (int)d));
  for (size_t l = 0; l < d; l++)
    subtract_means(b, REAL_RO(values) + l * rows, REAL(result) + l * rows);
  UNPROTECT(1);
  return result;
}

/* Measuring from one of the values removes any offset, and halving first keeps the differences
 * finite. In units of the largest, their squares cannot overflow. */
static double sd_within(row_blocks b, const double *column, double origin, const double *weight,
                        double *scratch) {
  double unit = 0;
  for (size_t row = 0; row < b.rows; row++) {
    scratch[row] = column[row] / 2 - origin / 2;
    unit = larger(unit, fabs(scratch[row]));
  }
  if (unit == 0)
    return 0;
  for (size_t row = 0; row < b.rows; row++)
    scratch[row] /= unit;
  subtract_means(b, scratch, scratch);
  long double variance = 0;
  for (size_t row = 0; row < b.rows; row++)
    variance += weight[row] * square(scratch[row]);
  return smaller(unit * (2 * sqrt((double)variance)), DBL_MAX);
}

/* The root of each column's sum of squares within `blocks`, in which each row has a `weight`. */
SEXP prw_sd_within_blocks(SEXP values, SEXP blocks) {
  require_matrix(values);
  const size_t rows = (size_t)Rf_nrows(values), d = (size_t)Rf_ncols(values);
  const row_blocks b = read_blocks(blocks, rows);
  const size_t origin = *list_indices(blocks, "origin", 1, rows);
  const double *weight = list_doubles(blocks, "weight", rows);
  double *scratch = (double *)(void *)R_alloc(rows, sizeof(double));
  SEXP result = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)d));
  for (size_t l = 0; l < d; l++) {
    const double *column = REAL_RO(values) + l * rows;
    REAL(result)[l] = sd_within(b, column, column[origin], weight, scratch);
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
