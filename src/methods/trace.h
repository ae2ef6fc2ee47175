/* How a solver ended, and its progress on the way. */
#ifndef PRW_METHODS_TRACE_H
#define PRW_METHODS_TRACE_H

#include "methods/oracle.h"

typedef enum { CONVERGED, ITERATION_LIMIT, TIME_LIMIT, STALLED } outcome;

typedef struct {
  double outer, eta, objective, gradient_norm, residual, sweeps, cost;
} trace_row;

/* Past its capacity, a trace keeps overwriting its last row. */
enum { TRACE_CAPACITY = 10000 };
typedef struct {
  trace_row *rows;
  size_t count, outer;
} trace;

/* Where a method is, and how it got there. */
typedef struct {
  iterate at;
  outcome end;
  work_counts counts;
  trace history;
} attempt;

/* A NULL trace records nothing. */
static inline void trace_add(trace *t, const iterate *at) {
  if (t == NULL)
    return;
  t->count += t->count < TRACE_CAPACITY;
  t->rows[t->count - 1] = (trace_row){(double)t->outer,
                                      at->eta,
                                      at->value,
                                      at->norm,
                                      at->residual,
                                      (double)at->sweeps,
                                      at->eta == 0 ? at->value : NAN};
}

#endif
