/* The scaling of RABCD and RAGAS: diag(P)^(-1/4) G diag(Q)^(-1/4), where P and Q are the running
 * maxima of running means of the squared gradient, by row and by column. */
#ifndef PRW_METHODS_ADAPTIVE_SCALING_H
#define PRW_METHODS_ADAPTIVE_SCALING_H

#include "core/run.h"

/* Arrays hold the d rows, then the k columns. */
typedef struct {
  size_t d, k;
  double *mean, *peak, *factor, *inner;
} adaptive_scaling;

adaptive_scaling adaptive_create(run *r, size_t d, size_t k, double max_cost);

/* Turns a gradient at `basis` into a tangent direction. Returns the typical divisor. */
double adaptive_scale(run *r, adaptive_scaling *s, const double *basis, double *gradient);

#endif
