#include "methods/fixed_eta.h"

#include "core/util.h"
#include "methods/fixed_step.h"
#include "methods/tuning.h"

static const double USUAL_ETA_FRACTION = 0.03;
enum { MAX_STEPS = 5000 };

void solve_at_fixed_eta(run *r, const samples *data, const options *opt, attempt *c) {
  oracle *o = oracle_for(r, data, opt, &c->counts);
  iterate *at = &c->at;
  if (opt->paper && !isnan(opt->eta))
    o->eta = larger(opt->eta, oracle_least_eta(o, at));
  else
    approach_eta(r, o, USUAL_ETA_FRACTION, opt->eta, at);
  inner_settings settings = opt->paper ? settings_from_paper(largest_cost(r, data), opt->unit,
                                                             opt->tolerance * largest_weight(data))
                                       : settings_from_data(at, opt->tolerance);
  settings.max_steps = MAX_STEPS;
  settings = with_options(settings, opt);
  c->counts.outer = 1;
  c->history.outer = 1;
  c->end = opt->method == IRBBS ? irbbs(r, o, settings, at, &c->history).end
                                : fixed_step_ascent(r, o, opt, settings, at, &c->history);
}
