#include "solver/guided.h"

#include "bounds/relaxation.h"
#include "core/util.h"
#include "solver/noise.h"
#include "solver/plans.h"
#include "solver/search.h"

/* A little under the gap at which R calls a maximum global. */
static const double PROVEN_GAP = 0.99e-4;
/* With a wider gap there is no saddle point for a multiplier to converge to. */
static const double SADDLE_GAP = 0.05;
/* A second finalist with this share of the first one's score is solved beside it. */
static const double CLOSE_SECOND = 0.994;

static void reconsider_finalist(run *r, contest *c, const summit *finalist) {
  if (finalist->checked && finalist->score > c->best.best_cost)
    reconsider(r, c, finalist->basis);
}

/* `second` can be NULL. Far behind the first, it is quickest to drop once the first is solved. */
static void enter_pair(run *r, contest *c, const summit *first, const summit *second) {
  const double *bases[] = {first->basis, second != NULL ? second->basis : NULL};
  const bool together =
      second != NULL && second->score > CLOSE_SECOND * first->score && can_enter_together(c);
  enter_together(r, c, together ? 2 : 1, bases);
  reconsider_finalist(r, c, first);
  if (second == NULL)
    return;
  if (!together)
    enter(r, c, second->basis);
  reconsider_finalist(r, c, second);
}

static double gap_of(const contest *c) {
  return c->bound / larger(c->best.best_cost, 1e-300) - 1;
}

static relaxation *relax_from_best(run *r, contest *c) {
  incumbent *best = &c->best;
  if (best->checked.value < best->best_cost)
    incumbent_check(r, c->data, c->opt->k, best->best_basis, best);
  relaxation *x = relaxation_create(r, c->data, c->opt->k, &best->exact->plan, best->checked.basis,
                                    best->checked.value);
  c->bound = smaller(c->bound, x->upper);
  return x;
}

static void bound_by_best_plan(run *r, contest *c) {
  const size_t mark = memory_mark(r);
  relax_from_best(r, c);
  memory_release(r, mark);
}

/* Most of the first gap is slack in the bound, and rough steps of the relaxation remove it. */
static void lower_bound(run *r, contest *c, relaxation *x, tightening_record *record) {
  const size_t before = record->steps;
  record->exact_steps = (size_t)c->best.own.counts.exact;
  for (;;) {
    record->bounds[record->steps] = c->bound;
    if (!is_worth_tightening(c->data, c->opt->k, record, c->best.best_cost) || run_out_of_time(r))
      break;
    relaxation_rough_step(r, x, gap_of(c));
    c->bound = smaller(c->bound, x->upper);
    record->steps++;
  }
  if (!record->searched || record->steps > before)
    run_report(r, "upper bound %.8g", c->bound * square(c->opt->unit));
}

static void anneal_from_best(run *r, contest *c, search *s) {
  for (anneal_record record = {0};;) {
    const double before = c->best.best_cost;
    const summit *found = search_by_annealing(r, s, c->best.best_basis, before, gap_of(c), record);
    if (found == NULL)
      return;
    if (found->score > before)
      reconsider(r, c, found->basis);
    record = after_annealing(record, c->best.best_cost / before - 1, c->opt->tolerance);
  }
}

static void enter_new_finalists(run *r, contest *c, search *s) {
  for (const summit *next = search_take_finalist(s); next; next = search_take_finalist(s))
    enter_pair(r, c, next, search_take_finalist(s));
}

static void accept_noise(run *r, contest *c) {
  run_report(r, "the cost is that of sampling noise, so the search is short");
  c->opt->tolerance = larger(c->opt->tolerance, noise_tolerance(c->data));
  c->opt->in_noise = true;
  c->opt->provisional = false;
  c->exact_starts = true;
}

void enter_finalists(run *r, contest *c, const double *given) {
  search *s = search_create(r, c->data, c->opt, given, &c->counts);
  search_wave(r, s);
  c->exact_starts = search_climbs_exactly(s);
  const summit *first = search_take_finalist(s);
  const bool ladder = needs_ladder(c->data, c->opt);
  if (!ladder && search_sees_noise(r, s, first->score)) {
    accept_noise(r, c);
    enter(r, c, search_anneal_from(r, s, first->basis)->basis);
    return;
  }
  c->opt->provisional = true;
  /* The bound falls more quickly from the highest peak, which is often the second. */
  enter_pair(r, c, first, search_take_finalist(s));
  if (ladder && search_sees_noise(r, s, c->best.best_cost)) {
    accept_noise(r, c);
    polish(r, c);
    return;
  }
  relaxation *x = relax_from_best(r, c);
  tightening_record tightened = {0};
  lower_bound(r, c, x, &tightened);
  if (gap_of(c) > SADDLE_GAP)
    c->opt->max_updates = 0;
  const double first_cost = c->best.best_cost;
  if (!is_proven(gap_of(c), c->opt->tolerance)) {
    search_further(r, s, c->best.best_cost, gap_of(c));
    enter_new_finalists(r, c, s);
  }
  anneal_from_best(r, c, s);
  c->opt->provisional = false;
  if (polishes(c->opt) && c->best.own.end == ITERATION_LIMIT && c->opt->max_iterations == 0)
    polish(r, c);
  if (c->best.best_cost > first_cost && gap_of(c) > PROVEN_GAP)
    bound_by_best_plan(r, c);
  tightened.searched = true;
  lower_bound(r, c, x, &tightened);
  c->out_of_time |= run_out_of_time(r);
}

/* More digits are worth their time only while they might prove the maximum global. */
outcome tighten(run *r, contest *c) {
  enum { MAX_STEPS = 1000 };
  const double proof = (1 + PROVEN_GAP) * c->best.best_cost;
  relaxation *x = relax_from_best(r, c);
  for (size_t steps = 0;; steps++) {
    const double enough = larger(proof, x->lower / (1 - (x->lower <= proof ? 1e-5 : 1e-3)));
    c->bound = smaller(c->bound, x->upper);
    if (c->bound <= enough + DBL_EPSILON * DBL_EPSILON)
      return CONVERGED;
    if (steps == MAX_STEPS || run_out_of_time(r))
      return steps == MAX_STEPS ? ITERATION_LIMIT : TIME_LIMIT;
    relaxation_step(r, x, steps + 1 == MAX_STEPS ? INFINITY : enough);
  }
}
