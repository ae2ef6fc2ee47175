#include "solver/contest.h"

#include "core/util.h"
#include "methods/fixed_eta.h"
#include "methods/realm.h"
#include "solver/constants.h"
#include "solver/refine.h"

contest contest_create(run *r, const samples *data, const options *opt, const strategy *plan) {
  contest c = {data, opt, plan, incumbent_create(r, data, opt->k), .bound = INFINITY};
  c.best.exact->near = plan->checks;
  return c;
}

double gap_of(const contest *c) {
  return c->bound / larger(c->best.best_cost, 1e-300) - 1;
}

/* A method as it was published, with one exact check at its end. */
static void follow_method(run *r, const samples *data, const options *opt, incumbent *entrant) {
  attempt *own = &entrant->own;
  (opt->method == REALM ? realm : solve_at_fixed_eta)(r, data, opt, own);
  const double cost = incumbent_check(r, data, opt->k, own->at.basis, entrant);
  if (opt->method == REALM)
    return;
  own->history.rows[own->history.count - 1].cost = cost;
  run_report(r, "eta %.3g: %.0f gradients, exact cost %.8g", own->at.eta * square(opt->unit),
             own->counts.gradients, cost * square(opt->unit));
}

/* Whether the options end on an ascent of the exact cost. */
static bool polishes(const options *opt) {
  return opt->method == REALM && !opt->paper && isnan(opt->eta_min);
}

/* A better start may follow, so this only goes far enough to rank it. */
static void polish_briefly(run *r, const contest *c, incumbent *entrant) {
  const polish_limits limits = {.steps = within_budget(BRIEF_BUDGET, c->data, 0, BRIEF_STEPS),
                                .target = entrant == &c->best ? 0 : c->best.best_cost};
  incumbent_polish(r, c->data, c->opt, limits, entrant);
}

static void solve_entrant(run *r, const contest *c, incumbent *entrant) {
  const options *opt = c->opt;
  if (opt->method != REALM || opt->paper) {
    follow_method(r, c->data, opt, entrant);
    return;
  }
  if (c->plan->smoothed_finish) {
    if (!refine(r, c->data, opt, entrant == &c->best ? NULL : &c->best, entrant))
      return;
  } else {
    incumbent_check(r, c->data, opt->k, entrant->own.at.basis, entrant);
    trace_add(&entrant->own.history, &entrant->checked);
  }
  if (polishes(opt))
    polish_briefly(r, c, entrant);
}

static void add_counts(contest *c, work_counts before, const incumbent *entrant) {
  c->out_of_time |= entrant->own.end == TIME_LIMIT;
  c->counts.gradients += entrant->own.counts.gradients - before.gradients;
  c->counts.sweeps += entrant->own.counts.sweeps - before.sweeps;
}

void enter(run *r, contest *c, const double *basis) {
  const bool first = c->best.best_cost < 0;
  if (!first && (c->out_of_time |= run_out_of_time(r)))
    return;
  incumbent *entrant = first ? &c->best : &c->spare;
  if (entrant->exact == NULL) {
    *entrant = incumbent_create(r, c->data, c->opt->k);
    entrant->exact->near = c->plan->checks;
  }
  const size_t mark = memory_mark(r);
  incumbent_restart(r, c->data, c->opt->k, basis, entrant);
  solve_entrant(r, c, entrant);
  memory_release(r, mark);
  add_counts(c, (work_counts){0}, entrant);
  if (entrant->best_cost > c->best.best_cost) {
    const incumbent beaten = c->best;
    c->best = *entrant;
    *entrant = beaten;
  }
}

void reconsider(run *r, contest *c, const double *basis) {
  const double cost = c->best.best_cost;
  const work_counts before = c->best.own.counts;
  if (incumbent_check(r, c->data, c->opt->k, basis, &c->best) > cost && polishes(c->opt))
    polish_briefly(r, c, &c->best);
  add_counts(c, before, &c->best);
}

/* Under a wide gap, peaks differ by far more than their last digits. */
void polish_winner(run *r, contest *c) {
  const options *opt = c->opt;
  if (!polishes(opt) || c->best.own.end != ITERATION_LIMIT || opt->max_iterations > 0)
    return;
  const work_counts before = c->best.own.counts;
  const bool wide = isfinite(c->bound) && gap_of(c) > SAFE_GAP;
  const polish_limits limits = {.steps =
                                    within_budget(FULL_BUDGET, c->data, ASCENT_WINDOW, FULL_STEPS),
                                .least_gain = wide ? opt->tolerance * gap_of(c) / SAFE_GAP : 0};
  incumbent_polish(r, c->data, opt, limits, &c->best);
  add_counts(c, before, &c->best);
}
