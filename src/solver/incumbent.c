#include "solver/incumbent.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "solver/effort.h"
#include "solver/exact_ascent.h"

/* The budget of a polish: its steps times the points. A provisional one keeps within an eighth of
 * the final one's budget, and so takes no step on the largest samples. */
enum {
  POLISHED_POINTS = 1500000,
  BRIEFLY_POLISHED_POINTS = 16000,
  FEWEST_STEPS = 8,
  MOST_STEPS = 600
};

static size_t polish_steps(const samples *data, const options *opt) {
  if (opt->max_iterations > 0)
    return opt->max_iterations;
  const size_t full = steps_within(POLISHED_POINTS, data, FEWEST_STEPS, MOST_STEPS);
  const size_t brief = steps_within(BRIEFLY_POLISHED_POINTS, data, FEWEST_STEPS, MOST_STEPS);
  return opt->provisional ? min_size(brief, POLISHED_POINTS / 8 / point_count(data)) : full;
}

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

outcome incumbent_polish(run *r, const samples *data, const options *opt, incumbent *c) {
  if (c->checked.value < c->best_cost)
    incumbent_check(r, data, opt->k, c->best_basis, c);
  /* A plan that is only proven close could not show a smaller gain, and in noise none matters. */
  const near_request plans = c->exact->near;
  const double least_slope = opt->in_noise  ? 2 * opt->tolerance
                             : plans.proven ? plans.tolerance
                                            : 0;
  const ascent_settings settings = {.k = opt->k,
                                    .tolerance = larger(opt->tolerance, 2 * plans.tolerance),
                                    .max_steps = polish_steps(data, opt),
                                    .history = &c->own.history,
                                    .counts = &c->own.counts,
                                    .hasty = opt->in_noise,
                                    .least_slope = least_slope};
  const outcome end = exact_ascent(r, data, c->exact, settings, &c->checked);
  /* A last step that failed has left its own plan behind. */
  c->exact->proven &= c->exact->cost + c->checked.shift_cost == c->checked.value;
  keep_if_best(data, opt->k, c);
  run_report(r, "  exact ascent to %.8g", c->best_cost * square(opt->unit));
  return end;
}
