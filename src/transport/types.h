/* A transport problem has n sources and m targets. Arrays over points hold the sources first. */
#ifndef PRW_TRANSPORT_TYPES_H
#define PRW_TRANSPORT_TYPES_H

#include <stddef.h>
#include <stdint.h>

/* Squared distances between points, or a matrix of costs when dim is 0. */
typedef struct {
  size_t n, m, dim;
  const double *points; /* (n + m) x dim, column-major */
  const double *matrix; /* the cost of source i and target j is at i * m + j */
} ot_cost;

/* A sparse plan. Targets are numbered from n. */
typedef struct {
  size_t count;
  uint32_t *from, *to;
  double *mass;
} ot_plan;

#endif
