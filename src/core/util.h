#ifndef PRW_CORE_UTIL_H
#define PRW_CORE_UTIL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

static inline size_t min_size(size_t a, size_t b) {
  return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b) {
  return a > b ? a : b;
}

static inline size_t divide_up(size_t a, size_t b) {
  return (a + b - 1) / b;
}

/* Unlike fmin() and fmax(), these compile to one instruction. */
static inline double smaller(double a, double b) {
  return a < b ? a : b;
}

static inline double larger(double a, double b) {
  return a > b ? a : b;
}

static inline double clamp(double value, double least, double most) {
  return smaller(larger(value, least), most);
}

/* As `rounding_share` in R/base-matrices.R. */
static inline bool equal_but_for_rounding(double a, double b) {
  return fabs(a - b) <= 16 * DBL_EPSILON * larger(fabs(a), fabs(b));
}

static inline double square(double a) {
  return a * a;
}

/* A length to a power, from its square. */
static inline double length_power(double squared, double power) {
  return power == 2 ? squared : power == 1 ? sqrt(squared) : pow(squared, power / 2);
}

static inline void copy_doubles(double *to, const double *from, size_t count) {
  memcpy(to, from, count * sizeof(double));
}

static inline void zero_doubles(double *to, size_t count) {
  memset(to, 0, count * sizeof(double));
}

#endif
