/* The leading eigenpairs of symmetric matrices. Values come largest first. */
#ifndef PRW_LINALG_EIGEN_H
#define PRW_LINALG_EIGEN_H

#include <stdint.h>

#include "core/run.h"

/* Overwrites `matrix`. `vectors` (size x count) may be NULL. */
void dense_eigen(run *r, size_t size, double *matrix, size_t count, double *values,
                 double *vectors);

/* A symmetric matrix that is only known by its product with `count` columns. */
typedef struct {
  size_t size;
  void (*apply)(run *r, const void *context, size_t count, const double *in, double *out);
  const void *context;
} symmetric_operator;

/* Block Krylov iteration from the `block` columns of `vectors`, which it replaces. It ends when
 * the residuals of the first `count` pairs add up to `tolerance` times their values, or after
 * `max_steps`, which a tolerance of 0 asks for. Returns that sum of residuals. */
double krylov_eigen(run *r, symmetric_operator a, size_t count, size_t block, double tolerance,
                    size_t max_steps, double *values, double *vectors);

#endif
