/* Sinkhorn's iteration for the plan  weight_i weight_j exp(f_i + g_j - scale cost_ij). */
#ifndef PRW_TRANSPORT_SINKHORN_H
#define PRW_TRANSPORT_SINKHORN_H

#include "linalg/secant.h"
#include "transport/gibbs.h"

/* Beyond this, scale times a cost has too few digits left to exponentiate. */
#define SINKHORN_RANGE 1e12

typedef struct {
  double scale;
  double tolerance; /* on the L1 error of the marginals; when accelerating, far points count more */
  double accuracy;  /* the least such error that the arithmetic must be able to show */
  size_t max_sweeps;
  bool accelerate;  /* quasi-Newton steps in place of plain ones */
  size_t moments;   /* the leading coordinates whose displacements are wanted */
  bool even_errors; /* far points count no more than others */
} sinkhorn_settings;

/* The caller owns the arrays. Each has an entry for every source, then every target. */
typedef struct {
  double *potential;    /* f and g; g is also the start */
  double *mass;         /* the plan's marginals */
  double *displacement; /* by coordinate: each point less the mean of its partners */
  double residual;
  size_t sweeps;
} sinkhorn_state;

typedef struct {
  gibbs_kernel *kernel;
  uint32_t *order;
  secant_memory memory;
  double *g, *gradient, *log_ratio, *last_g, *last_gradient, *last_log_ratio, *direction, *partners,
      *importance;
} sinkhorn;

sinkhorn *sinkhorn_create(run *r, size_t n, size_t m, size_t max_dim, size_t max_moments);

/* Brings near points together, so that whole tiles of the kernel can be left out. Worth a call
 * whenever the points have moved far. */
void sinkhorn_arrange(run *r, sinkhorn *s, const ot_cost *cost);

/* Each side's weights are positive and add up to 1. Makes at least one sweep. */
void sinkhorn_solve(run *r, sinkhorn *s, const ot_cost *cost, const double *weights,
                    sinkhorn_settings settings, sinkhorn_state *state);

#endif
