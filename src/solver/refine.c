#include "solver/refine.h"

#include "core/util.h"
#include "linalg/stiefel.h"
#include "methods/multiplier.h"
#include "methods/realm.h"
#include "methods/tuning.h"
#include "solver/constants.h"
#include "solver/strategy.h"

static bool has_dear_checks(const oracle *o) {
  return o->cells != NULL || point_count(o->data) > DEAR_POINTS;
}

/* Sinkhorn gives up soon if an exact ascent can take over. None follows a caller's own eta, and
 * none is quick beside cells. */
static bool is_impatient(const oracle *o, const options *opt) {
  return isnan(opt->eta_min) && o->cells == NULL;
}

/* Finds the first eta and its potentials, by way of a few cells. Far points make Sinkhorn slow, but
 * not the simplex. */
static void warm_up(run *r, oracle *o, const options *opt, incumbent *c) {
  const size_t mark = memory_mark(r), patient = o->max_sweeps, cells = rough_cells(o->data);
  const double fraction = FIRST_ETA / (has_dear_checks(o) ? 2 : 1);
  iterate *at = &c->own.at;
  o->max_sweeps = 2 * (size_t)SLOW_SWEEPS;
  if (opt->cells == 0 && swept_points(o->data->n, cells) < o->data->n)
    approach_eta(r, plain_oracle(r, o->data, opt->k, cells, o->max_sweeps, o->counts), fraction,
                 opt->eta, at);
  memory_release(r, mark);
  approach_eta(r, o, fraction, opt->eta, at);
  if (o->cells == NULL && at->sweeps >= o->max_sweeps) {
    oracle_evaluate_exactly(r, o->data, opt->k, c->exact, true, at);
    approach_eta(r, o, fraction, opt->eta, at);
  }
  o->eta = fmax(opt->eta_min, o->eta);
  if (!is_impatient(o, opt))
    o->max_sweeps = patient;
}

/* What the exact checks say so far. */
typedef struct {
  iterate kept;      /* the last outer step that did no harm */
  double promise;    /* the share of the cost that further steps are likely to add, at most */
  size_t calm_steps; /* in a row, with no gain to speak of */
} review;

static void review_step(run *r, oracle *o, const options *opt, incumbent *c, review *v) {
  const double before = c->best_cost;
  const double cost = incumbent_check(r, o->data, opt->k, c->own.at.basis, c);
  const double size = larger(c->best_cost, 1e-300), gain = (cost - before) / size;
  c->own.history.rows[c->own.history.count - 1].cost = cost;
  run_report(r, "  exact cost %.8g", cost * square(opt->unit));
  /* At a kink the exact gradient never vanishes, but the entropic plan's cost bounds the gain. */
  const double smooth_gain = incumbent_promise(r, o->data, opt->k, c);
  v->promise = smaller(CAUTION * smooth_gain, fabs(c->own.at.plan_cost - cost) / CAUTION) / size;
  /* Far from a saddle point, a multiplier holds the plan still while U runs off to exploit it. */
  if (o->updates > 0 && gain < -opt->tolerance) {
    reset_multiplier(o);
    o->settings.max_updates = 0;
    iterate_copy(o->data, opt->k, &v->kept, &c->own.at);
    return;
  }
  v->calm_steps = fabs(gain) < CAUTION * opt->tolerance ? v->calm_steps + 1 : 0;
  iterate_copy(o->data, opt->k, &c->own.at, &v->kept);
}

static bool has_settled(const oracle *o, const options *opt, const review *v, size_t outer) {
  const double settled = square(CAUTION) * opt->tolerance;
  if (has_dear_checks(o) && v->promise < CAUTION * settled)
    return true;
  return outer > 1 && (v->promise < settled || v->calm_steps >= 2);
}

/* Very far points can hold eta above the whole cost. Its steps then stand still, far from a peak.
 * Only an exact cost shows this, since in a few rows a far point inflates every measure of spread.
 */
static bool is_blind(const oracle *o, const incumbent *c) {
  return oracle_least_eta(o, &c->own.at) > FIRST_ETA * c->best_cost;
}

static double final_eta(const oracle *o, const options *opt, const iterate *at) {
  const double wanted =
      isnan(opt->eta_min) ? LAST_ETA * opt->tolerance * cost_scale(at) : opt->eta_min;
  return larger(wanted, oracle_least_eta(o, at));
}

/* A plan with little misplaced mass costs no less than the exact one, and is known without the
 * simplex. The rival also wins if it is at the top of this very peak. */
static bool is_beaten_unchecked(const run *r, const oracle *o, const iterate *at,
                                const incumbent *rival) {
  if (o->cells != NULL || at->residual > ROUGH_RESIDUAL / 5)
    return false;
  const double apart = subspace_gap(r, o->data->d, o->settings.k, at->basis, rival->best_basis);
  return (1 + SAME_HEIGHT / 2) * at->plan_cost < rival->best_cost ||
         (rival->own.end == CONVERGED && apart < SAME_PEAK / 10);
}

bool refine(run *r, const samples *data, const options *opt, const incumbent *rival, incumbent *c) {
  oracle *o = oracle_for(r, data, opt, &c->own.counts);
  iterate *at = &c->own.at;
  review v = {.kept = iterate_create(r, data, opt->k)};
  const bool automatic = isnan(opt->eta_min);
  double last_violation = INFINITY, step = INFINITY;
  bool updated = false;
  warm_up(r, o, opt, c);
  for (size_t outer = 1; outer <= MAX_OUTER_STEPS; outer++) {
    inner_settings settings = settings_from_data(at, opt->tolerance);
    settings.first_step = smaller(settings.first_step, step);
    settings.max_steps = updated ? TRIAL_STEPS : automatic ? USUAL_STEPS : 10 * USUAL_STEPS;
    settings.patience = is_impatient(o, opt) ? SLOW_SWEEPS : 0;
    step = solve_subproblem(r, o, opt, settings, &c->own).step;
    const bool behind = rival != NULL && c->best_cost < rival->best_cost;
    if (behind && is_beaten_unchecked(r, o, at, rival))
      return false;
    review_step(r, o, opt, c, &v);
    const bool hopeless =
        rival != NULL &&
        (1 + CAUTION * v.promise + SAME_HEIGHT / 10) * c->best_cost < rival->best_cost;
    if (c->own.end == TIME_LIMIT || hopeless)
      return false;
    if (settings.patience > 0 && ((c->own.end != CONVERGED && !updated) || is_blind(o, c)))
      break;
    if (automatic && has_settled(o, opt, &v, outer)) {
      c->own.end = CONVERGED;
      return false;
    }
    const double eta_min = final_eta(o, opt, at);
    if (o->eta <= eta_min)
      break;
    const bool may_update = o->updates < o->settings.max_updates;
    const double norm = may_update ? measure_violation(r, o, at, 32).norm : 0;
    const bool progressed = norm <= opt->progress_factor * last_violation;
    updated = next_subproblem(r, o, opt, progressed, eta_min, at);
    last_violation = norm;
    c->own.end = ITERATION_LIMIT;
  }
  return true;
}
