#include "solver/climb.h"

#include "core/util.h"
#include "methods/tuning.h"
#include "solver/exact_ascent.h"
#include "solver/strategy.h"

static void ascend_smoothly(run *r, const samples *data, climb_settings settings, iterate *at,
                            work_counts *counts) {
  oracle *o = plain_oracle(r, data, settings.k, settings.cells, settings.sweeps, counts);
  for (size_t pass = 0; pass < settings.passes; pass++) {
    approach_eta(r, o, settings.eta_fraction, NAN, at);
    const double scale = cost_scale(at);
    inner_settings inner = settings_from_data(at, settings.tolerance);
    /* The cost grows fastest in the first steps, so eta is soon out of date. */
    const bool brief = pass == 0 && settings.passes > 1;
    inner.max_steps = settings.steps / (brief ? 4 : 1);
    inner.patience = settings.patience;
    const outcome end = irbbs(r, o, inner, at, NULL).end;
    const bool rescaled = fabs(log(cost_scale(at) / scale)) > 0.4;
    if (end == TIME_LIMIT || known_peak(r, settings.known, at) != NULL ||
        !(rescaled || (brief && end == ITERATION_LIMIT)))
      break;
  }
}

static void ascend_exactly(run *r, const samples *data, climb_settings settings, iterate *at,
                           work_counts *counts) {
  exact_solver *exact = exact_create(r, data->n, data->m, settings.k, data->amounts);
  exact->near.tolerance = settings.plan_error;
  oracle_evaluate_exactly(r, data, settings.k, exact, false, at);
  const ascent_settings ascent = {.k = settings.k,
                                  .tolerance = settings.tolerance,
                                  .max_steps = settings.exact_steps,
                                  .known = settings.known,
                                  .counts = counts};
  if (settings.exact_steps > 0 && at->value >= settings.least_start)
    exact_ascent(r, data, exact, ascent, at);
}

static void describe(run *r, const samples *data, size_t k, iterate *at, summit *top) {
  top->score = at->eta == 0 ? at->value : at->shape_cost + at->shift_cost;
  top->ceiling = at->eta == 0 ? at->value : larger(at->plan_cost, nextafter(top->score, INFINITY));
  iterate_align(r, data, k, at);
  copy_doubles(top->basis, at->basis, data->d * k);
  for (size_t l = 0; l < k; l++)
    top->shares[l] = at->plan_cost > 0 ? larger(at->moment[l * k + l], 0) / at->plan_cost : 0;
}

bool climb(run *r, const samples *data, climb_settings settings, summit *top, work_counts *counts) {
  const size_t mark = memory_mark(r), k = settings.k;
  iterate at = iterate_create(r, data, k);
  copy_doubles(at.basis, top->basis, data->d * k);
  iterate_restart(r, data, k, &at);
  if (settings.passes > 0)
    ascend_smoothly(r, data, settings, &at, counts);
  if (settings.exact_steps > 0 || settings.checked)
    ascend_exactly(r, data, settings, &at, counts);
  const summit *known = known_peak(r, settings.known, &at);
  if (known != NULL)
    top->score = known->score;
  else
    describe(r, data, k, &at, top);
  memory_release(r, mark);
  return known == NULL;
}
