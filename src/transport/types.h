/* A transport problem has n sources and m targets. Arrays over points hold the sources first. */
#ifndef PRW_TRANSPORT_TYPES_H
#define PRW_TRANSPORT_TYPES_H

#include <stddef.h>
#include <stdint.h>

/* Distances between points to a `power`, or a matrix of costs when dim is 0. */
typedef struct {
  size_t n, m, dim;
  const double *points; /* (n + m) x dim, column-major */
  const double *matrix; /* the cost of source i and target j is at i * m + j */
  double power;         /* at least 1. Sinkhorn's iteration on points knows only 2. */
} ot_cost;

static inline ot_cost squared_cost(size_t n, size_t m, size_t dim, const double *points) {
  return (ot_cost){.n = n, .m = m, .dim = dim, .points = points, .power = 2};
}

static inline ot_cost matrix_cost(size_t n, size_t m, const double *matrix) {
  return (ot_cost){.n = n, .m = m, .matrix = matrix, .power = 2};
}

/* A sparse plan. Targets are numbered from n. */
typedef struct {
  size_t count;
  uint32_t *from, *to;
  double *mass;
} ot_plan;

#endif
