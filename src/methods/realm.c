#include "methods/realm.h"

#include "core/util.h"
#include "methods/multiplier.h"
#include "methods/tuning.h"

/* Steps for each subproblem but the last. */
enum { EARLY_STEPS = 150 };
/* The paper's gamma_epsilon and epsilon_c, and its authors' guard on the multiplier. */
static const double TOLERANCE_FACTOR = 0.25, SMALL_VIOLATION = 1e-5, LEAST_LOG_PLAN = -400;

inner_result solve_subproblem(run *r, oracle *o, const options *opt, inner_settings settings,
                              attempt *c) {
  c->history.outer = (size_t)++c->counts.outer;
  const inner_result inner = irbbs(r, o, with_options(settings, opt), &c->at, &c->history);
  c->end = inner.end;
  run_report(r, "outer step %.0f: eta %.3g, %.0f updates, gradient norm %.3g", c->counts.outer,
             o->eta * square(opt->unit), (double)o->updates, c->at.norm * square(opt->unit));
  return inner;
}

bool next_subproblem(const run *r, oracle *o, const options *opt, bool progressed, double eta_min,
                     const iterate *at) {
  const bool update = progressed && o->updates < o->settings.max_updates;
  if (update)
    update_multiplier(r, o, at);
  else
    o->eta = larger(opt->eta_factor * o->eta, eta_min);
  return update;
}

void realm(run *r, const samples *data, const options *opt, attempt *c) {
  oracle *o = oracle_for(r, data, opt, &c->counts);
  iterate *at = &c->at;
  const double max_cost = largest_cost(r, data), goal = opt->tolerance * largest_weight(data);
  const double least = oracle_least_eta(o, at);
  o->eta = larger(isnan(opt->eta) ? fmax(at->spread / 8, opt->eta_min) : opt->eta, least);
  const double eta_min = larger(isnan(opt->eta_min) ? o->eta / 32 : opt->eta_min, least);
  double residual = 0.1 * largest_weight(data);
  double last_violation = measure_violation(r, o, at, data->n).norm;
  for (size_t outer = 1;; outer++) {
    const bool last = o->eta <= eta_min;
    residual = last ? goal : larger(residual, goal);
    inner_settings settings = settings_from_paper(max_cost, opt->unit, residual);
    settings.max_steps = last ? settings.max_steps : EARLY_STEPS;
    if (solve_subproblem(r, o, opt, settings, c).end == TIME_LIMIT || last)
      break;
    const violation w = measure_violation(r, o, at, data->n);
    if (w.norm * square(opt->unit) <= SMALL_VIOLATION && residual <= goal)
      break;
    if (outer == MAX_OUTER_STEPS) {
      c->end = ITERATION_LIMIT;
      break;
    }
    const bool progressed = w.norm <= opt->progress_factor * last_violation;
    next_subproblem(r, o, opt, progressed && w.least_log_plan > LEAST_LOG_PLAN, eta_min, at);
    last_violation = w.norm;
    residual *= TOLERANCE_FACTOR;
  }
}
