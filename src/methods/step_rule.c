#include "methods/step_rule.h"

#include <math.h>
#include <stdbool.h>

#include "core/util.h"

step_rule step_rule_create(double first_step, double unit) {
  return (step_rule){.step = first_step, .least = 1e-10 * unit, .most = 1e10 * unit, .psi = 0.05};
}

/* The paper's tau_new, or infinity where it is undefined or negative. */
static double terminating_step(const step_rule *rule, double long_step, double short_step) {
  const double a = (rule->last_short - short_step) /
                   (rule->last_short * short_step * (rule->last_long - long_step));
  const double b = a * rule->last_long + 1 / rule->last_short;
  const double step = b * b >= 4 * a ? 2 / (b + sqrt(b * b - 4 * a)) : 0;
  return step > 0 ? step : INFINITY;
}

void step_rule_update(step_rule *rule, double ss, double sy, double yy) {
  const double long_step = ss / fabs(sy), short_step = fabs(sy) / yy;
  if (!(isfinite(long_step) && short_step > 0))
    return;
  const bool take_short = short_step / long_step < rule->psi;
  double step = long_step;
  if (rule->last_long == 0)
    step = short_step;
  else if (take_short)
    step = smaller(smaller(rule->last_short, short_step),
                   terminating_step(rule, long_step, short_step));
  rule->step = smaller(larger(step, rule->least), rule->most);
  rule->psi = take_short ? rule->psi / 1.02 : rule->psi * 1.02;
  rule->last_long = long_step;
  rule->last_short = short_step;
}
