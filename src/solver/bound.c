#include "solver/bound.h"

#include "core/util.h"
#include "solver/constants.h"

/* A little under the gap at which R calls a maximum global. */
static const double PROVEN_GAP = 0.99e-4;

relaxation *relax_from_best(run *r, contest *c) {
  incumbent *best = &c->best;
  if (best->checked.value < best->best_cost)
    incumbent_check(r, c->data, c->opt->k, best->best_basis, best);
  relaxation *x = relaxation_create(r, c->data, c->opt->k, &best->exact->plan, best->checked.basis,
                                    best->checked.value);
  c->bound = smaller(c->bound, x->upper);
  return x;
}

/* The first step can gain little and yet prepare the second. A gap above 1 will stay wide. */
void lower_bound(run *r, contest *c, relaxation *x) {
  const size_t most = within_budget(BOUND_BUDGET, c->data, 2, BOUND_STEPS);
  const double least_gain = c->data->n > QUICK_SIZE ? LARGE_BOUND_GAIN : BOUND_GAIN;
  for (size_t step = 0; step < most && gap_of(c) > CLOSE_GAP && !run_out_of_time(r); step++) {
    const double gap = gap_of(c);
    relaxation_rough_step(r, x, gap);
    c->bound = smaller(c->bound, x->upper);
    const bool slow = step > 0 && gap - gap_of(c) < larger(least_gain * gap, CLOSE_GAP);
    if (slow || gap_of(c) > 1)
      break;
  }
  run_report(r, "upper bound %.8g", c->bound * square(c->opt->unit));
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
