#include "features/moments.h"

#include "core/util.h"

/* Tilting a group's rows until their sum is as expected adds the skewness times the distance to the
 * variance. It is counted this many times, as the samples that need it also lack their skewness. */
static const double TILT = 3;

feature_moments moments_create(run *r, const row_layout *layout) {
  const size_t strata = layout->strata;
  double *room = NEW(r, 4 * strata, double);
  for (size_t unit = 0; unit < layout->units; unit++)
    room[layout->stratum[unit]]++;
  return (feature_moments){layout, room, room + strata, room + 2 * strata, room + 3 * strata, NULL};
}

static double deviation_of(const feature_moments *of, size_t unit) {
  return of->bytes[unit] - of->means[of->layout->stratum[unit]];
}

double read_feature(feature_moments *of, const uint8_t *bytes) {
  const row_layout *layout = of->layout;
  double total = 0;
  of->bytes = bytes;
  zero_doubles(of->means, 3 * layout->strata);
  for (size_t unit = 0; unit < layout->units; unit++)
    of->means[layout->stratum[unit]] += bytes[unit];
  for (size_t s = 0; s < layout->strata; s++) {
    total += of->means[s];
    of->means[s] /= of->sizes[s];
  }
  for (size_t unit = 0; unit < layout->units; unit++) {
    const double deviation = deviation_of(of, unit);
    of->squares[layout->stratum[unit]] += square(deviation);
    of->cubes[layout->stratum[unit]] += square(deviation) * deviation;
  }
  return total;
}

static void add_units(sum_moments *sum, double chance, double size, double squares, double cubes) {
  sum->variance += chance * (1 - chance) * size / larger(size - 1, 1) * squares;
  sum->third += chance * (1 - chance) * (1 - 2 * chance) * cubes;
}

void add_stratum(sum_moments *sum, double count, double size, const double *powers) {
  const double mean = powers[0] / size, squares = powers[1] - mean * powers[0];
  sum->mean += count * mean;
  add_units(sum, count / size, size, squares, powers[2] - mean * (powers[1] + 2 * squares));
}

sum_moments shuffled_moments(const feature_moments *of, size_t group) {
  const row_layout *layout = of->layout;
  sum_moments sum = {0, 0, 0};
  for (size_t s = 0; s < layout->strata; s++) {
    const double count = layout->counts[group * layout->strata + s];
    sum.mean += count * of->means[s];
    if (layout->terms == 0)
      add_units(&sum, count / of->sizes[s], of->sizes[s], of->squares[s], of->cubes[s]);
  }
  for (size_t unit = 0; layout->terms > 0 && unit < layout->units; unit++) {
    const double chance = layout->model.chances[unit * layout->groups + group];
    const double deviation = deviation_of(of, unit);
    sum.mean += chance * deviation;
    add_units(&sum, chance, of->sizes[layout->stratum[unit]], square(deviation),
              square(deviation) * deviation);
  }
  return sum;
}

/* How far a unit's label is from its chance. */
static double surprise_of(const row_layout *layout, const uint32_t *labels, size_t unit,
                          size_t group) {
  return (labels[unit] == group) - layout->model.chances[unit * layout->groups + group];
}

double observed_variance_ratio(const feature_moments *of, observed_labels observed, size_t group) {
  const row_layout *layout = of->layout;
  const label_model *model = &layout->model;
  const uint32_t *labels = observed.labels;
  double sum = 0, modelled = 0, information = 0, own_noise = 0, shuffled = 0, shuffled_noise = 0;
  for (size_t unit = 0; unit < layout->units; unit++) {
    const double chance = model->chances[unit * layout->groups + group];
    const double surprise = surprise_of(layout, labels, unit, group);
    sum += surprise * deviation_of(of, unit);
    information += layout->mass[unit] * square(surprise);
    own_noise += layout->noise[unit] * square(surprise);
    shuffled += chance * (1 - chance) * square(deviation_of(of, unit));
    modelled += observed.unseen[unit * layout->groups + group] * square(deviation_of(of, unit));
    shuffled_noise += chance * (1 - chance) * layout->noise[unit];
  }
  if (!(shuffled > 0 && information > 0 && own_noise > 0))
    return 1;
  /* A real effect is no part of the noise, so it is taken out. */
  double variance = 0, third = 0;
  for (size_t unit = 0; unit < layout->units; unit++) {
    const double surprise = surprise_of(layout, labels, unit, group);
    const double leverage = layout->mass[unit] * square(surprise) / information;
    const double residual =
        (surprise * deviation_of(of, unit) - leverage * sum) / larger(1 - leverage, 0.5);
    variance += square(residual);
    third += square(residual) * residual;
  }
  const double usual = shuffled / shuffled_noise * own_noise;
  /* A sum that falls short for want of its far, heavy rows also lacks their variance. */
  const double tilted = variance > 0 ? larger(-TILT * sum * third / variance, 0) : 0;
  return larger(larger(variance, usual) + tilted, modelled) / usual;
}
