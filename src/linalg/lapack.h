#ifndef PRW_LINALG_LAPACK_H
#define PRW_LINALG_LAPACK_H

#include "core/run.h"

/* The `count` largest eigenvalues of a tridiagonal matrix, largest first, and their vectors unless
 * `vectors` is NULL. Overwrites both diagonals. */
void tridiagonal_eigen(run *r, size_t size, double *diagonal, double *subdiagonal, size_t count,
                       double *values, double *vectors);

#endif
