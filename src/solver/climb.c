#include "solver/climb.h"

#include "core/util.h"
#include "methods/tuning.h"
#include "solver/effort.h"
#include "solver/exact_ascent.h"

/* An ascent slows down, so it has at most about this many times its recent gain left in it. */
static const double GAINS_LEFT = 3;

static bool is_known(const run *r, const climb_settings *settings, const iterate *at) {
  const summit *known = settings->known ? peak_at(r, settings->known, at->basis) : NULL;
  const bool comparable = at->eta == 0 && known != NULL && known->checked;
  return known != NULL && (!comparable || at->value < known->score);
}

static bool is_futile(const run *r, const void *context, const iterate *at, double gain) {
  const climb_settings *settings = context;
  return at->value + GAINS_LEFT * gain < settings->target || is_known(r, settings, at);
}

static outcome ascend(run *r, oracle *o, climb_settings settings, iterate *at) {
  outcome end = CONVERGED;
  for (size_t pass = 0; pass < settings.max_passes; pass++) {
    approach_eta(r, o, settings.eta_fraction, NAN, at);
    const double scale = cost_scale(at);
    inner_settings inner = settings_from_data(at, settings.tolerance);
    /* The cost grows fastest in the first steps, so eta is soon out of date. */
    const bool brief = pass == 0 && settings.max_passes > 1;
    inner.max_steps = settings.max_steps / (brief ? 4 : 1);
    inner.patience = SLOW_GRADIENT_SWEEPS;
    end = irbbs(r, o, inner, at, NULL).end;
    const bool rescaled = fabs(log(cost_scale(at) / scale)) > 0.4;
    if (end == TIME_LIMIT || is_known(r, &settings, at) ||
        !(rescaled || (brief && end == ITERATION_LIMIT)))
      break;
  }
  return end;
}

work_counts climb(run *r, const samples *data, climb_settings settings, summit *top) {
  const size_t mark = memory_mark(r), k = settings.k;
  work_counts counts = {0};
  oracle *o =
      oracle_for(r, data, &(options){.method = IRBBS, .k = k, .cells = settings.cells}, &counts);
  o->max_sweeps = 100;
  exact_solver *exact = exact_create(r, data->n, data->m, k, data->amounts);
  exact->near.tolerance = settings.plan_error;
  iterate at = iterate_create(r, data, k);
  copy_doubles(at.basis, top->basis, data->d * k);
  iterate_restart(r, data, k, &at);
  const bool may_go_exact = settings.exact_steps > 0;
  const bool needs_exact = (top->sharp && may_go_exact) || ascend(r, o, settings, &at) == STALLED;
  if (at.evaluated && is_known(r, &settings, &at)) {
    top->score = -1;
    memory_release(r, mark);
    return counts;
  }
  const bool goes_exact = needs_exact && may_go_exact;
  if (settings.exact || goes_exact)
    oracle_evaluate_exactly(r, data, k, exact, false, &at);
  const ascent_settings ascent = {.k = k,
                                  .tolerance = 3 * settings.tolerance,
                                  .max_steps = settings.exact_steps,
                                  .counts = &counts,
                                  .is_futile = is_futile,
                                  .context = &settings};
  if (goes_exact)
    exact_ascent(r, data, exact, ascent, &at);
  top->checked = at.eta == 0;
  top->score = top->checked ? at.value : at.shape_cost + at.shift_cost;
  top->score = is_known(r, &settings, &at) ? -1 : top->score;
  iterate_align(r, data, k, &at);
  copy_doubles(top->basis, at.basis, data->d * k);
  for (size_t l = 0; l < k; l++)
    top->shares[l] = at.plan_cost > 0 ? larger(at.moment[l * k + l], 0) / at.plan_cost : 0;
  memory_release(r, mark);
  return counts;
}
