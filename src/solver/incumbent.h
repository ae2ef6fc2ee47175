/* One start on its way up, and the best projection that it has had checked. */
#ifndef PRW_SOLVER_INCUMBENT_H
#define PRW_SOLVER_INCUMBENT_H

#include "methods/trace.h"
#include "problem/options.h"

typedef struct {
  attempt own;
  iterate checked; /* the last exact evaluation, whose plan `exact` holds */
  exact_solver *exact;
  double *best_basis, best_cost;
} incumbent;

incumbent incumbent_create(run *r, const samples *data, size_t k);

/* Begins anew from `basis`. */
void incumbent_restart(run *r, const samples *data, size_t k, const double *basis, incumbent *c);

/* What a Newton step on the exact cost would gain from the last check, were that cost smooth. */
double incumbent_promise(run *r, const samples *data, size_t k, incumbent *c);

/* Solves transport exactly at `basis`, keeps it if it is the best so far, and returns its cost. */
double incumbent_check(run *r, const samples *data, size_t k, const double *basis, incumbent *c);

typedef struct {
  size_t steps;
  double target; /* it gives up once it cannot reach this cost */
  double
      least_gain; /* the share of the cost that is worth a step, if that is above the tolerance */
} polish_limits;

/* Ascends the exact cost from the best projection. */
void incumbent_polish(run *r, const samples *data, const options *opt, polish_limits limits,
                      incumbent *c);

#endif
