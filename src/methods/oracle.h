/* The paper's inexact Riemannian gradient oracle: transport at a projection U, then the value and
 * the gradient. The paper minimises; here signs are turned, so that values are costs to maximise.
 */
#ifndef PRW_METHODS_ORACLE_H
#define PRW_METHODS_ORACLE_H

#include "problem/samples.h"
#include "transport/cells.h"
#include "transport/exact.h"

typedef struct {
  double *basis;        /* U, d x k */
  double *projected;    /* (n + m) x k */
  double *displacement; /* each projected point less the mean of its partners */
  double *potential;    /* the paper's -alpha and -beta */
  double *gradient;     /* Riemannian, d x k */
  double *moment;       /* U' V U, k x k */
  double value, norm, residual;
  double eta;        /* at which the above hold */
  double spread;     /* the projected variance of both samples together */
  double shift_cost; /* |U' shift|^2 */
  double shape_cost; /* the rest of the exact cost, estimated from the displacements */
  double plan_cost;  /* the cost of the entropic plan */
  size_t sweeps;
  bool evaluated;
} iterate;

typedef struct {
  double gradients, sweeps, outer, updates;
} work_counts;

typedef struct {
  size_t k;
  size_t cells;       /* a side with over twice as many points is summarised by this many cells */
  size_t max_updates; /* of the multiplier */
  bool plain;         /* the paper's Sinkhorn: no acceleration, and no predicted potentials */
} oracle_settings;

/* The multiplier is exp(potential_i + potential_j - |point_i - point_j|^2) times the weights, with
 * k coordinates for each update so far. */
typedef struct {
  const samples *data;
  oracle_settings settings;
  double eta;
  size_t max_sweeps, updates;
  double *multiplier_points, *multiplier_potential;
  work_counts *counts;

  double *stacked, *pull;
  sinkhorn *sinkhorn;
  cell_solver *cells;
  sinkhorn_state state;
  double *arranged_basis;
} oracle;

iterate iterate_create(run *r, const samples *data, size_t k);
void iterate_copy(const samples *data, size_t k, const iterate *from, iterate *to);

/* Projects the points on at->basis, and forgets all else but their spread. */
void iterate_restart(run *r, const samples *data, size_t k, iterate *at);

/* Turns the basis within its span, so that `moment` is diagonal and descending. */
void iterate_align(run *r, const samples *data, size_t k, iterate *at);

/* For an aligned basis: how much faster than the whole each axis should move, for its own cost. */
void iterate_speeds(size_t k, const iterate *at, double *speed);

/* A sample is summarised if it has over twice as many points as `cells`. */
static inline size_t swept_points(size_t points, size_t cells) {
  return points / 2 > cells ? cells : points;
}

oracle *oracle_create(run *r, const samples *data, oracle_settings settings, work_counts *counts);

/* Evaluates to->basis at o->eta, starting Sinkhorn from `from`, which may be `to` itself. */
void oracle_evaluate(run *r, oracle *o, const iterate *from, double tolerance, iterate *to);

/* The same with no entropy. `exact` holds the plan afterwards. In one dimension the potentials cost
 * far more than the plan, so they are only found if wanted. */
void oracle_evaluate_exactly(run *r, const samples *data, size_t k, exact_solver *exact,
                             bool with_potentials, iterate *at);

/* The least eta that the arithmetic, and the cells if there are any, can resolve at `at`. */
double oracle_least_eta(const oracle *o, const iterate *at);

#endif
