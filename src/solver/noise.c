#include "solver/noise.h"

#include "core/sort.h"
#include "core/util.h"
#include "solver/effort.h"
#include "solver/plans.h"

/* The squared distance between the means is within a factor NOISE_SHIFT of chance,
 * and the cost falls with the size by at least the power NOISE_DECAY, or less for many axes. */
static const double NOISE_SHIFT = 3, NOISE_DECAY = 0.6;
/* Such a cost varies by a tenth from one pair of samples to the next, at any size. Its last digits
 * are pursued only while they are cheap. */
static const double NOISE_TOLERANCE_PER_POINT = 7e-7, MOST_NOISE_TOLERANCE = 0.4;
/* Settings beyond these ask for more than a short search. */
static const double PLAIN_TOLERANCE = 1e-5;
enum { PLAIN_STARTS = 16 };
/* The share of equal values from which they count. */
static const double ATOM = 0.02;
enum { TIE_PROBES = 1000 };

/* The share of the points whose first coordinate is that of another, in either sample. */
static double shared_points(run *r, const samples *data) {
  const size_t mark = memory_mark(r), total = point_count(data);
  keyed *values = RESERVE(r, total, keyed);
  for (size_t v = 0; v < total; v++)
    values[v] = (keyed){data->points[v] + (v < data->n ? data->shift[0] : 0), (uint32_t)v};
  sort_keyed(r, values, total);
  size_t shared = 0;
  for (size_t v = 1; v < total; v++)
    shared += values[v].key - values[v - 1].key < 16 * DBL_EPSILON;
  memory_release(r, mark);
  return (double)shared / (double)total;
}

/* Points that both samples have, or a column with few values, give noise narrow peaks that are far
 * above its others. */
static bool has_atoms(run *r, const samples *data) {
  if (shared_points(r, data) > ATOM)
    return true;
  const size_t pairs = min_size(data->n - 1, TIE_PROBES);
  for (size_t l = 0; l < data->d; l++) {
    const double *column = data->points + l * point_count(data) + (data->n - 1 - pairs) / 2;
    size_t ties = 0;
    for (size_t v = 0; v < pairs; v++)
      ties += column[v] == column[v + 1];
    if ((double)ties > ATOM * (double)pairs)
      return true;
  }
  return false;
}

static double effective_size(const samples *data) {
  double squares = 0;
  for (size_t v = 0; v < point_count(data); v++)
    squares += square(data->weights[v]);
  return 1 / squares;
}

bool is_sampling_noise(run *r, const samples *data, const options *opt, double cost,
                       const samples *part, double part_cost) {
  if (opt->starts > PLAIN_STARTS || opt->tolerance < PLAIN_TOLERANCE || opt->max_iterations > 0 ||
      opt->start != NULL || !is_automatic(opt) || has_far_points(data))
    return false;
  const double shift = squared_shift(data), chance = total_variance(data, true);
  /* The cost of noise in k dimensions falls by the power 2 / k. In small samples the fit of the
   * axes adds a part that falls faster. */
  const double least_decay = needs_ladder(data, opt) ? 0 : NOISE_DECAY / 2;
  const double decay = clamp(2 * NOISE_DECAY / (double)opt->k, least_decay, NOISE_DECAY);
  return shift < NOISE_SHIFT * chance && NOISE_SHIFT * shift > chance &&
         cost < part_cost * pow(effective_size(part) / effective_size(data), decay) &&
         !has_atoms(r, data);
}

double noise_tolerance(const samples *data) {
  return smaller(NOISE_TOLERANCE_PER_POINT * (double)point_count(data), MOST_NOISE_TOLERANCE);
}
