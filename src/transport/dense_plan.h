/* Plans held in full, with the entry for source i and target j at i * m + j. */
#ifndef PRW_TRANSPORT_DENSE_PLAN_H
#define PRW_TRANSPORT_DENSE_PLAN_H

#include "core/run.h"

/* Altschuler, Weed and Rigollet's rounding of a non-negative matrix to the given marginals. */
void round_plan(run *r, size_t n, size_t m, const double *weights, double *plan);

/* Its first half, which shrinks the rows and the columns that have too much. */
void trim_plan(run *r, size_t n, size_t m, const double *weights, double *plan);

#endif
