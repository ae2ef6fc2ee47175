#include "methods/tuning.h"

#include "core/util.h"

/* The cost of changing shape, which is all that the plan affects. Beside a large shift, a small
 * part of it matters little. */
double cost_scale(const iterate *at) {
  const double scale = larger(at->shape_cost, 0.03 * at->shift_cost);
  return larger(smaller(scale, at->spread), larger(1e-12 * at->spread, 1e-100));
}

double eta_share(double fraction, size_t k) {
  return fraction * smaller(1, 2 / (double)k);
}

void approach_eta(run *r, oracle *o, double fraction, double eta, iterate *at) {
  enum { MAX_STAGES = 200 };
  fraction = eta_share(fraction, o->settings.k);
  o->eta = at->evaluated ? at->eta : larger(at->spread / 2, 1e-100);
  for (size_t stage = 0; stage < MAX_STAGES; stage++) {
    const double target =
        larger(isnan(eta) ? fraction * cost_scale(at) : eta, oracle_least_eta(o, at));
    o->eta = larger(target, o->eta / 5);
    /* An evaluation is needed before the scale is known, and one with entropy before a step. */
    if (at->evaluated && at->eta > 0 && (o->eta == target || run_out_of_time(r)))
      return;
    oracle_evaluate(r, o, at, ROUGH_RESIDUAL, at);
  }
}

static size_t cells_for(const options *opt) {
  const size_t usual = opt->paper ? SIZE_MAX : opt->k <= 2 ? 2048 : 4096;
  return opt->cells > 0 ? opt->cells : usual;
}

double swept_pairs(const samples *data, const options *opt) {
  return (double)swept_points(data->n, cells_for(opt)) *
         (double)swept_points(data->m, cells_for(opt));
}

oracle *oracle_for(run *r, const samples *data, const options *opt, work_counts *counts) {
  const bool updates = opt->method == REALM && opt->progress_factor > 0;
  return oracle_create(r, data,
                       (oracle_settings){.k = opt->k,
                                         .cells = cells_for(opt),
                                         .max_updates = updates ? opt->max_updates : 0,
                                         .plain = opt->paper},
                       counts);
}

double largest_weight(const samples *data) {
  double largest = 0;
  for (size_t v = 0; v < point_count(data); v++)
    largest = larger(largest, data->weights[v]);
  return largest;
}

inner_settings with_options(inner_settings settings, const options *opt) {
  if (!isnan(opt->theta))
    settings.theta = opt->theta;
  if (opt->max_iterations > 0)
    settings.max_steps = opt->max_iterations;
  return settings;
}
