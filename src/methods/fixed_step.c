#include "methods/fixed_step.h"

#include "core/util.h"
#include "linalg/stiefel.h"
#include "methods/adaptive_scaling.h"
#include "problem/scatter.h"

static bool is_block_descent(method_kind method) {
  return method == RBCD || method == RABCD;
}

static bool is_adaptive(method_kind method) {
  return method == RABCD || method == RAGAS;
}

/* The caller's step in reduced units. A scaled gradient has no unit, and a plain one is a cost. */
static double given_step(const options *opt, double eta) {
  const double area = square(opt->unit);
  const double step = is_block_descent(opt->method) ? opt->step / (eta * area) : opt->step;
  return is_adaptive(opt->method) ? step : step * area;
}

outcome fixed_step_ascent(run *r, oracle *o, const options *opt, inner_settings settings,
                          iterate *at, trace *history) {
  const samples *data = o->data;
  const size_t d = data->d, k = opt->k;
  if (opt->method != IRGD)
    settings.theta = is_block_descent(opt->method) ? INFINITY : 0;
  iterate next = iterate_create(r, data, k);
  double *direction = RESERVE(r, d * k, double);
  /* Twice the largest cost of any projection bounds the curvature for a fixed plan. */
  const double safe_step = 0.5 / larger(principal_start(r, data, k, 1e-2, direction), 1e-200);
  adaptive_scaling scaling =
      adaptive_create(r, d, k, opt->paper ? settings.gradient_unit / 2 : cost_limit(data));
  double step = given_step(opt, o->eta);
  oracle_evaluate(r, o, at, inexactness(&settings, 0), at);
  for (size_t t = 0;; t++) {
    trace_add(history, at);
    if (is_stationary(&settings, at->norm, at))
      return CONVERGED;
    if (t == settings.max_steps || run_out_of_time(r))
      return t == settings.max_steps ? ITERATION_LIMIT : TIME_LIMIT;
    copy_doubles(direction, at->gradient, d * k);
    const double shrinkage =
        is_adaptive(opt->method) ? adaptive_scale(r, &scaling, at->basis, direction) : 1;
    step = isnan(step) ? safe_step * shrinkage : step;
    stiefel_retract(r, d, k, at->basis, smaller(step, 1e100), direction, next.basis);
    oracle_evaluate(r, o, at, inexactness(&settings, at->norm), &next);
    iterate_copy(data, k, &next, at);
  }
}
