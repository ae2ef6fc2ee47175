/* Algorithm 2 of the paper: inexact Riemannian Barzilai-Borwein steps with Sinkhorn's iteration. */
#ifndef PRW_METHODS_IRBBS_H
#define PRW_METHODS_IRBBS_H

#include "methods/trace.h"

/* In the balanced metric: the first step times the cost, and the longest move, of about 35 degrees.
 */
static const double FIRST_STEP = 0.3, LONGEST_MOVE = 0.7;

typedef struct {
  double gradient_tolerance, residual_tolerance;
  /* Sinkhorn runs to a residual of theta * gradient norm / gradient_unit. */
  double theta, gradient_unit;
  double first_residual; /* the same, for the first evaluation */
  double first_step;
  size_t max_steps, max_backtracks;
  double patience; /* stalls once Sinkhorn averages this many sweeps a step; 0 never does */
  /* Measures each axis against its own cost, so that weak axes move as fast as strong ones. The
   * paper's plain metric otherwise. */
  bool balanced;
} inner_settings;

typedef struct {
  outcome end;
  double step; /* the next one that the rule would have tried */
} inner_result;

/* Settings for a relative `tolerance` on the objective, from what is known at `at`. */
inner_settings settings_from_data(const iterate *at, double tolerance);

/* The paper's settings for a residual of `tolerance`, with max_cost its ||C||. */
inner_settings settings_from_paper(double max_cost, double unit, double tolerance);

/* The residual to ask of Sinkhorn after a gradient of this norm. */
double inexactness(const inner_settings *settings, double norm);

/* Whether `at`, with a gradient of this norm, meets both tolerances. */
bool is_stationary(const inner_settings *settings, double norm, const iterate *at);

inner_result irbbs(run *r, oracle *o, inner_settings settings, iterate *at, trace *history);

#endif
