/* Limited-memory BFGS: an inverse Hessian from the last few steps and their changes in gradient. */
#ifndef PRW_LINALG_SECANT_H
#define PRW_LINALG_SECANT_H

#include "core/run.h"

enum { SECANT_PAIRS = 8 };

typedef struct {
  size_t length, count, newest;
  double *steps, *changes;
  double curvature[SECANT_PAIRS], coefficient[SECANT_PAIRS];
} secant_memory;

secant_memory secant_create(run *r, size_t length);

/* Keeps the pair (point - last_point, gradient - last_gradient) if its curvature is positive. */
void secant_remember(const run *r, secant_memory *memory, const double *point,
                     const double *last_point, const double *gradient, const double *last_gradient);

/* The two loops of the recursion. The caller applies its initial inverse Hessian between them. */
void secant_first_loop(const run *r, secant_memory *memory, double *direction);
void secant_second_loop(const run *r, const secant_memory *memory, double *direction);

#endif
