#include "solver/climb.h"

#include "core/util.h"
#include "solver/tuning.h"

double climb(run *r, const samples *data, const options *opt, climb_settings settings,
             double *basis, work_counts *counts) {
  const size_t mark = memory_mark(r), k = opt->k;
  oracle *o = oracle_for(r, data, &(options){.method = IRBBS, .k = k, .cells = opt->cells}, counts);
  o->max_sweeps = TUNE("CSWEEPS", 100);
  iterate at = iterate_create(r, data, k);
  copy_doubles(at.basis, basis, data->d * k);
  iterate_restart(r, data, k, &at);
  for (size_t pass = 0; pass < settings.max_passes; pass++) {
    approach_eta(r, o, settings.eta_fraction, NAN, &at);
    const double scale = cost_scale(&at);
    inner_settings inner = settings_from_data(&at, settings.tolerance);
    inner.max_steps =
        pass == 0 && settings.max_passes > 1 ? settings.max_steps / 4 : settings.max_steps;
    const outcome end = irbbs(r, o, inner, &at, NULL).end;
    const bool rescaled = fabs(log(cost_scale(&at) / scale)) > TUNE("RESCALE", 0.4);
    if (end == TIME_LIMIT || (!rescaled && (end != ITERATION_LIMIT || pass > 0)))
      break;
  }
  double score = at.shape_cost + at.shift_cost;
  if (settings.exact) {
    oracle_evaluate_exactly(r, data, k, exact_create(r, data->n, data->m, k, data->amounts), &at);
    score = at.value;
  }
  iterate_align(r, data, k, &at);
  copy_doubles(basis, at.basis, data->d * k);
  memory_release(r, mark);
  return score;
}
