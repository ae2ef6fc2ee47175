#include "solver/realm.h"

#include "core/util.h"
#include "solver/multiplier.h"
#include "solver/tuning.h"

enum { MAX_OUTER_STEPS = 100, SAMPLED_ROWS = 32, EARLY_STEPS = 150 };
/* The paper's gamma_epsilon and epsilon_c, and its authors' guard on the multiplier. */
static const double TOLERANCE_FACTOR = 0.25, SMALL_VIOLATION = 1e-5, LEAST_LOG_PLAN = -400;

static inner_result solve_subproblem(run *r, oracle *o, const options *opt, inner_settings settings,
                                     incumbent *c) {
  c->history.outer = (size_t)++c->counts.outer;
  const inner_result inner = irbbs(r, o, with_options(settings, opt), &c->at, &c->history);
  c->end = inner.end;
  run_report(r,
             "outer step %.0f: eta %.3g, %.0f updates, gradient norm %.3g [end %d g %.0f s %.0f "
             "plan %.7g]",
             c->counts.outer, o->eta * square(opt->unit), (double)o->updates,
             c->at.norm * square(opt->unit), c->end, c->counts.gradients, c->counts.sweeps,
             c->at.plan_cost * square(opt->unit));
  return inner;
}

/* The multiplier moves if the violation fell enough, and eta shrinks otherwise. */
static bool next_subproblem(const run *r, oracle *o, const options *opt, bool progressed,
                            double eta_min, const iterate *at) {
  const bool update = progressed && o->updates < o->settings.max_updates;
  if (update)
    update_multiplier(r, o, at);
  else
    o->eta = larger(opt->eta_factor * o->eta, eta_min);
  return update;
}

void realm_as_published(run *r, const samples *data, const options *opt, incumbent *c) {
  oracle *o = oracle_for(r, data, opt, &c->counts);
  iterate *at = &c->at;
  const double max_cost = largest_cost(r, data), goal = opt->tolerance * largest_weight(data);
  const double least = oracle_least_eta(o, at);
  o->eta = larger(isnan(opt->eta) ? larger(at->spread / 8, opt->eta_min > 0 ? opt->eta_min : 0)
                                  : opt->eta,
                  least);
  const double eta_min = larger(isnan(opt->eta_min) ? o->eta / 32 : opt->eta_min, least);
  double residual = 0.1 * largest_weight(data),
         last_violation = measure_violation(r, o, at, data->n).norm;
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
  incumbent_check(r, data, opt->k, at->basis, c);
}

/* What an exact check says of an outer step, as shares of the cost. */
typedef struct {
  double gain;    /* over the best before it */
  double promise; /* the most that further steps are likely to add */
} verdict;

static verdict judge(run *r, const samples *data, const options *opt, incumbent *c) {
  const double before = c->best_cost;
  const double cost = incumbent_check(r, data, opt->k, c->at.basis, c);
  c->history.rows[c->history.count - 1].cost = cost;
  /* At a kink the exact gradient never vanishes, but the entropic plan's cost bounds the gain. */
  const double promise = smaller(TUNE("PROM", 3) * incumbent_promise(r, data, opt->k, c),
                                 TUNE("KINK", 0.3) * fabs(c->at.plan_cost - cost));
  const double size = larger(c->best_cost, 1e-300);
  run_report(r, "  exact cost %.8g [gain %.1e promise %.1e gap %.1e]", cost * square(opt->unit),
             (cost - before) / size, promise / size, (c->at.plan_cost - cost) / size);
  return (verdict){(cost - before) / size, promise / size};
}

void realm(run *r, const samples *data, const options *opt, double rival, incumbent *c) {
  oracle *o = oracle_for(r, data, opt, &c->counts);
  iterate *at = &c->at, kept = iterate_create(r, data, opt->k);
  const double tolerance = opt->tolerance;
  approach_eta(r, o, TUNE("F0", 0.04), opt->eta, at);
  o->eta = larger(opt->eta_min, o->eta);
  double last_violation = INFINITY, step = INFINITY;
  bool updated = false;
  for (size_t outer = 1, calm = 0;; outer++) {
    inner_settings settings = settings_from_data(at, tolerance);
    settings.first_step = smaller(settings.first_step, step);
    settings.max_steps = updated ? TUNE("USTEPS", 40) : TUNE("RSTEPS", 100);
    const inner_result inner = solve_subproblem(r, o, opt, settings, c);
    step = inner.step;
    const verdict v = judge(r, data, opt, c);
    const bool hopeless = (1 + 3 * v.promise + 1e-4) * c->best_cost < rival;
    if (inner.end == TIME_LIMIT || hopeless)
      return;
    /* Far from a saddle point, a multiplier holds the plan still while U runs off to exploit it. */
    if (o->updates > 0 && v.gain < -tolerance) {
      reset_multiplier(o);
      o->settings.max_updates = 0;
      iterate_copy(data, opt->k, &kept, at);
    } else {
      calm = fabs(v.gain) < TUNE("CALMF", 3) * tolerance ? calm + 1 : 0;
      iterate_copy(data, opt->k, at, &kept);
    }
    const double least = oracle_least_eta(o, at);
    const double eta_min =
        larger(isnan(opt->eta_min) ? TUNE("FLOOR", 100) * tolerance * cost_scale(at) : opt->eta_min,
               least);
    const bool settled =
        (outer > 1 || o->cells != NULL) && (v.promise < TUNE("PSTOP", 10) * tolerance || calm >= 2);
    if (settled && isnan(opt->eta_min)) {
      c->end = CONVERGED;
      return;
    }
    if (o->eta <= eta_min || outer == MAX_OUTER_STEPS)
      break;
    const bool may_update = o->updates < o->settings.max_updates;
    const double norm = may_update ? measure_violation(r, o, at, SAMPLED_ROWS).norm : 0;
    updated =
        next_subproblem(r, o, opt, norm <= opt->progress_factor * last_violation, eta_min, at);
    last_violation = norm;
  }
  if (isnan(opt->eta_min))
    c->end = incumbent_polish(r, data, opt->k, tolerance, c);
}
