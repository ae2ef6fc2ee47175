#include "features/table.h"

#include <math.h>

#include "design/covariates.h"
#include "design/shuffles.h"

/* In bytes squared. A sum that varies less is all but fixed, and holds no evidence. */
static const double LEAST_VARIANCE = 1e-3;
static const double FAINT_SHARE = 0.1, FULL_SHARE = 0.9999;

typedef struct {
  const row_layout *layout;
  partition strata;
  size_t count;
  const uint8_t *const *features;
  observed_labels observed;
  table_arrays out;
} packing;

static void keep_moments(table_arrays out, size_t at, sum_moments sum) {
  out.mean[at] = sum.mean;
  if (sum.variance >= LEAST_VARIANCE) {
    out.weight[at] = 1 / (2 * sum.variance);
    out.lean[at] = sum.third / (3 * square(sum.variance));
  }
}

static void describe_feature(const packing *p, size_t f, feature_moments *moments) {
  p->out.total[f] = read_feature(moments, p->features[f]);
  for (size_t g = 0, at = f; g < p->layout->groups; g++, at += p->count) {
    keep_moments(p->out, at, shuffled_moments(moments, g));
    if (p->observed.labels != NULL && p->out.weight[at] > 0)
      p->out.observed_weight[at] =
          p->out.weight[at] / observed_variance_ratio(moments, p->observed, g);
  }
}

static void sum_powers(const run *r, const uint32_t *strip, const uint32_t *units, size_t count,
                       double powers[STRIP_WIDTH][3]) {
  uint32_t piece[3 * STRIP_WIDTH];
  zero_doubles(powers[0], (size_t)3 * STRIP_WIDTH);
  for (size_t first = 0; first < count; first += STRIP_ROWS) {
    r->kernels->byte_powers(strip, units + first, min_size(STRIP_ROWS, count - first), piece);
    for (size_t at = 0; at < (size_t)3 * STRIP_WIDTH; at++)
      powers[at % STRIP_WIDTH][at / STRIP_WIDTH] += piece[at];
  }
}

/* The same for the features of one strip, from number `first`, in a design with no model. */
static void describe_strip(run *r, const packing *p, const uint32_t *strip, size_t first) {
  const size_t mark = memory_mark(r), groups = p->layout->groups, strata = p->strata.keys;
  const size_t width = min_size(STRIP_WIDTH, p->count - first);
  sum_moments *sums = NEW(r, groups * width, sum_moments);
  for (size_t s = 0; s < strata; s++) {
    const size_t begin = part_begin(&p->strata, s), size = p->strata.ends[s] - begin;
    double powers[STRIP_WIDTH][3];
    sum_powers(r, strip, p->strata.members + begin, size, powers);
    for (size_t c = 0; c < width; c++)
      p->out.total[first + c] += powers[c][0];
    for (size_t g = 0; g < groups; g++)
      for (size_t c = 0; c < width && p->layout->counts[g * strata + s] > 0; c++)
        add_stratum(sums + g * width + c, p->layout->counts[g * strata + s], (double)size,
                    powers[c]);
  }
  for (size_t at = 0; at < groups * width; at++)
    keep_moments(p->out, at / width * p->count + first + at % width, sums[at]);
  memory_release(r, mark);
  run_check(r);
}

static void pack_strip(run *r, size_t strip, void *context) {
  const packing *p = context;
  const size_t units = p->layout->units, first = strip * STRIP_WIDTH;
  const size_t width = min_size(STRIP_WIDTH, p->count - first);
  uint32_t *words = p->out.words + strip * units * STRIP_WORDS;
  for (size_t begin = 0; begin < units; begin += STRIP_ROWS)
    for (size_t c = 0; c < width; c++) {
      const uint8_t *bytes = p->features[first + c];
      for (size_t unit = begin; unit < min_size(begin + STRIP_ROWS, units); unit++)
        words[unit * STRIP_WORDS + c % STRIP_WORDS] |= (uint32_t)bytes[unit]
                                                       << (c / STRIP_WORDS * 8);
    }
  if (p->layout->model.chances == NULL) {
    describe_strip(r, p, words, first);
    return;
  }
  feature_moments moments = moments_create(r, p->layout);
  for (size_t c = 0; c < width; c++) {
    describe_feature(p, first + c, &moments);
    run_check(r);
  }
}

void pack_features(run *r, const row_layout *layout, size_t count, const uint8_t *const *features,
                   observed_labels observed, table_arrays out) {
  const partition strata = partition_by(r, layout->units, layout->stratum, layout->strata);
  run_tasks(r, divide_up(count, STRIP_WIDTH), pack_strip,
            &(packing){layout, strata, count, features, observed, out});
}

void clear_leans(size_t count, size_t groups, size_t separations, const uint32_t *values,
                 double *lean) {
  for (size_t g = 0; g < groups; g++)
    for (size_t at = 0; at < separations; at++)
      lean[g * count + values[at]] = 0;
}

feature_table narrow_table(run *r, const feature_table *table, const row_layout *layout,
                           const partition *strata) {
  const size_t count = table->count;
  const table_arrays out = {.total = NEW(r, count, double),
                            .mean = NEW(r, 2 * count, double),
                            .weight = NEW(r, 2 * count, double),
                            .lean = NEW(r, 2 * count, double)};
  const packing p = {.layout = layout, .strata = *strata, .count = count, .out = out};
  for (size_t first = 0; first < count; first += STRIP_WIDTH)
    describe_strip(r, &p, table->words + table_words(first, table->units), first);
  clear_leans(count, 2, table->separations, table->values, out.lean);
  feature_table narrowed = *table;
  narrowed.total = out.total;
  narrowed.mean = out.mean;
  narrowed.weight = out.weight;
  narrowed.lean = out.lean;
  narrowed.freedom = (double)(layout->units - layout->strata);
  return narrowed;
}

static size_t padded_count(const feature_table *table) {
  return divide_up(table->count, STRIP_WIDTH) * STRIP_WIDTH;
}

/* Lists the places of a run of labels, group by group, in STRIP_ROWS entries for each. */
static void list_members(const uint32_t *labels, size_t count, uint32_t *members, size_t *sizes) {
  for (size_t at = 0; at < count; at++)
    members[(size_t)labels[at] * STRIP_ROWS + sizes[labels[at]]++] = (uint32_t)at;
}

/* A piece of a strip serves all the labellings while it is in the cache. */
const uint32_t *table_sums(run *r, const row_layout *layout, const feature_table *table,
                           size_t count, const uint32_t *labellings) {
  const size_t units = layout->units, groups = layout->groups, lists = count * groups;
  const size_t width = padded_count(table), skipped = largest_group(layout);
  uint32_t *sums = NEW(r, lists * width, uint32_t);
  uint32_t *members = RESERVE(r, lists * STRIP_ROWS, uint32_t);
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

const uint32_t *member_sums(run *r, const row_layout *layout, const feature_table *table,
                            size_t count, size_t size, const uint32_t *members) {
  const size_t width = padded_count(table), lesser = 1 - largest_group(layout);
  uint32_t *sums = NEW(r, 2 * count * width, uint32_t);
  for (size_t f = 0; f < width; f += STRIP_WIDTH) {
    for (size_t b = 0; b < count; b++)
      for (size_t first = 0; first < size; first += STRIP_ROWS)
        r->kernels->add_bytes(table->words + table_words(f, table->units),
                              members + b * size + first, min_size(STRIP_ROWS, size - first),
                              sums + (2 * b + lesser) * width + f);
    if (size > STRIP_ROWS)
      run_check(r);
  }
  return sums;
}

evidence_room evidence_create(run *r, const row_layout *layout, const feature_table *table) {
  return (evidence_room){RESERVE(r, table->count * layout->groups, double),
                         RESERVE(r, table->count, double), RESERVE(r, table->count, double),
                         RESERVE(r, table->separations, double),
                         RESERVE(r, layout->groups, double)};
}

static void unpack_sums(const row_layout *layout, const feature_table *table, const uint32_t *sums,
                        size_t which, double *by_group) {
  const size_t count = table->count, skipped = largest_group(layout);
  double *rest = by_group + skipped * count;
  copy_doubles(rest, table->total, count);
  for (size_t g = 0; g < layout->groups; g++) {
    const uint32_t *sum = sums + (which * layout->groups + g) * padded_count(table);
    for (size_t f = 0; g != skipped && f < count; f++)
      rest[f] -= by_group[g * count + f] = sum[f];
  }
}

/* The half chi-square of these groups that is about as rare as `evidence` says, by Laurent and
 * Massart's bound. */
static double on_scale_of(size_t groups, double evidence) {
  const double others = (double)(groups - 2) / 2;
  return evidence > 0 ? others + evidence + sqrt(2 * others * evidence) : 0;
}

/* The chi-square of many groups hides one that stands alone. `evidence` has the largest of a single
 * group, which pays for that choice. */
static void allow_for_odd_group(size_t groups, size_t count, const double *squares,
                                double *evidence) {
  const double choice = log((double)groups);
  for (size_t f = 0; f < count; f++)
    evidence[f] = larger(squares[f], on_scale_of(groups, evidence[f] - choice));
}

/* What the likelihood ratio of a normal model has beyond the score, when this share of the variance
 * is explained. Below FAINT_SHARE that is next to nothing, and bytes cannot resolve it past
 * FULL_SHARE. */
static double likelihood_gain(double share, double freedom) {
  const double kept = smaller(share, FULL_SHARE);
  return share > FAINT_SHARE ? -freedom / 2 * (log(1 - kept) + kept) : 0;
}

/* `out.evidence` has the largest evidence of a single group. */
static void find_gains(const feature_table *table, size_t groups, evidence_room out) {
  const double between = (double)(groups - 1), within = table->freedom - between;
  for (size_t at = 0; at < table->separations; at++) {
    const size_t f = table->values[at];
    out.gains[at] = likelihood_gain(2 * out.evidence[f] / table->freedom, table->freedom);
    if (groups > 2 && within > 0)
      out.gains[at] =
          larger(out.gains[at], likelihood_gain((2 * out.squares[f] - between) / within, within));
  }
}

/* Minus the logarithm of Chernoff's bound on a half chi-square of this mean. */
static double sum_evidence(double sum, double mean) {
  return sum > mean ? sum - mean - mean * log(sum / mean) : 0;
}

static void add_up_levels(const feature_table *table, size_t groups, evidence_room out) {
  const double each = (double)(groups - 1) / 2;
  for (size_t at = 0; at < table->sum_count; at++) {
    double sum = 0, mean = 0;
    for (size_t f = table->firsts[at]; f < table->ends[at]; f++) {
      sum += out.squares[f];
      mean += each;
    }
    out.evidence[table->sums[at]] = on_scale_of(groups, sum_evidence(sum, mean));
  }
}

void table_evidence(run *r, const row_layout *layout, const feature_table *table,
                    const uint32_t *sums, size_t which, const uint32_t *labels, evidence_room out) {
  const size_t count = table->count;
  double units = 0;
  for (size_t g = 0; g < layout->groups; g++)
    units += layout->sizes[g];
  label_scales(r, layout, labels, out.scales);
  unpack_sums(layout, table, sums, which, out.by_group);
  zero_doubles(out.squares, count);
  zero_doubles(out.evidence, count);
  for (size_t g = 0, at = 0; g < layout->groups; g++, at += count)
    r->kernels->add_evidence(
        count, &(evidence_terms){table->mean + at, table->weight + at, table->lean + at,
                                 out.scales[g], 1 - layout->sizes[g] / units, out.by_group + at,
                                 out.squares, out.evidence});
  find_gains(table, layout->groups, out);
  if (layout->groups > 2)
    allow_for_odd_group(layout->groups, count, out.squares, out.evidence);
  else
    copy_doubles(out.evidence, out.squares, count);
  for (size_t at = 0; at < table->separations; at++)
    out.evidence[table->ranks[at]] += out.gains[at];
  add_up_levels(table, layout->groups, out);
}
