#include "solver/incumbent.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "solver/exact_ascent.h"

incumbent incumbent_create(run *r, const samples *data, size_t k) {
  return (incumbent){.own = {.at = iterate_create(r, data, k),
                             .history = {.rows = RESERVE(r, TRACE_CAPACITY, trace_row)}},
                     .checked = iterate_create(r, data, k),
                     .exact = exact_create(r, data->n, data->m, k, data->amounts),
                     .best_basis = NEW(r, data->d * k, double),
                     .best_cost = -1};
}

void incumbent_restart(run *r, const samples *data, size_t k, const double *basis, incumbent *c) {
  copy_doubles(c->own.at.basis, basis, data->d * k);
  iterate_restart(r, data, k, &c->own.at);
  c->best_cost = -1;
  c->own.end = CONVERGED;
  c->own.counts = (work_counts){0};
  c->own.history.count = c->own.history.outer = 0;
}

double incumbent_promise(run *r, const samples *data, size_t k, incumbent *c) {
  iterate *at = &c->checked;
  iterate_align(r, data, k, at);
  double gain = 0;
  for (size_t l = 0; l < k; l++) {
    const double *gradient = at->gradient + l * data->d;
    const double curvature = 2 * larger(at->moment[l * k + l], 1e-6 * at->value + 1e-300);
    gain += dot(r, data->d, gradient, gradient) / (2 * curvature);
  }
  return gain;
}

static void keep_if_best(const samples *data, size_t k, incumbent *c) {
  if (c->checked.value > c->best_cost) {
    c->best_cost = c->checked.value;
    copy_doubles(c->best_basis, c->checked.basis, data->d * k);
  }
}

double incumbent_check(run *r, const samples *data, size_t k, const double *basis, incumbent *c) {
  copy_doubles(c->checked.basis, basis, data->d * k);
  oracle_evaluate_exactly(r, data, k, c->exact, false, &c->checked);
  keep_if_best(data, k, c);
  return c->checked.value;
}

void incumbent_polish(run *r, const samples *data, const options *opt, polish_limits limits,
                      incumbent *c) {
  if (c->checked.value < c->best_cost)
    incumbent_check(r, data, opt->k, c->best_basis, c);
  /* A plan that is only proven close could not show a smaller gain. */
  const near_request plans = c->exact->near;
  const ascent_settings settings = {
      .k = opt->k,
      .tolerance = larger(larger(opt->tolerance, limits.least_gain), 2 * plans.tolerance),
      .max_steps = opt->max_iterations > 0 ? opt->max_iterations : limits.steps,
      .target = limits.target,
      .least_slope = larger(2 * limits.least_gain, plans.proven ? plans.tolerance : 0),
      .history = &c->own.history,
      .counts = &c->own.counts};
  c->own.end = exact_ascent(r, data, c->exact, settings, &c->checked);
  /* A last step that failed has left its own plan behind. */
  c->exact->proven &= c->exact->cost + c->checked.shift_cost == c->checked.value;
  keep_if_best(data, opt->k, c);
  run_report(r, "  exact ascent to %.8g", c->best_cost * square(opt->unit));
}
