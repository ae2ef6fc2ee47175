/* Exact optimal transport, in memory linear in n + m. */
#ifndef PRW_TRANSPORT_EXACT_H
#define PRW_TRANSPORT_EXACT_H

#include "transport/near.h"
#include "transport/simplex.h"

typedef struct {
  double cost;
  ot_plan plan;
  double *potential; /* feasible for all pairs, and tight on the plan */

  near_request near; /* with a tolerance above 0 if its owner is content with such plans */
  bool proven;       /* it holds such a plan, and the potentials prove it */

  /* A solve ends once its plan costs less than this. Such a plan need not be the best, and its
   * potentials are rough. */
  double cutoff;

  const double *weights;
  network net;
  simplex tree;
  uint32_t *order;
  bool solved;
} exact_solver;

/* Weights are positive; each side's are normalised. The solver keeps the pointer. */
exact_solver *exact_create(run *r, size_t n, size_t m, size_t dim, const double *weights);

/* For a single solve between points, which may then hold their costs as a matrix. */
exact_solver *exact_create_once(run *r, size_t n, size_t m, size_t dim, const double *weights);

/* Solves from nothing, or from rough potentials of the m targets, such as Sinkhorn's. */
void exact_solve(run *r, exact_solver *solver, const ot_cost *cost, const double *target_guess);

/* Solves from the last plan, for a cost that is close to the last one. */
void exact_resolve(run *r, exact_solver *solver, const ot_cost *cost);

/* In place of an exact solve, that of near_transport(). */
void exact_solve_nearly(run *r, exact_solver *solver, const ot_cost *cost, near_request request);

/* Carries such a solution over from centred samples to the same samples, each moved as a whole. */
void exact_uncentre(exact_solver *solver, const ot_cost *cost);

/* The plan and the cost alone, which in one dimension takes only a sort. */
void exact_solve_line(run *r, exact_solver *solver, const ot_cost *cost);

/* The plan and the cost alone, for points of any dimension, in the run's memory. */
exact_solver *transport_points(run *r, const ot_cost *cost, const double *weights);

/* For each point and column: the sum, over its arcs, of mass times (own value - partner's). */
void plan_differences(const ot_plan *plan, size_t points, size_t columns, const double *values,
                      double *sums);

#endif
