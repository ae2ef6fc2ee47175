/* Vector arithmetic on REAL, over the compiler's generic vectors. */
#undef LANES
#undef EVEN_LANES
#undef ODD_LANES
#define LANES (VECTOR_BYTES / REAL_BYTES)
#if LANES == 16
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#elif LANES == 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#elif LANES == 4
#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#else
#define EVEN_LANES 0, 2
#define ODD_LANES 1, 3
#endif

#ifndef vector
#define vector OWN(vector_of)
#define vector_bits OWN(bits_of)
#ifdef __clang__
#define SHUFFLE(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define SHUFFLE(a, b, lanes) __builtin_shuffle(a, b, (vector_bits){lanes})
#endif
#endif

typedef REAL vector __attribute__((vector_size(VECTOR_BYTES)));
typedef REAL_BITS vector_bits __attribute__((vector_size(VECTOR_BYTES)));

INLINE vector OWN(splat)(REAL value) {
  return value - (vector){0};
}

INLINE vector OWN(load)(const REAL *from) {
  vector value;
  memcpy(&value, from, sizeof value);
  return value;
}

INLINE void OWN(store)(REAL *to, vector value) {
  memcpy(to, &value, sizeof value);
}

INLINE vector OWN(max)(vector a, vector b) {
#ifdef MAX_float
  return OWN(MAX)(a, b);
#else
  const vector_bits take_a = (vector_bits)(a > b);
  return (vector)(((vector_bits)a & take_a) | ((vector_bits)b & ~take_a));
#endif
}

/* One bit for each lane in which a < b. */
INLINE unsigned OWN(below)(vector a, vector b) {
#ifdef BELOW_float
  return (unsigned)OWN(BELOW)(a, b);
#else
  unsigned bits = 0;
  UNROLLED for (unsigned lane = 0; lane < LANES; lane++) {
    bits |= (unsigned)(a[lane] < b[lane]) << lane;
  }
  return bits;
#endif
}

/* The sum, or the maximum, of each of BLOCK_ROWS vectors. Overwrites them. */
INLINE void OWN(reduce_rows)(vector *rows, bool maximum, REAL *out) {
  size_t count = BLOCK_ROWS;
  UNROLLED for (size_t width = LANES; width > 1; width /= 2) {
    const size_t partner = count > 1;
    count = (count + 1) / 2;
    UNROLLED for (size_t i = 0; i < BLOCK_ROWS / 2; i++) {
      if (i < count) {
        const vector even = SHUFFLE(rows[2 * i], rows[2 * i + partner], EVEN_LANES);
        const vector odd = SHUFFLE(rows[2 * i], rows[2 * i + partner], ODD_LANES);
        rows[i] = maximum ? OWN(max)(even, odd) : even + odd;
      }
    }
  }
  EACH_ROW(i) {
    out[i] = rows[i / LANES][i % LANES];
  }
}

/* 2^x, to 3e-6 in float and 1e-14 in double. The floor keeps later products clear of subnormal
 * numbers, which are slow. */
INLINE vector OWN(power_of_two)(vector x, REAL floor) {
  enum { DEGREE = REAL_BYTES == 4 ? 5 : 11, MANTISSA = REAL_BYTES == 4 ? 23 : 52 };
  /* Adding this rounds to a whole number, which then sits in the low bits. */
  const REAL rounder = (REAL)1.5 * (REAL)(UINT64_C(1) << (unsigned)MANTISSA);
  x = OWN(max)(x, OWN(splat)(floor));
  const vector rounded = x + rounder;
  const vector fraction = x - (rounded - rounder);
  double taylor[DEGREE + 1] = {1};
  UNROLLED for (int i = 1; i <= DEGREE; i++) {
    taylor[i] = taylor[i - 1] * 0.6931471805599453 / i;
  }
  vector power = OWN(splat)((REAL)taylor[DEGREE]);
  UNROLLED for (int i = DEGREE - 1; i >= 0; i--) {
    power = power * fraction + (REAL)taylor[i];
  }
  return (vector)((vector_bits)power + ((vector_bits)rounded << (unsigned)MANTISSA));
}
