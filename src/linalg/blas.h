/* Large products by R's BLAS.
 *
 * Thin and small ones stay on our kernels: they run in the solvers' inner loops, where an optimised
 * BLAS would start threads of its own beside ours. So do all products under the reference BLAS,
 * which is many times slower. The choice depends on the sizes alone, so a problem gives the same
 * bits on any of our threads. */
#ifndef PRW_LINALG_BLAS_H
#define PRW_LINALG_BLAS_H

#include "core/run.h"

bool suits_blas(const run *r, size_t rows, size_t inner, size_t columns);

/* c (rows x columns) += a b, or a' b if `transposed`. In panels, so that it stops on an interrupt.
 */
void blas_add_product(run *r, bool transposed, size_t rows, size_t inner, size_t columns,
                      const double *a, const double *b, double *c);

/* The lower triangle of c (size x size) += a' a */
void blas_add_gram(run *r, size_t size, size_t inner, const double *a, double *c);

/* Not every BLAS can be entered twice at once, so our threads take turns. */
void blas_lock(void);
void blas_unlock(void);

#endif
