#include "inference/table.h"

#include <math.h>

typedef struct {
  const row_layout *layout;
  size_t count;
  const uint8_t *const *features;
  table_arrays out;
  double *stratum_size;
} packing;

/* Sums over each stratum of the values, and of the squares and cubes of their deviations. */
static void stratum_moments(const packing *p, const uint8_t *bytes, double *moments) {
  const row_layout *layout = p->layout;
  zero_doubles(moments, 3 * layout->strata);
  for (size_t unit = 0; unit < layout->units; unit++)
    moments[(size_t)3 * layout->stratum[unit]] += bytes[unit];
  for (size_t unit = 0; unit < layout->units; unit++) {
    double *of = moments + (size_t)3 * layout->stratum[unit];
    const double deviation = bytes[unit] - of[0] / p->stratum_size[layout->stratum[unit]];
    of[1] += square(deviation);
    of[2] += square(deviation) * deviation;
  }
}

static void describe_feature(const packing *p, size_t f, const double *moments) {
  const row_layout *layout = p->layout;
  double expected_squares = 0;
  for (size_t g = 0; g < layout->groups; g++) {
    double mean = 0, variance = 0, third = 0;
    for (size_t s = 0; s < layout->strata; s++) {
      const double size = p->stratum_size[s], share = layout->counts[g * layout->strata + s] / size;
      mean += share * moments[3 * s];
      variance += share * (1 - share) * size / larger(size - 1, 1) * moments[3 * s + 1];
      third += share * (1 - share) * (1 - 2 * share) * moments[3 * s + 2];
    }
    p->out.mean[g * p->count + f] = mean;
    p->out.lean[g * p->count + f] = variance > 0 ? third / (3 * square(variance)) : 0;
    expected_squares += variance / layout->sizes[g];
  }
  for (size_t s = 0; s < layout->strata; s++)
    p->out.total[f] += moments[3 * s];
  for (size_t g = 0; expected_squares > 0 && g < layout->groups; g++)
    p->out.weight[g * p->count + f] =
        (double)(layout->groups - 1) / (2 * expected_squares * layout->sizes[g]);
}

static void pack_strip(run *r, size_t strip, void *context) {
  const packing *p = context;
  const size_t units = p->layout->units, first = strip * STRIP_WIDTH;
  double *moments = RESERVE(r, 3 * p->layout->strata, double);
  uint32_t *words = p->out.words + strip * units * STRIP_WORDS;
  for (size_t c = 0; c < min_size(STRIP_WIDTH, p->count - first); c++) {
    const uint8_t *bytes = p->features[first + c];
    for (size_t unit = 0; unit < units; unit++)
      words[unit * STRIP_WORDS + c % STRIP_WORDS] |= (uint32_t)bytes[unit] << (c / STRIP_WORDS * 8);
    stratum_moments(p, bytes, moments);
    describe_feature(p, first + c, moments);
    run_check(r);
  }
}

void pack_features(run *r, const row_layout *layout, size_t count, const uint8_t *const *features,
                   table_arrays out) {
  packing p = {layout, count, features, out, NEW(r, layout->strata, double)};
  for (size_t unit = 0; unit < layout->units; unit++)
    p.stratum_size[layout->stratum[unit]]++;
  run_tasks(r, divide_up(count, STRIP_WIDTH), pack_strip, &p);
}

/* The largest group's sums follow from the totals. */
static size_t largest_group(const row_layout *layout) {
  size_t largest = 0;
  for (size_t g = 1; g < layout->groups; g++)
    largest = layout->sizes[g] > layout->sizes[largest] ? g : largest;
  return largest;
}

static size_t padded_count(const feature_table *table) {
  return divide_up(table->count, STRIP_WIDTH) * STRIP_WIDTH;
}

/* Lists the places of a run of labels, group by group, in STRIP_ROWS entries for each. */
static void list_members(const uint32_t *labels, size_t count, uint8_t *members, size_t *sizes) {
  for (size_t at = 0; at < count; at++)
    members[(size_t)labels[at] * STRIP_ROWS + sizes[labels[at]]++] = (uint8_t)at;
}

/* A piece of a strip serves all the labellings while it is in the cache. */
const uint32_t *table_sums(run *r, const row_layout *layout, const feature_table *table,
                           size_t count, const uint32_t *labellings) {
  const size_t units = layout->units, groups = layout->groups, lists = count * groups;
  const size_t width = padded_count(table), skipped = largest_group(layout);
  uint32_t *sums = NEW(r, lists * width, uint32_t);
  uint8_t *members = RESERVE(r, lists * STRIP_ROWS, uint8_t);
  size_t *sizes = RESERVE(r, lists, size_t);
  for (size_t first = 0; first < units; first += STRIP_ROWS) {
    memset(sizes, 0, lists * sizeof(size_t));
    for (size_t b = 0; b < count; b++) {
      list_members(labellings + b * units + first, min_size(STRIP_ROWS, units - first),
                   members + b * groups * STRIP_ROWS, sizes + b * groups);
      sizes[b * groups + skipped] = 0;
    }
    for (size_t strip = 0; strip < width / STRIP_WIDTH; strip++)
      for (size_t list = 0; list < lists; list++)
        if (sizes[list] > 0)
          r->kernels->add_bytes(table->words + (strip * units + first) * STRIP_WORDS,
                                members + list * STRIP_ROWS, sizes[list],
                                sums + list * width + strip * STRIP_WIDTH);
    run_check(r);
  }
  return sums;
}

void table_evidence(const row_layout *layout, const feature_table *table, const uint32_t *sums,
                    size_t which, double *deviation, double *evidence) {
  const size_t count = table->count, skipped = largest_group(layout);
  double *rest = deviation + skipped * count;
  copy_doubles(rest, table->total, count);
  for (size_t g = 0; g < layout->groups; g++) {
    const uint32_t *sum = sums + (which * layout->groups + g) * padded_count(table);
    for (size_t f = 0; g != skipped && f < count; f++)
      rest[f] -= deviation[g * count + f] = sum[f];
  }
  zero_doubles(evidence, count);
  for (size_t first = 0; first < count * layout->groups; first += count)
    for (size_t f = 0, at = first; f < count; f++, at++) {
      const double away = deviation[at] -= table->mean[at], leaning = away * table->lean[at];
      evidence[f] += table->weight[at] * square(away) / (1 + (leaning + fabs(leaning)) / 2);
    }
}
