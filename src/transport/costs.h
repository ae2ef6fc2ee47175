/* Passes over the costs of all pairs, which need no more memory than a row for each thread. */
#ifndef PRW_TRANSPORT_COSTS_H
#define PRW_TRANSPORT_COSTS_H

#include "core/run.h"
#include "transport/types.h"

/* Calls `visit` with the m costs of each source, on any threads. */
typedef void row_visitor(size_t source, const double *costs, size_t thread, void *context);
void visit_cost_rows(run *r, const ot_cost *cost, row_visitor *visit, void *context);

/* Writes the costs as ot_cost holds a matrix. */
void fill_cost_matrix(run *r, const ot_cost *cost, double *matrix);

typedef struct {
  double least, most, most_finite;
  double needed; /* the dearest of each point's least costs */
} cost_range;

cost_range measure_cost_range(run *r, const ot_cost *cost);

/* The mean of the costs below `limit` under the independent plan, or NaN if there is none. */
double mean_cost_below(run *r, const ot_cost *cost, const double *weights, double limit);

#endif
