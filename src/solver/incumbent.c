#include "solver/incumbent.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/stiefel.h"

enum { MAX_POLISH_STEPS = 40 };

incumbent incumbent_create(run *r, const samples *data, size_t k) {
  return (incumbent){.at = iterate_create(r, data, k),
                     .checked = iterate_create(r, data, k),
                     .exact = exact_create(r, data->n, data->m, k, data->amounts),
                     .best_basis = NEW(r, data->d * k, double),
                     .best_cost = -1,
                     .history = {.rows = RESERVE(r, TRACE_CAPACITY, trace_row)}};
}

void incumbent_restart(run *r, const samples *data, size_t k, const double *basis, incumbent *c) {
  copy_doubles(c->at.basis, basis, data->d * k);
  iterate_restart(r, data, k, &c->at);
  c->best_cost = -1;
  c->end = CONVERGED;
  c->counts = (work_counts){0};
  c->history.count = c->history.outer = 0;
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

double incumbent_check(run *r, const samples *data, size_t k, const double *basis, incumbent *c) {
  copy_doubles(c->checked.basis, basis, data->d * k);
  oracle_evaluate_exactly(r, data, k, c->exact, &c->checked);
  if (c->checked.value > c->best_cost) {
    c->best_cost = c->checked.value;
    copy_doubles(c->best_basis, basis, data->d * k);
  }
  return c->checked.value;
}

outcome incumbent_polish(run *r, const samples *data, size_t k, double tolerance, incumbent *c) {
  const size_t size = data->d * k;
  double *base = RESERVE(r, size, double), *gradient = RESERVE(r, size, double);
  double *trial = RESERVE(r, size, double);
  double value = -1, slope = 0, step = 0.5 / larger(c->checked.value, 1e-300);
  for (size_t t = 0; t < MAX_POLISH_STEPS; t++) {
    if (c->checked.value > value) {
      value = c->checked.value;
      slope = square(c->checked.norm);
      copy_doubles(base, c->checked.basis, size);
      copy_doubles(gradient, c->checked.gradient, size);
    }
    if (!(step * slope / 2 > tolerance * value))
      return CONVERGED;
    if (run_out_of_time(r))
      return TIME_LIMIT;
    stiefel_retract(r, data->d, k, base, step, gradient, trial);
    const double gain = incumbent_check(r, data, k, trial, c) - value;
    trace_add(&c->history, &c->checked);
    c->counts.gradients++;
    /* The peak of the parabola through the two values and the slope. */
    step *= smaller(larger(0.5 / larger(1 - gain / (step * slope), 0.1), 0.1), 3);
  }
  return ITERATION_LIMIT;
}
