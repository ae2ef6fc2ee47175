/* Powers of distances, in double: for the search of nearest_template.h, and for smoothing. */

INLINE vector root_vector(vector x) {
#ifdef SQRT_double
  return SQRT_double(x);
#else
  UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
    x[lane] = sqrt(x[lane]);
  }
  return x;
#endif
}

/* No cost comes near the ceiling. It is for a tree's padding, which can lie further away. */
INLINE vector power_vector(vector x, double power) {
  const double ceiling = 660;
  const vector result = exp_vector(-max_double(-power * log_vector(x), splat_double(-ceiling)));
  return (vector)((vector_bits)result & (vector_bits)(x > 0));
}

INLINE vector whole_length_power(vector squared, unsigned power) {
  vector result = power % 2 == 1 ? root_vector(squared) : splat_double(1);
  for (unsigned left = power / 2; left > 0; left--)
    result *= squared;
  return result;
}

/* Does to each entry what length_power() does, to a share of POWER_SLACK. */
static TARGET __attribute__((noinline)) void raise_lengths(size_t count, double power,
                                                           vector *squared) {
  enum { MOST_MULTIPLIED = 16 };
  const bool whole = power <= MOST_MULTIPLIED && power == (double)(unsigned)power;
  for (vector *own = squared; own < squared + count; own++)
    *own = whole ? whole_length_power(*own, (unsigned)power) : power_vector(*own, power / 2);
}

/* A cost is convex in its target, so it lies above its tangent at a child's centre. The child's
 * potentials lie below a plane. The difference of the two planes is least at a corner of the box.
 */
INLINE void tangent_bounds(const target_tree *tree, const vector *node, const double *query,
                           double *bounds) {
  enum { PARTS = TREE_FAN / LANES, LOWS = 2 * PARTS, HIGHS = 3 * PARTS };
  for (size_t part = 0; part < PARTS; part++) {
    vector squares = splat_double(0), fall = splat_double(0);
    for (size_t l = 0; l < tree->dim; l++) {
      const vector away = node[(1 + 4 * l) * PARTS + part] - query[l];
      squares += away * away;
    }
    vector cost = squares;
    raise_lengths(1, tree->power, &cost);
    const vector steepness = tree->power * cost / max_double(squares, splat_double(1e-300));
    for (size_t l = 0; l < tree->dim; l++) {
      const vector *axis = node + (1 + 4 * l) * PARTS + part;
      const vector slope = axis[PARTS] - steepness * (axis[0] - query[l]);
      fall += max_double(slope * axis[LOWS], -slope * axis[HIGHS]);
    }
    const double slack = POWER_SLACK * tree->power;
    store_double(bounds + part * LANES, node[part] + cost * (1 - slack) - fall * (1 + slack));
  }
}

static TARGET double inverse_powers(size_t count, size_t order, const double *factors,
                                    double *values) {
  const size_t whole = count - count % LANES;
  vector negated_least = splat_double(-values[0]);
  for (size_t at = 0; at < whole; at += LANES)
    negated_least = max_double(negated_least, -load_double(values + at));
  double least = values[0], total = 0;
  for (size_t lane = 0; lane < LANES; lane++)
    least = smaller(least, -negated_least[lane]);
  for (size_t at = whole; at < count; at++)
    least = smaller(least, values[at]);

  /* The floor keeps the products clear of subnormal numbers, which are slow. */
  const double floor = 1e-150;
  vector totals = splat_double(0);
  for (size_t at = 0; at < whole; at += LANES) {
    const vector ratio = least / load_double(values + at);
    vector power = ratio;
    for (size_t times = 1; times < order; times++)
      power = max_double(power * ratio, splat_double(floor));
    power *= load_double(factors + at);
    store_double(values + at, power);
    totals += power;
  }
  for (size_t at = whole; at < count; at++)
    total += values[at] = factors[at] * larger(pow(least / values[at], (double)order), floor);
  for (size_t lane = 0; lane < LANES; lane++)
    total += totals[lane];
  return total;
}
