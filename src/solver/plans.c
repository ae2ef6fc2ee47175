#include "solver/plans.h"

#include "core/util.h"

/* With fewer axes, cells stand for the points well enough. */
enum { LADDER_AXES = 4 };
/* Up to this many points a side, the search can afford to climb on all of them. */
enum { WHOLE_POINTS = 3600 };
/* From this many points a side in three dimensions, auctions are quicker than a warm simplex. */
enum { SLOW_SIMPLEX_POINTS = 8192 };
/* An exact plan takes time in proportion to the points, the lesser side's number of them to the
 * power 0.4, and the third and fourth axes. EXACT_WORK of that is a few seconds. */
static const double EXACT_WORK = 2.5e7;
/* As a multiple of the median squared radius. */
static const double WILDEST_VARIANCE = 100;

/* An auction has one step for all points, which a few very far ones would set. */
static bool has_tame_tails(const samples *data) {
  const double typical = data->radii[data->n / 2] + data->radii[data->n + data->m / 2];
  return total_variance(data, false) < WILDEST_VARIANCE * typical;
}

static bool has_slow_plans(const samples *data, size_t k) {
  const double work =
      (double)point_count(data) * pow((double)data->m, 0.4) * smaller((double)k - 2, 2);
  return work > EXACT_WORK && has_tame_tails(data) && !is_translation(data);
}

bool needs_ladder(const samples *data, const options *opt) {
  return (opt->k >= LADDER_AXES || has_slow_plans(data, opt->k)) && data->m > LADDER_POINTS &&
         data->n > WHOLE_POINTS && is_automatic(opt) && has_tame_tails(data);
}

double final_tolerance(const samples *data, const options *opt) {
  return has_slow_plans(data, opt->k) ? opt->plan_tolerance : 0;
}

/* The last check can then serve as the final plan. */
near_request plans_for_checks(const samples *data, const options *opt) {
  const double tolerance = final_tolerance(data, opt);
  if (tolerance > 0)
    return (near_request){tolerance, 0, true};
  const bool slow = needs_ladder(data, opt) || (opt->k > 2 && data->m > SLOW_SIMPLEX_POINTS &&
                                                is_automatic(opt) && has_tame_tails(data));
  return (near_request){slow ? RUNG_PLAN_ERROR : 0, 0, false};
}
