/* The features of a permutation test, and what it does for each labelling. kernel.h has the
 * contracts. */

enum { STRIP_PARTS = STRIP_WORDS * sizeof(uint32_t) / VECTOR_BYTES };
enum { PART_WORDS = STRIP_WORDS / STRIP_PARTS, FLOAT_LANES = VECTOR_BYTES / sizeof(float) };

/* Each word is spread over two, so that every byte has sixteen bits to add up in. */
static TARGET void add_bytes(const uint32_t *strip, const uint32_t *rows, size_t count,
                             uint32_t *sums) {
  bits_of_float even[STRIP_PARTS] = {{0}}, odd[STRIP_PARTS] = {{0}};
  for (size_t at = 0; at < count; at++) {
    UNROLLED for (size_t part = 0; part < STRIP_PARTS; part++) {
      bits_of_float words;
      memcpy(&words, strip + (size_t)rows[at] * STRIP_WORDS + part * PART_WORDS, sizeof words);
      even[part] += words & 0x00ff00ffU;
      odd[part] += (words >> 8U) & 0x00ff00ffU;
    }
  }
  UNROLLED for (size_t part = 0; part < STRIP_PARTS; part++) {
    const bits_of_float added[4] = {even[part] & 0xffffU, odd[part] & 0xffffU, even[part] >> 16U,
                                    odd[part] >> 16U};
    UNROLLED for (size_t byte = 0; byte < 4; byte++) {
      bits_of_float total;
      memcpy(&total, sums + byte * STRIP_WORDS + part * PART_WORDS, sizeof total);
      total += added[byte];
      memcpy(sums + byte * STRIP_WORDS + part * PART_WORDS, &total, sizeof total);
    }
  }
}

static TARGET void byte_powers(const uint32_t *strip, const uint32_t *rows, size_t count,
                               uint32_t *sums) {
  for (size_t part = 0; part < STRIP_PARTS; part++) {
    bits_of_float totals[3][4] = {{{0}}};
    for (size_t at = 0; at < count; at++) {
      bits_of_float words;
      memcpy(&words, strip + (size_t)rows[at] * STRIP_WORDS + part * PART_WORDS, sizeof words);
      UNROLLED for (unsigned byte = 0; byte < 4; byte++) {
        const bits_of_float value = (words >> (8U * byte)) & 0xffU, squared = value * value;
        totals[0][byte] += value;
        totals[1][byte] += squared;
        totals[2][byte] += squared * value;
      }
    }
    for (size_t at = 0; at < sizeof totals / sizeof totals[0][0]; at++)
      memcpy(sums + at * STRIP_WORDS + part * PART_WORDS, &totals[at / 4][at % 4], VECTOR_BYTES);
  }
}

INLINE vector load_some(const double *from, size_t count) {
  vector value = {0};
  memcpy(&value, from, count * sizeof(double));
  return value;
}

static TARGET bool fill_bytes(size_t count, const double *values, const double *rounding,
                              double least, uint8_t *bytes) {
  typedef int32_t whole __attribute__((vector_size(LANES * sizeof(int32_t))));
  typedef uint8_t narrow __attribute__((vector_size(LANES)));
  const size_t even = count - count % LANES;
  const vector last = load_some(values + even, count - even);
  vector above = last, below = -last;
  for (size_t at = 0; at < even; at += LANES) {
    above = max_double(above, load_double(values + at));
    below = max_double(below, -load_double(values + at));
  }
  double low = 0, high = 0;
  for (size_t lane = 0; lane < LANES; lane++) {
    low = smaller(low, -below[lane]);
    high = larger(high, above[lane]);
  }
  const double factor = high - low > least ? UINT8_MAX / (high - low) : 0;
  for (size_t at = 0; at < count; at += LANES) {
    const vector scaled =
        at < even ? (load_double(values + at) - low) * factor + load_double(rounding + at)
                  : (last - low) * factor + load_some(rounding + at, count - even);
    const narrow rounded = __builtin_convertvector(__builtin_convertvector(scaled, whole), narrow);
    if (at < even)
      memcpy(bytes + at, &rounded, LANES);
    else
      memcpy(bytes + at, &rounded, count - even);
  }
  return factor > 0;
}

/* Inlined with a constant `count`, but for the last few. */
INLINE void evidence_at(const evidence_terms *t, size_t at, size_t count) {
  const vector_bits sign = (vector_bits)splat_double(-0.0);
  const vector away = load_some(t->sums + at, count) - load_some(t->mean + at, count);
  const vector leaning = max_double(away * load_some(t->lean + at, count), (vector){0});
  const vector own = t->scale * load_some(t->weight + at, count) * away * away / (1 + leaning);
  const vector with_sign = (vector)((vector_bits)own | ((vector_bits)away & sign));
  const vector squares = load_some(t->squares + at, count) + t->outside * own;
  const vector largest = max_double(load_some(t->largest + at, count), own);
  memcpy(t->sums + at, &with_sign, count * sizeof(double));
  memcpy(t->squares + at, &squares, count * sizeof(double));
  memcpy(t->largest + at, &largest, count * sizeof(double));
}

static TARGET void add_evidence(size_t count, const evidence_terms *terms) {
  const evidence_terms own = *terms;
  size_t at = 0;
  for (; at + LANES <= count; at += LANES)
    evidence_at(&own, at, LANES);
  if (at < count)
    evidence_at(&own, at, count - at);
}

static TARGET void add_moment(size_t width, const float *points, const uint32_t *rows, size_t count,
                              float factor, const float *axis, float *to) {
  for (size_t first = 0; first < count; first += BLOCK_ROWS) {
    const float *row[BLOCK_ROWS];
    vector_of_float products[BLOCK_ROWS];
    float scores[BLOCK_ROWS];
    EACH_ROW(i) {
      row[i] = points + rows[first + i] * width;
      products[i] = (vector_of_float){axis == NULL ? 1.0F : 0.0F};
    }
    for (size_t l = 0; axis != NULL && l < width; l += FLOAT_LANES) {
      EACH_ROW(i) {
        products[i] += load_float(row[i] + l) * load_float(axis + l);
      }
    }
    reduce_rows_float(products, false, scores);
    for (size_t l = 0; l < width; l += FLOAT_LANES) {
      vector_of_float sum = {0};
      EACH_ROW(i) {
        sum += scores[i] * load_float(row[i] + l);
      }
      store_float(to + l, load_float(to + l) + factor * sum);
    }
  }
}
