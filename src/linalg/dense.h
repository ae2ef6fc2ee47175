/* Products and orthonormal bases of packed column-major matrices.
 *
 * Large products go to R's BLAS, and the others to our kernels: see blas.h. */
#ifndef PRW_LINALG_DENSE_H
#define PRW_LINALG_DENSE_H

#include "core/run.h"

/* c (rows x columns) = a (rows x inner) b (inner x columns) */
void multiply(run *r, size_t rows, size_t inner, size_t columns, const double *a, const double *b,
              double *c);

/* matrix (rows x k) = matrix rotation (k x k) */
void rotate_columns(run *r, size_t rows, size_t k, const double *rotation, double *matrix);

/* c (rows x columns) = a' b, for a (inner x rows) and b (inner x columns) */
void crossproduct(run *r, size_t rows, size_t inner, size_t columns, const double *a,
                  const double *b, double *c);

/* c (size x size) += a' a, for a (inner x size) */
void add_gram(run *r, size_t size, size_t inner, const double *a, double *c);

/* Replaces the upper triangle of a symmetric matrix with R, for which R' R is that matrix. The rows
 * of R that a singular matrix leaves open are 0. */
void cholesky(const run *r, size_t size, double *matrix);

void transpose(size_t rows, size_t columns, const double *a, double *transposed);
double dot(const run *r, size_t count, const double *a, const double *b);
void axpy(const run *r, size_t count, double factor, const double *from, double *to);
void scale_by(size_t count, double factor, double *values);

/* The logarithm of the sum of their exponentials. Overwrites the values. */
double log_sum_exp(const run *r, size_t count, double *values);

/* The first `known` columns of `basis` are orthonormal. Orthonormalises the `added` columns after
 * them, drops those that bring nothing new, and returns the new number of columns. */
size_t extend_basis(run *r, size_t rows, size_t known, size_t added, double *basis);

/* The same, for columns that have at least the share `least` of their length outside the basis. */
size_t extend_basis_by(run *r, size_t rows, size_t known, size_t added, double least,
                       double *basis);

/* The Q of a QR decomposition with a positive diagonal, completed if the rank falls short. */
void orthonormalise(run *r, size_t rows, size_t columns, double *basis);

/* Turns `count` columns into an orthonormal basis of their span, widened to at least `least`
 * columns, for which `basis` has zeroed room. Returns the number of columns. */
size_t span_basis(run *r, size_t rows, size_t count, size_t least, double *basis);

#endif
