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

typedef struct {
  const contest *c;
  const double *const *bases;
  incumbent *entrants[MOST_ENTRANTS];
  const incumbent *rival;
} heat;

static void solve_entrant(run *r, size_t index, void *context) {
  const heat *h = context;
  const samples *data = h->c->data;
  const options *opt = h->c->opt;
  incumbent *entrant = h->entrants[index];
  const size_t mark = memory_mark(r);
  incumbent_restart(r, data, opt->k, h->bases[index], entrant);
  if (opt->method != REALM || opt->paper)
    follow_method(r, data, opt, entrant);
  else if (h->c->exact_starts)
    refine_exactly(r, data, opt, entrant);
  else
    refine(r, data, opt, h->rival, entrant);
  memory_release(r, mark);
}

static void keep_if_winner(contest *c, incumbent *entrant) {
  c->out_of_time |= entrant->own.end == TIME_LIMIT;
  c->counts.gradients += entrant->own.counts.gradients;
  c->counts.sweeps += entrant->own.counts.sweeps;
  if (entrant->best_cost > c->best.best_cost) {
    const incumbent beaten = c->best;
    c->best = *entrant;
    *entrant = beaten;
  }
}

/* A task cannot grow the plan of its entrant, as auctions would have it do. */
bool can_enter_together(const contest *c) {
  return plans_for_checks(c->data, c->opt).tolerance == 0;
}

void enter_together(run *r, contest *c, size_t count, const double *const *bases) {
  heat h = {.c = c, .bases = bases, .rival = c->best.best_cost >= 0 ? &c->best : NULL};
  if (h.rival != NULL && (c->out_of_time |= run_out_of_time(r)))
    return;
  incumbent *spare = c->spare;
  for (size_t at = 0; at < count; at++) {
    incumbent *entrant = h.entrants[at] = at == 0 && h.rival == NULL ? &c->best : spare++;
    if (entrant->exact == NULL)
      *entrant = incumbent_create(r, c->data, c->opt->k);
    entrant->exact->near = plans_for_checks(c->data, c->opt);
  }
  /* Tasks report no progress. Taking turns gives the same bits. */
  if (count > 1 && !r->shared->verbose)
    run_tasks(r, count, solve_entrant, &h);
  else
    for (size_t at = 0; at < count; at++)
      solve_entrant(r, at, &h);
  for (size_t at = 0; at < count; at++)
    keep_if_winner(c, h.entrants[at]);
}

void enter(run *r, contest *c, const double *basis) {
  enter_together(r, c, 1, &basis);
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
