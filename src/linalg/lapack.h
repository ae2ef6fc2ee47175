#ifndef PRW_LINALG_LAPACK_H
#define PRW_LINALG_LAPACK_H

#include "core/run.h"

/* The `count` largest eigenvalues of a tridiagonal matrix, largest first, and their vectors unless
 * `vectors` is NULL. Overwrites both diagonals. */
void tridiagonal_eigen(run *r, size_t size, double *diagonal, double *subdiagonal, size_t count,
                       double *values, double *vectors);

/* Whether a dense eigenproblem is worth LAPACK's threads, and short enough not to delay a stop. */
bool suits_lapack(const run *r, size_t size);

/* As dense_eigen(). Returns false if LAPACK fails, as its choice by index can among tied values. */
bool symmetric_eigen(run *r, size_t size, const double *matrix, size_t count, double *values,
                     double *vectors);

#endif
