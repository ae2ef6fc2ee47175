/* The step of the relaxation. Each cut is the second moment V_i of a plan, and the step maximises
 * min_i <Omega, V_i> - |Omega - centre|^2 / (2 step) over 0 <= Omega <= I with trace k. Its dual is
 * smooth in the shares of the plans, and is solved by Newton's method. */
#ifndef PRW_BOUNDS_PROXIMAL_H
#define PRW_BOUNDS_PROXIMAL_H

#include "core/run.h"

typedef struct {
  size_t size, count, k; /* the order of the matrices, and the number of cuts */
  const double *cuts, *centre;
  double centre_cost, step;
} proximal_problem;

/* The best Omega against one mixture of the plans. */
typedef struct {
  double *shares, *costs; /* by cut; the cost is under Omega */
  double *moment;         /* of the mixture */
  /* The eigenpairs of centre + step * moment, and Omega's own eigenvalues, of which `rank` are
   * above 0. */
  double *values, *vectors, *weights;
  size_t rank;
  double mixed_cost, least_cost, dual_value;
} response;

/* Starts from `shares`. The result is in the run's memory. */
response proximal_step(run *r, const proximal_problem *p, const double *shares);

/* root (size x rank) root' = Omega */
void omega_root(size_t size, size_t rank, const double *vectors, const double *weights,
                double *root);

/* square (size x size) = root root' */
void outer_square(run *r, size_t size, size_t rank, const double *root, double *square);

#endif
