/* Thin matrix products and elementwise loops in double. kernel.h has their contract. */

/* Inlined with constant sizes: adds `inner` columns of a into `columns` columns of c. */
INLINE void product_panel(size_t rows, size_t inner, size_t columns, const double *a, size_t lda,
                          const double *b, size_t ldb, double *c, size_t ldc) {
  double factor[2][BLOCK_ROWS];
  UNROLLED for (size_t j = 0; j < columns; j++) {
    UNROLLED for (size_t l = 0; l < inner; l++) {
      factor[j][l] = b[j * ldb + l];
    }
  }
  size_t i = 0;
  for (; i + LANES <= rows; i += LANES) {
    vector sum[2];
    UNROLLED for (size_t j = 0; j < columns; j++) {
      sum[j] = load_double(c + j * ldc + i);
    }
    UNROLLED for (size_t l = 0; l < inner; l++) {
      const vector entry = load_double(a + l * lda + i);
      UNROLLED for (size_t j = 0; j < columns; j++) {
        sum[j] += entry * factor[j][l];
      }
    }
    UNROLLED for (size_t j = 0; j < columns; j++) {
      store_double(c + j * ldc + i, sum[j]);
    }
  }
  for (; i < rows; i++) {
    UNROLLED for (size_t j = 0; j < columns; j++) {
      double sum = c[j * ldc + i];
      UNROLLED for (size_t l = 0; l < inner; l++) {
        sum += a[l * lda + i] * factor[j][l];
      }
      c[j * ldc + i] = sum;
    }
  }
}

INLINE void product_columns(size_t rows, size_t inner, size_t columns, const double *a, size_t lda,
                            const double *b, size_t ldb, double *c, size_t ldc) {
  size_t j = 0;
  for (; j + 2 <= columns; j += 2)
    product_panel(rows, inner, 2, a, lda, b + j * ldb, ldb, c + j * ldc, ldc);
  if (j < columns)
    product_panel(rows, inner, 1, a, lda, b + j * ldb, ldb, c + j * ldc, ldc);
}

static TARGET void add_product(size_t rows, size_t inner, size_t columns, const double *a,
                               size_t lda, const double *b, size_t ldb, double *c, size_t ldc) {
  enum { DEPTH = VECTOR_BYTES == 64 ? 8 : 4 }; /* as many factors as the registers hold */
  size_t l = 0;
  for (; l + DEPTH <= inner; l += DEPTH)
    product_columns(rows, DEPTH, columns, a + l * lda, lda, b + l, ldb, c, ldc);
  for (; l < inner; l++)
    product_columns(rows, 1, columns, a + l * lda, lda, b + l, ldb, c, ldc);
}

/* Inlined with constant sizes: a tile of `height` x `width` = BLOCK_ROWS dot products, of which
 * the first `rows` in each column are wanted. */
INLINE void crossproduct_tile(size_t height, size_t width, size_t rows, size_t inner,
                              const double *a, size_t lda, const double *b, size_t ldb, double *c,
                              size_t ldc) {
  const double *left[BLOCK_ROWS];
  vector sum[BLOCK_ROWS];
  EACH_ROW(e) {
    left[e] = a + min_size(e % height, rows - 1) * lda;
    sum[e] = splat_double(0);
  }
  size_t l = 0;
  for (; l + LANES <= inner; l += LANES) {
    EACH_ROW(e) {
      sum[e] += load_double(left[e % height] + l) * load_double(b + e / height * ldb + l);
    }
  }
  double total[BLOCK_ROWS];
  reduce_rows_double(sum, false, total);
  for (; l < inner; l++) {
    EACH_ROW(e) {
      total[e] += left[e % height][l] * b[e / height * ldb + l];
    }
  }
  for (size_t j = 0; j < width; j++)
    for (size_t i = 0; i < min_size(height, rows); i++)
      c[j * ldc + i] += total[j * height + i];
}

static TARGET void add_crossproduct(size_t rows, size_t inner, size_t columns, const double *a,
                                    size_t lda, const double *b, size_t ldb, double *c,
                                    size_t ldc) {
  const size_t paired = columns - columns % 2;
  for (size_t i = 0; i < rows; i += BLOCK_ROWS) {
    for (size_t half = i; half < min_size(i + BLOCK_ROWS, rows); half += BLOCK_ROWS / 2)
      for (size_t j = 0; j < paired; j += 2)
        crossproduct_tile(BLOCK_ROWS / 2, 2, rows - half, inner, a + half * lda, lda, b + j * ldb,
                          ldb, c + j * ldc + half, ldc);
    if (paired < columns)
      crossproduct_tile(BLOCK_ROWS, 1, rows - i, inner, a + i * lda, lda, b + paired * ldb, ldb,
                        c + paired * ldc + i, ldc);
  }
}

static TARGET double dot(size_t count, const double *a, const double *b) {
  vector even = splat_double(0), odd = even;
  size_t i = 0;
  for (; i + LANES + LANES <= count; i += LANES + LANES) {
    even += load_double(a + i) * load_double(b + i);
    odd += load_double(a + i + LANES) * load_double(b + i + LANES);
  }
  even += odd;
  double total = 0;
  for (; i < count; i++)
    total += a[i] * b[i];
  UNROLLED for (size_t width = LANES; width > 1; width /= 2) {
    even = SHUFFLE(even, even, EVEN_LANES) + SHUFFLE(even, even, ODD_LANES);
  }
  return total + even[0];
}

static TARGET void axpy(size_t count, double factor, const double *from, double *to) {
  product_panel(count, 1, 1, from, 0, &factor, 0, to, 0);
}

INLINE vector exp_vector(vector x) {
  return power_of_two_double(x * 1.4426950408889634, -1010);
}

/* Splits off the exponent, to leave a mantissa m near 1, and sums the series of 2 atanh(s) for
 * s = (m - 1) / (m + 1). */
INLINE vector log_vector(vector x) {
  const uint64_t one = UINT64_C(0x3ff0000000000000), root_half = UINT64_C(0x3fe6a09e667f3bcd);
  const vector_bits bits = (vector_bits)max_double(x, splat_double(1e-300));
  const vector_bits biased = (bits + (one - root_half)) >> 52U;
  const vector mantissa = (vector)(bits + one - (biased << 52U));
  const vector exponent = (vector)(biased | UINT64_C(0x4330000000000000)) - (0x1p52 + 1023);
  const vector s = (mantissa - 1) / (mantissa + 1), s2 = s * s;
  vector series = splat_double(2.0 / 19);
  UNROLLED for (int odd = 17; odd > 0; odd -= 2) {
    series = series * s2 + 2.0 / odd;
  }
  return exponent * 0.6931471805599453 + s * series;
}

typedef enum { MAP_EXP, MAP_LOG, MAP_SQUARES } elementwise;

INLINE vector map_vector(elementwise kind, double factor, double centre, const double *from,
                         const double *to) {
  const vector x = load_double(from);
  if (kind == MAP_SQUARES)
    return load_double(to) + factor * (x - centre) * (x - centre);
  return kind == MAP_EXP ? exp_vector(x) : log_vector(x);
}

/* Every entry takes the vector path, so that equal entries give equal bits wherever they are. The
 * last vector overlaps the one before it, and so is computed before anything is stored. */
INLINE void map_all(elementwise kind, size_t count, double factor, double centre,
                    const double *from, double *to) {
  if (count < LANES) {
    double in[LANES] = {0}, out[LANES] = {0};
    copy_doubles(in, from, count);
    if (kind == MAP_SQUARES)
      copy_doubles(out, to, count);
    store_double(out, map_vector(kind, factor, centre, in, out));
    copy_doubles(to, out, count);
    return;
  }
  const size_t last = count - LANES;
  const vector ending = map_vector(kind, factor, centre, from + last, to + last);
  for (size_t i = 0; i < last; i += LANES)
    store_double(to + i, map_vector(kind, factor, centre, from + i, to + i));
  store_double(to + last, ending);
}

static TARGET void exp_all(size_t count, const double *from, double *to) {
  map_all(MAP_EXP, count, 0, 0, from, to);
}

static TARGET void log_all(size_t count, const double *from, double *to) {
  map_all(MAP_LOG, count, 0, 0, from, to);
}

static TARGET void add_squares(size_t count, double factor, double centre, const double *from,
                               double *to) {
  map_all(MAP_SQUARES, count, factor, centre, from, to);
}
