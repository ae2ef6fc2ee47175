#include "problem/samples.h"

#include "core/util.h"
#include "linalg/dense.h"

samples samples_create(run *r, size_t n, size_t m, size_t d) {
  return (samples){.n = n,
                   .m = m,
                   .d = d,
                   .points = RESERVE(r, (n + m) * d, double),
                   .weights = RESERVE(r, n + m, double),
                   .amounts = RESERVE(r, n + m, double),
                   .radii = RESERVE(r, n + m, double),
                   .shift = RESERVE(r, d, double)};
}

void samples_normalise(samples *s) {
  double total[2] = {0, 0};
  for (size_t v = 0; v < point_count(s); v++)
    total[v >= s->n] += s->amounts[v];
  /* The floor keeps logarithms and quotients finite. Exact transport uses the amounts. */
  for (size_t v = 0; v < point_count(s); v++)
    s->weights[v] = larger(s->amounts[v] / total[v >= s->n], 1e-60);
}

/* Systematic sampling along the radii. Half of the chance follows the weight and half the share of
 * the variance, so that the far points that drive the cost are kept. Returns the number drawn. */
static size_t draw_side(const samples *s, size_t begin, size_t end, size_t size,
                        random_stream *stream, size_t *chosen, double *amounts) {
  double variance = 1e-300;
  for (size_t v = begin; v < end; v++)
    variance += s->weights[v] * s->radii[v];
  const bool all = end - begin <= size;
  double passed = random_uniform(stream);
  size_t count = 0;
  for (size_t v = begin; v < end && count < size; v++) {
    const double expected = (double)size * s->weights[v] * (1 + s->radii[v] / variance) / 2;
    const double chance = all ? 1 : smaller(expected, 1);
    passed += chance;
    if (passed >= 1 || (count == 0 && v + 1 == end)) {
      passed -= 1;
      chosen[count] = v;
      amounts[count++] = s->weights[v] / chance;
    }
  }
  return count;
}

static void add_to_range(size_t count, double amount, double *values) {
  for (size_t v = 0; v < count; v++)
    values[v] += amount;
}

samples subsample(run *r, const samples *s, size_t size, random_stream *stream) {
  size_t *chosen = RESERVE(r, 2 * size, size_t);
  double *amounts = RESERVE(r, 2 * size, double);
  const size_t n = draw_side(s, 0, s->n, size, stream, chosen, amounts);
  const size_t m = draw_side(s, s->n, point_count(s), size, stream, chosen + n, amounts + n);
  samples part = samples_create(r, n, m, s->d);
  copy_doubles(part.amounts, amounts, n + m);
  copy_doubles(part.shift, s->shift, s->d);
  samples_normalise(&part);
  for (size_t v = 0; v < n + m; v++)
    part.radii[v] = s->radii[chosen[v]];
  for (size_t l = 0; l < s->d; l++) {
    double *column = part.points + l * (n + m);
    for (size_t v = 0; v < n + m; v++)
      column[v] = s->points[l * point_count(s) + chosen[v]];
    add_to_range(n, -dot(r, n, part.weights, column), column);
    add_to_range(m, -dot(r, m, part.weights + n, column + n), column + n);
  }
  return part;
}

void absorb_shift(samples *s) {
  for (size_t l = 0; l < s->d; l++) {
    add_to_range(s->n, s->shift[l] / 2, s->points + l * point_count(s));
    add_to_range(s->m, -s->shift[l] / 2, s->points + l * point_count(s) + s->n);
    s->shift[l] = 0;
  }
}

double largest_cost(run *r, const samples *s) {
  enum { BATCH = 32 };
  const size_t mark = memory_mark(r), total = point_count(s);
  double *lengths = NEW(r, total, double), *batch = RESERVE(r, s->d * BATCH, double);
  double *products = RESERVE(r, total * BATCH, double), largest = 0;
  for (size_t l = 0; l < s->d; l++)
    for (size_t v = 0; v < total; v++)
      lengths[v] += square(s->points[l * total + v]);
  for (size_t first = s->n; first < total; first += BATCH) {
    const size_t count = min_size(BATCH, total - first);
    for (size_t l = 0; l < s->d; l++)
      for (size_t j = 0; j < count; j++)
        batch[j * s->d + l] = s->points[l * total + first + j];
    multiply(r, total, s->d, count, s->points, batch, products);
    for (size_t j = 0; j < count; j++)
      for (size_t i = 0; i < s->n; i++)
        largest = larger(largest, lengths[i] + lengths[first + j] - 2 * products[j * total + i]);
  }
  memory_release(r, mark);
  return largest;
}

double projected_shift(const run *r, const samples *s, size_t k, const double *basis) {
  double cost = 0;
  for (size_t l = 0; l < k; l++)
    cost += square(dot(r, s->d, s->shift, basis + l * s->d));
  return cost;
}

double squared_shift(const samples *s) {
  double sum = 0;
  for (size_t l = 0; l < s->d; l++)
    sum += square(s->shift[l]);
  return sum;
}

double cost_limit(const samples *s) {
  return square(sqrt(s->radii[s->n - 1]) + sqrt(s->radii[point_count(s) - 1]) +
                sqrt(squared_shift(s)));
}

double total_variance(const samples *data, bool of_means) {
  double variance = 0;
  for (size_t v = 0; v < point_count(data); v++)
    variance += data->weights[v] * (of_means ? data->weights[v] : 1) * data->radii[v];
  return variance;
}

bool is_translation(const samples *s) {
  if (s->n != s->m)
    return false;
  for (size_t v = 0; v < s->n; v++)
    if (fabs(s->weights[v] - s->weights[s->n + v]) > 1e-14 * s->weights[v])
      return false;
  const double rounding = 1e-14 * sqrt(s->radii[s->n - 1]);
  for (size_t first = 0; first < point_count(s) * s->d; first += point_count(s))
    for (size_t v = first; v < first + s->n; v++)
      if (fabs(s->points[v] - s->points[s->n + v]) > rounding)
        return false;
  return true;
}
