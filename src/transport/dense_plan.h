/* Plans and costs held in full, with the entry for source i and target j at i * m + j. */
#ifndef PRW_TRANSPORT_DENSE_PLAN_H
#define PRW_TRANSPORT_DENSE_PLAN_H

#include "transport/sinkhorn.h"

/* The points of each side are a column-major matrix. */
void squared_distances(run *r, size_t n, size_t m, size_t dim, const double *sources,
                       const double *targets, double *matrix);

/* Altschuler, Weed and Rigollet's rounding of a non-negative matrix to the given marginals. */
void round_plan(run *r, size_t n, size_t m, const double *weights, double *plan);

typedef struct {
  double eta, tolerance; /* eta is raised if it is too small for the arithmetic */
  size_t max_sweeps;
  bool
      incomplete; /* leaves the plan short of its marginals, and unpriced, as infinite costs need */
  double *potential, *plan; /* out; the caller owns them */
  double cost, residual, sweeps;
} entropic_problem;

/* Sinkhorn on a cost matrix, from a large eta down, then rounding. */
void entropic_plan(run *r, const ot_cost *cost, const double *weights, entropic_problem *problem);

#endif
