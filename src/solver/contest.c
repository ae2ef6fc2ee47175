#include "solver/contest.h"

#include "core/util.h"
#include "methods/fixed_eta.h"
#include "methods/realm.h"
#include "solver/plans.h"
#include "solver/refine.h"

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

void enter(run *r, contest *c, const double *basis) {
  const options *opt = c->opt;
  incumbent *entrant = &c->best;
  if (c->best.best_cost >= 0) {
    c->out_of_time |= run_out_of_time(r);
    if (c->out_of_time)
      return;
    if (c->next.exact == NULL)
      c->next = incumbent_create(r, c->data, opt->k);
    entrant = &c->next;
  }
  const size_t mark = memory_mark(r);
  entrant->exact->near = plans_for_checks(c->data, opt);
  incumbent_restart(r, c->data, opt->k, basis, entrant);
  if (opt->method != REALM || opt->paper)
    follow_method(r, c->data, opt, entrant);
  else if (c->exact_starts)
    refine_exactly(r, c->data, opt, entrant);
  else
    refine(r, c->data, opt, entrant != &c->best ? &c->best : NULL, entrant);
  memory_release(r, mark);
  c->out_of_time |= entrant->own.end == TIME_LIMIT;
  c->counts.gradients += entrant->own.counts.gradients;
  c->counts.sweeps += entrant->own.counts.sweeps;
  if (entrant->best_cost > c->best.best_cost) {
    const incumbent beaten = c->best;
    c->best = *entrant;
    *entrant = beaten;
  }
}

bool polishes(const options *opt) {
  return opt->method == REALM && isnan(opt->eta_min);
}

void polish(run *r, contest *c) {
  const double counted = c->best.own.counts.gradients;
  c->best.own.end = incumbent_polish(r, c->data, c->opt, &c->best);
  c->counts.gradients += c->best.own.counts.gradients - counted;
}

void reconsider(run *r, contest *c, const double *basis) {
  const double before = c->best.best_cost;
  if (incumbent_check(r, c->data, c->opt->k, basis, &c->best) > before && polishes(c->opt))
    polish(r, c);
}
