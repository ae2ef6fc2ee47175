#include "solver/strategy.h"

#include "core/util.h"
#include "methods/tuning.h"
#include "solver/constants.h"

size_t within_budget(size_t budget, const samples *data, size_t fewest, size_t most) {
  return min_size(max_size(budget / point_count(data), fewest), most);
}

size_t rough_cells(const samples *data) {
  return min_size(max_size(data->m / CELL_POINTS, FEWEST_CELLS), MOST_CELLS);
}

oracle *plain_oracle(run *r, const samples *data, size_t k, size_t cells, size_t max_sweeps,
                     work_counts *counts) {
  oracle *o = oracle_for(r, data, &(options){.method = IRBBS, .k = k, .cells = cells}, counts);
  o->max_sweeps = max_sweeps;
  return o;
}

static double typical_radius(const samples *data) {
  return data->radii[data->n / 2] + data->radii[data->n + data->m / 2];
}

/* An auction has one step for all points, which a few very far ones would set. */
static bool has_tame_tails(const samples *data) {
  return total_variance(data, false) < WILDEST_VARIANCE * typical_radius(data);
}

/* An exact plan takes time in proportion to the points, the lesser side's number of them to the
 * power 0.4, and the third and fourth axes. */
static bool has_slow_plans(const samples *data, size_t k) {
  const double work =
      (double)point_count(data) * pow((double)data->m, 0.4) * smaller((double)k - 2, 2);
  return work > SLOW_PLAN_WORK && has_tame_tails(data) && !is_translation(data);
}

/* The simplex grows with the points and a sweep with their pairs. On a line, exact transport is
 * only a sort. A caller who sets the smoothing gets it. */
static bool prefers_simplex(const samples *data, const options *opt) {
  const bool quicker =
      opt->k == 1 ? data->n > FIRST_SIZE
                  : SIMPLEX_PAIRS * (double)(point_count(data) * opt->k) < swept_pairs(data, opt);
  return quicker && is_automatic(opt);
}

/* Even a single start is quicker by way of subsamples. The caller's own start is taken to be near a
 * peak, unless an ascent from it on all points would be slow. */
static bool is_searched(const options *opt, bool auctioned) {
  if (opt->method > IRBBS || opt->paper || opt->random_start)
    return false;
  return opt->starts != 1 || (opt->start == NULL ? is_automatic(opt) : auctioned);
}

static void add_rung(strategy *plan, size_t size, engine by) {
  plan->sizes[plan->rungs] = size;
  plan->engines[plan->rungs++] = by;
}

/* They end at a third of the larger sample, and leave all points to the finalists. */
static void add_auction_rungs(strategy *plan, size_t largest) {
  size_t part = 1;
  while (largest / part / 3 > AUCTION_SIZE)
    part *= 3;
  for (; part > 1; part /= 3)
    add_rung(plan, largest / part, AUCTIONS);
}

static void add_rungs(strategy *plan, const samples *data, const options *opt, bool auctioned) {
  const engine usual = opt->k == 1 ? SIMPLEX : SINKHORN;
  /* Each is three times the last, and at most two fifths of the larger sample. */
  for (size_t size = FIRST_SIZE; 5 * size < 2 * min_size(data->n, QUICK_SIZE + 1); size *= 3)
    add_rung(plan, size, usual);
  plan->quick_rungs = plan->rungs + (data->n <= QUICK_SIZE);
  if (auctioned)
    add_auction_rungs(plan, data->n);
  else
    add_rung(plan, 0, usual);
}

strategy choose_strategy(const samples *data, const options *opt) {
  const bool slow = has_slow_plans(data, opt->k);
  const bool suits_auctions = is_automatic(opt) && data->m > AUCTION_SIZE && has_tame_tails(data);
  const bool auctioned = suits_auctions && data->n > QUICK_SIZE && (opt->k >= AUCTION_AXES || slow);
  strategy plan = {.searched = is_searched(opt, auctioned),
                   .plan_tolerance = slow ? opt->plan_tolerance : 0};
  plan.smoothed_finish = !plan.searched || !(auctioned || prefers_simplex(data, opt));
  add_rungs(&plan, data, opt, auctioned);
  /* The last check can then serve as the final plan. */
  if (plan.plan_tolerance > 0)
    plan.checks = (near_request){plan.plan_tolerance, 0, true};
  else if (auctioned || (suits_auctions && opt->k > 2 && data->m > THREE_AXES_AUCTION_SIZE))
    plan.checks.tolerance = AUCTION_ERROR;
  return plan;
}
